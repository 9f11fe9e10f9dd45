"""The assessment's sampler on real stocks, beside NumPyro on the same density."""

import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np

from benchmarks.timing import Measurement, seconds
from fishbook.methods.assessment import StockModel, estimate_status, example_model
from fishbook.methods.assessment.convergence import effective_size
from fishbook.methods.assessment.packing import pack
from fishbook.methods.assessment.peaks import highest_peak
from fishbook.methods.assessment.posterior import plain
from fishbook.studies.methods.assessment.building import stock_model
from tests import validation
from tests.methods.assessment import real

QUICK = ("chatham_hake", "ss3_simple")

# A process of its own, for Linux's high-water mark. The first fit only loads the compiled code.
_FIT_AND_MEASURE = """
import time
from pathlib import Path
from benchmarks.assessment import estimate_status, model_of
estimate_status(model_of("roughy_1995"), seed=1, draws=10, max_draws=10)
model, started = model_of("{name}"), time.perf_counter()
fit = estimate_status(model, seed=1)
spent, status = time.perf_counter() - started, Path("/proc/self/status")
size = fit.convergence.set_index("quantity")["ess"][["b0", "depletion"]].min()
kilobytes = status.read_text().split("VmHWM:")[1].split()[0] if status.exists() else "nan"
print(spent, size * fit.converged, kilobytes)
"""


def model_of(name: str) -> StockModel:
    study = real.study(name)
    return stock_model(study.settings, study.tables)


def _stock(name: str) -> Measurement:
    output = subprocess.check_output([sys.executable, "-c", _FIT_AND_MEASURE.format(name=name)])
    (spent, size, kilobytes), limit = map(float, output.split()), 10 if name in QUICK else 60
    measured = f"{spent:.1f} s, effective size {size:.0f}, {kilobytes / 1000:.0f} MB"
    met = spent <= limit and size >= 400 and not kilobytes > 1e6
    return Measurement(f"{name}, until converged", measured, "", f"{limit} s, 400, 1 GB", met)


def _other_seeds(name: str) -> Measurement:
    """Show the luck in one seed's time: a fit whose R-hat is just too high doubles its draws."""
    model = model_of(name)
    fits = (partial(estimate_status, model, seed=seed) for seed in range(2, 10))
    times = [seconds(fit, repeats=1, warm_up=False) for fit in fits]
    measured = f"{min(times):.1f} to {max(times):.1f} s, median {np.median(times):.1f} s"
    return Measurement(f"{name}, with the next {len(times)} seeds", measured)


def _against_numpyro(name: str) -> Iterator[Measurement]:
    from benchmarks import assessment_numpyro

    model = model_of(name)
    packed = pack(model)
    start = highest_peak(model, packed).centre
    gap = abs(float(assessment_numpyro.density_of(packed)(start)[0]) / plain(packed).density()(start)[0] - 1)
    yield Measurement(f"{name}, relative gap between the densities", f"{gap:.0e}", "JAX", "1e-7", gap <= 1e-7)

    started = time.process_time()
    sizes = estimate_status(model, seed=1).convergence.set_index("quantity")["ess"]
    ours = sizes[["b0", "depletion"]].min() / (time.process_time() - started)
    draws, spent = assessment_numpyro.sample(packed, start, warmup=300, draws=1000)
    theirs = min(effective_size(column[None]) for column in draws.T) / spent
    measured = f"{ours:.0f}, {ours / theirs:.0f} ×"
    what = f"{name}, effective draws a CPU second"
    yield Measurement(what, measured, f"NumPyro {theirs:.1f}", "10 ×", bool(ours >= 10 * theirs))


def _gradient_seconds(years: int, max_age: int) -> float:
    packed = pack(example_model(years=years, max_age=max_age))
    density, point = plain(packed).density(), np.append(2.0, np.zeros(packed.size - 1))
    return seconds(lambda: [density(point) for _ in range(200)]) / 200


def _scaling() -> Measurement:
    small, large = _gradient_seconds(50, 25), _gradient_seconds(200, 100)
    measured, baseline = f"{1e6 * large:.0f} µs, {large / small:.1f} ×", f"50 × 25: {1e6 * small:.0f} µs"
    return Measurement("a gradient, 200 years × 100 ages", measured, baseline, "20 ×", large <= 20 * small)


def measure() -> Iterator[Measurement]:
    yield _scaling()
    if not validation.FOLDER.is_dir():
        yield _stock("roughy_1995")
        yield Measurement("the other real stocks", "not run: FISHBOOK_VALIDATION names their folder")
        return
    yield from map(_stock, real.STOCKS)
    yield from map(_other_seeds, QUICK)
    if not find_spec("numpyro"):
        yield Measurement("against NumPyro", 'not run: pip install ".[benchmark]"')
        return
    for name in QUICK:
        yield from _against_numpyro(name)
