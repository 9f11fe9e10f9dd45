"""Long-run yields under a risk rule, and the deterministic maximum sustainable yield.

The rule is that of Francis et al. (1995), section 4.5. Taught in ``roughy-1995/method-advice``.
"""

from fishbook.methods.yields.deterministic import DeterministicYield, deterministic_yield, estimate_msy
from fishbook.methods.yields.limits import LongRunYields, estimate_yields, long_run_yields
from fishbook.methods.yields.tonnages import yield_tonnages

__all__ = [
    "DeterministicYield",
    "LongRunYields",
    "deterministic_yield",
    "estimate_msy",
    "estimate_yields",
    "long_run_yields",
    "yield_tonnages",
]
