import numpy as np
import pytest

from fishbook.methods.chain import simulate_chain


def test_the_samples_are_of_the_true_stock():
    world = simulate_chain(seed=2)
    assert world.history["biomass"].iloc[-1] / 40_000 == pytest.approx(world.truth["depletion"])
    assert world.exact["compositions"].groupby(["source", "year"])[
        "proportion"
    ].sum().to_numpy() == pytest.approx(1)

    tows, strata = (world.tables["survey"][name] for name in ("tows", "strata"))
    density = (
        (tows["catch_kg"] / tows["area_swept_km2"]).groupby([tows["year"], tows["stratum"]]).mean().unstack()
    )
    tonnes = density @ strata.set_index("stratum")["area_km2"] / 1000
    assert np.mean(tonnes.to_numpy() / world.exact["indices"]["value"]) == pytest.approx(1, abs=0.15)
