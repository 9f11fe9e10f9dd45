from dataclasses import replace

import numpy as np
import pytest

from fishbook.methods.assessment import Priors
from fishbook.methods.assessment.coordinates import NO_ANCHOR, anchor_for, fitted_to
from fishbook.methods.assessment.draws import describe
from fishbook.methods.assessment.packing import pack
from fishbook.methods.assessment.peaks import highest_peak
from fishbook.methods.assessment.posterior import plain
from tests.methods.assessment import reference
from tests.methods.assessment.models import everything, index_only, small_stock

MODELS = {
    "everything": everything,
    "unfished at first": lambda: replace(everything(), priors=Priors(b0=(300, 6000))),
    "sexes alike": lambda: small_stock().model,
    "one index": lambda: index_only([9, 7, 6, 4]),
}
every_model = pytest.mark.parametrize("name", MODELS)


def scattered(packed, count=3):
    points = 0.2 * np.random.default_rng(1).standard_normal((count, packed.size))
    points[:, 0] -= 0.3
    return points


def differences(density, position, step=1e-4):
    steps = step * np.eye(len(position))
    return np.array([density(position + one)[0] - density(position - one)[0] for one in steps]) / (2 * step)


@every_model
def test_the_kernels_agree_with_the_plain_equations(name):
    model = MODELS[name]()
    packed = pack(model)
    for point in scattered(packed):
        expected, values, deviates = reference.log_posterior(model, packed, point)
        assert plain(packed).density()(point)[0] == pytest.approx(expected, rel=1e-7)
        ours, years = (
            describe(plain(packed), point[None]),
            list(reference.run(model, values, deviates).values()),
        )
        tonnes = model.life.maturity * model.life.weight_kg / 1000
        for found, wanted in (
            (ours.biomass, [year["biomass"] for year in years]),
            (ours.start_biomass, [(year["start"] * tonnes).sum() for year in years]),
            (ours.end_biomass, [(year["end"] * tonnes).sum() for year in years]),
            (ours.recruits, [year["start"][:, 0].sum() for year in years]),
            (ours.exploitation, [year["rates"].max() for year in years]),
            (ours.caught, [year["shrinkage"] for year in years]),
            (ours.spawners, years[-1]["spawners"]),
        ):
            np.testing.assert_allclose(found[0], wanted, rtol=1e-9)


def test_the_model_with_everything_does_meet_the_cap():
    packed = pack(everything())
    assert describe(plain(packed), scattered(packed)).caught.min() < 0.9


@every_model
def test_the_gradient_agrees_with_finite_differences(name):
    packed = pack(MODELS[name]())
    density = plain(packed).density()
    for point in scattered(packed):
        np.testing.assert_allclose(density(point)[1], differences(density, point, 1e-5), rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("name", ["everything", "one index"])
def test_anchoring_keeps_the_posterior_and_has_the_right_gradient(name):
    model = MODELS[name]()
    packed = pack(model)
    points = highest_peak(model, packed).centre + scattered(packed) / 2
    posterior, positions = fitted_to(packed, points, anchor_for(packed, points))
    assert len(posterior.anchor)
    density, step = posterior.density(), 1e-5 * np.eye(packed.size)[0]
    np.testing.assert_allclose(describe(posterior, positions).points, points, atol=1e-7)
    for point, position in zip(points, positions, strict=True):
        stretch = np.ptp(posterior.anchored(np.array([point + step, point - step]))[:, 0]) / 2e-5
        assert density(position)[0] == pytest.approx(
            plain(packed).density()(point)[0] - np.log(stretch), abs=1e-4
        )
        np.testing.assert_allclose(
            density(position)[1], differences(density, position, 1e-3), rtol=1e-3, atol=1e-3
        )


def test_b0_is_solved_for_from_any_first_guess():
    model = index_only([9, 7, 6, 4])
    packed = pack(model)
    point = highest_peak(model, packed).centre[None]
    posterior, positions = fitted_to(packed, point, 5 * anchor_for(packed, point))
    room = posterior.room()
    for guess in np.linspace(-25, 25, 51):
        room.solver.memory[:] = guess, 1000
        assert np.isfinite(posterior.density(room)(positions[0])[0])
        assert room.solver.point[0] == pytest.approx(point[0, 0], abs=1e-6)


def test_a_lightly_fished_stock_is_not_anchored():
    packed = pack(index_only([5, 5, 5]))
    assert anchor_for(packed, np.append(2.0, np.zeros(packed.size - 1))[None]) is NO_ANCHOR


def test_the_peak_is_level_and_whitened():
    model = small_stock().model
    peak = highest_peak(model, pack(model))
    origin = np.zeros(len(peak.centre))
    assert np.abs(peak.density()(origin)[1]).max() < 0.02
    np.testing.assert_allclose(peak.curvature(origin), np.eye(len(origin)), atol=0.05)


def test_a_stock_started_at_a_depletion_stays_there_under_the_catch_that_holds_it():
    model = index_only([1, 1], sigma_r=0)
    model = replace(
        model, life=replace(model.life, initial_depletion=0.4), priors=Priors(b0=(999.999, 1000.001))
    )
    packed = pack(model)
    room = plain(packed).room()
    plain(packed).density(room)(np.zeros(packed.size))
    life = room.life
    caught = (
        life.scalars[0] * (life.settled * life.half * life.settled_rates * packed.dynamics.cells[0]).sum()
    )
    held = pack(
        replace(model, fleets=[replace(model.fleets[0], catches=dict.fromkeys(range(2011, 2021), caught))])
    )
    np.testing.assert_allclose(describe(plain(held), np.zeros((1, held.size))).biomass, 400, rtol=1e-5)
