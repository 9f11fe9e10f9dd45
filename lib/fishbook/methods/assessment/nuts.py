"""One chain of nutpie's No-U-Turn sampler."""

import sys
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from fishbook.arrays import Floats
from fishbook.methods.assessment.posterior import Posterior

_CORE = "nutpie._lib"
_DEEPEST_TREE = 8
_loading = Lock()


class Plan(NamedTuple):
    """How long a chain is, and how carefully it steps."""

    warmup: int
    draws: int
    thinning: int
    acceptance: float


class Chain(NamedTuple):
    """The positions that were kept, a row each, and counts over all the draws after the warm-up."""

    positions: Floats
    divergences: int
    steps: int


@cache
def _core() -> Any:
    """Load nutpie's compiled sampler without the package around it.

    The package imports ArviZ, which takes longer than most fits, warns daily, and fails where the user's
    cache cannot be written. The core's signatures change between releases, so pyproject.toml pins one.
    """
    if _CORE not in sys.modules:
        package = find_spec("nutpie")
        spec = package and PathFinder.find_spec(_CORE, package.submodule_search_locations)
        if not (spec and spec.loader):
            raise ModuleNotFoundError("The assessment needs nutpie. Install fishbook again.", name="nutpie")
        sys.modules[_CORE] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[_CORE])
    return sys.modules[_CORE]


def run_chain(posterior: Posterior, plan: Plan, start: Floats, seed: int) -> Chain:
    """Tune the step size from ``start``, and then draw."""
    with _loading:
        core = _core()
    visited: list[Floats] = []

    def record(position: Floats) -> dict[str, Floats]:
        visited.append(np.array(position))
        return {}

    settings = core.PyNutsSettings.Diag(seed)
    settings.num_chains, settings.num_tune, settings.num_draws = 1, plan.warmup, plan.draws * plan.thinning
    settings.target_accept, settings.maxdepth = plan.acceptance, _DEEPEST_TREE
    model = core.PyModel(
        posterior.density,
        lambda *seeds: record,
        [],
        len(start),
        dim_sizes={},
        coords={},
        init_point_func=lambda _: np.array(start),
        transform_adapter=None,
    )
    sampler = core.PySampler.from_pyfunc(settings, 1, model, core.ProgressType.none(), core.PyStorage.arrow())
    try:
        sampler.wait(None)
    except BaseException:
        sampler.abort()
        raise
    [statistics] = sampler.take_results().get_arrow_trace()[1]
    divergences, steps = (
        sum(statistics[name].to_pylist()[plan.warmup :]) for name in ("diverging", "n_steps")
    )
    return Chain(np.array(visited[plan.warmup :: plan.thinning]), divergences, steps)
