"""One invented stock, sampled for every method from reading ages to assessment. Taught in ``chain``."""

from fishbook.methods.chain.simulation import SimulatedChain, simulate_chain

__all__ = ["SimulatedChain", "simulate_chain"]
