import numpy as np
import pytest

from fishbook.methods.indicators import fit_curve
from fishbook.methods.indicators.spline import fit_spline
from fishbook.methods.indicators.uncertainty import _between_tows, _s_rel, cluster_limits

AGE = np.repeat(np.arange(1.0, 11), 200)
NOISE = np.random.default_rng(1).standard_normal(AGE.size)


def test_a_line_carries_on_beyond_the_fish_and_a_slip_is_set_aside():
    values = 5 + 2 * AGE + 0.01 * AGE * NOISE
    values[700] *= 10
    spline = fit_spline(AGE, values, AGE)
    heights, sd = spline.solve(spline.sums().sum(axis=0), spline.tame.sum())
    assert np.flatnonzero(~spline.tame).tolist() == [700]
    assert spline.basis([5.5, 15]) @ heights == pytest.approx([16, 35], rel=0.005)
    assert sd == pytest.approx(0.01, rel=0.05)
    assert spline.fitted()[1] == pytest.approx(sd)


@pytest.mark.parametrize("shift", [0, 2])
def test_the_variance_between_tows_leaves_out_chance(shift):
    tow = np.arange(AGE.size) % 200
    spline = fit_spline(AGE, 30 + AGE + NOISE + shift * (-1) ** tow, np.ones(AGE.size))
    assert _between_tows(spline, tow, np.bincount(tow)) == pytest.approx(0.9 * shift**2, rel=0.1, abs=0.03)


def test_each_fish_keeps_its_tow_when_they_are_sorted():
    age = AGE[::-20]
    curve = fit_curve(age, 30 + age + NOISE[:100], tow=np.where(age > 5, "old", "infant"))
    assert (curve.tow == (curve.fish_age > 5)).all()


def test_the_standard_error_is_that_of_the_plain_bootstrap_where_that_is_sound(stock):
    curve = fit_curve(AGE[::8] + 3, 30 + AGE[::8] + 3 * NOISE[:250], trim=0)
    corrected, plain = (
        limits(stock, (0, 6), curve, 400, np.random.default_rng(1))[0]
        for limits in (cluster_limits, _refitted)
    )
    assert corrected == pytest.approx(plain, rel=0.1)


def _refitted(stock, period, curve, replicates, rng):
    """Fit the spline afresh to each resample of the fish."""
    spline, values = fit_spline(curve.fish_age, curve.values, np.ones(250)), []
    parts, basis = spline.sums(), spline.basis(stock.ages)
    for _ in range(replicates):
        heights, sd = spline.solve(parts[rng.integers(250, size=250)].sum(axis=0), 250)
        values.append(_s_rel(stock, period, basis @ heights, sd))
    return [np.std(values)]
