import pytest

from fishbook import InputError
from fishbook.methods.growth import estimate_growth, simulate_fish
from fishbook.plots.growth import fitted_curves, residuals

FISH = simulate_fish(200, seed=1)


@pytest.mark.parametrize("curve", ["length_at_age", "weight_at_length", "maturity_at_age"])
def test_each_sex_has_its_own_curve(curve):
    growth = estimate_growth(FISH)
    lines = {line.get_label(): line for line in fitted_curves(growth, curve).lines}
    assert list(lines) == ["Females", "Males"]
    x, y = lines["Males"].get_data()
    assert y == pytest.approx(growth.curves[curve]["male"].at(x))


def test_unsexed_fish_are_drawn_together():
    growth = estimate_growth(FISH[["age", "length"]])
    gaps = residuals(growth).collections[0].get_offsets()[:, 1]
    assert len(gaps) == 200 and gaps.mean() == pytest.approx(0, abs=1e-6)
    with pytest.raises(InputError, match="no curve weight_at_length"):
        fitted_curves(growth, "weight_at_length")
