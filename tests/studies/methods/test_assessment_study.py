import shutil

import numpy as np
import pandas as pd
import pytest

from fishbook import InputError
from fishbook.methods.assessment import (
    EXAMPLE_VALUES,
    Prior,
    estimate_status,
    example_model,
    fit_retrospective,
    simulate_stock,
)
from fishbook.studies import example_study, load_study, make_study
from fishbook.studies.methods import example_folder, find_method
from fishbook.studies.methods.assessment.building import stock_model
from tests.methods.assessment import real
from tests.studies.examples import edit

YEARS = range(2011, 2021)
CATCHES = pd.DataFrame({"year": YEARS, "catch": [20.0] + [100.0] * 9, "fleet": "net"})
INDICES = pd.DataFrame({"year": YEARS, "value": np.linspace(9.5, 3, 10), "cv": 0.15, "series": "survey"})
AGES = pd.DataFrame(
    {
        "year": 2020,
        "source": "survey",
        "age": [1, 2, 3, 4],
        "proportion": [0.1, 0.4, 0.3, 0.2],
        "effective_n": 30,
    }
)
GROWTH = {"l_infinity": 60, "k": 0.3, "t0": 0}
STOCK = {"natural_mortality": 0.25, "sigma_r": 0.3, "steepness": 0.8, "max_age": 6}
BIOLOGY = STOCK | GROWTH | {"maturity_age": 2.5, "maturity_width": 1}


def study(catches=CATCHES, indices=INDICES, compositions=None, at_age=None, ageing_error=None, **settings):
    tables = {"catches": catches, "indices": indices, "compositions": compositions, "at_age": at_age}
    usual = {"biology": BIOLOGY, "length_weight": {"a": 0.01, "b": 3}, "yields": {"runs": 16}}
    return make_study("assessment", tables | {"ageing_error": ageing_error}, **usual | settings)


def model(made):
    return stock_model(made.settings, made.tables)


def noted(made, words):
    return any(words in note for note in made.notes)


def without(settings, *names):
    return {name: value for name, value in settings.items() if name not in names}


def test_the_example_is_the_simulated_stock():
    ours, simulated = (
        model(example_study("assessment")),
        simulate_stock(example_model(), seed=1, values=EXAMPLE_VALUES).model,
    )
    pd.testing.assert_frame_equal(ours.catches, simulated.catches, check_like=True, check_names=False)
    np.testing.assert_allclose(ours.series[0].values, simulated.series[0].values, atol=0.5)
    np.testing.assert_allclose(
        ours.compositions["proportion"], simulated.compositions["proportion"], atol=1e-4
    )
    for name in ("weight_kg", "maturity", "reading_sd"):
        np.testing.assert_allclose(getattr(ours.life, name), getattr(simulated.life, name))


def test_a_survey_after_the_last_catch_is_fitted_and_the_status_stays_in_the_catch_year():
    results = study(CATCHES[:-1], retrospective_years=1).run()
    estimates, biomass = results.estimates.set_index("quantity"), results.tables["biomass"].set_index("year")
    assert noted(results, "are those of 2019") and results.tables["index_fits"]["year"].max() == 2020
    assert estimates.loc["current_biomass", "estimate"] == biomass.loc[2019, "median"]
    assert results.tables["convergence"]["quantity"].tolist() == estimates.index.tolist()
    assert {"estimates", *results.tables} == set(find_method("assessment").outputs)
    assert (
        noted(results, "projections start in 2021") and results.tables["decisions"]["final_year"][0] == 2028
    )


def test_a_failed_fit_writes_its_tables_and_gives_no_advice(tmp_path):
    failed = study(sampler={"draws": 10, "max_draws": 10}, retrospective_years=0)
    failed.save(tmp_path)
    assert "The sampler failed" in failed.results.warnings[0]
    assert pd.read_csv(tmp_path / "estimates.csv")["estimate"].isna().all()
    assert all(pd.read_csv(tmp_path / f"{name}.csv").empty for name in ("decisions", "yields", "kobe"))
    assert len(pd.read_csv(tmp_path / "draws.csv")) == 40


def test_a_stock_reduction_folder_keeps_its_meaning(tmp_path):
    folder = shutil.copytree(example_folder("stock-reduction"), tmp_path / "study")
    old = 'b0_range = [2e5, 8e5]\nprocess_error = 0.2\ndraws = 20000\nbiomass_errors = "normal"'
    edit(
        folder / "study.toml",
        'method = "stock-reduction"',
        f'method = "assessment"\n{old}\nsampler.max_draws = 10\nretrospective_years = 0',
    )
    made = load_study(folder)
    built = model(made)
    assert built.b0_range == (2e5, 8e5) and built.life.maturity[:, 32].round(2).tolist() == [0.5, 0.41]
    assert {one.kind: one.process_error for one in built.series} == {"biomass": 0.2, "mean-length": 0}
    assert noted(made.results, "its draws had no effect") and noted(made.results, "every index is lognormal")


def test_a_glance_is_the_peak_when_recruitment_is_constant():
    made = study(biology=BIOLOGY | {"sigma_r": 0})
    peak = fit_retrospective(model(made), years=0).peels["depletion"].iloc[-1]
    glanced = find_method("assessment").glance(made.settings, made.tables)
    assert glanced["depletion"] == pytest.approx(peak, rel=0.15)


def test_priors_stand_in_for_fixed_values():
    priors = {
        "natural_mortality": {"median": 0.3, "cv": 0.2},
        "steepness": {"median": 0.7, "cv": 0.1},
        "b0": {"upper": 5000},
    }
    built = model(study(biology=without(BIOLOGY, "natural_mortality", "steepness"), priors=priors))
    assert (built.priors.natural_mortality, built.priors.steepness) == (Prior(0.3, 0.2), Prior(0.7, 0.1))
    assert built.b0_range == (100, 5000)


def test_each_sex_has_its_own_curves():
    built = model(
        study(biology=BIOLOGY | {"l_infinity": [50, 60]}, length_weight={"a": [0.01, 0.02], "b": 3})
    )
    np.testing.assert_allclose(
        built.life.weight_kg[:, 0], [1e-5, 2e-5] * (np.array([50, 60]) * (1 - np.exp(-0.3))) ** 3
    )


def test_a_table_by_age_replaces_the_curves_and_is_extended():
    own = pd.DataFrame(
        {"age": [0, 1, 2, 3], "weight_kg": [0, 1, 2, 3], "maturity": [0, 0, 0.5, 1], "sex": "female"}
    )
    readers = pd.DataFrame({"age": [2, 4], "reading_sd": [0.2, 0.8]})
    for tables in (
        {"at_age": pd.concat([own, readers], ignore_index=True)},
        {"at_age": own, "ageing_error": readers},
    ):
        made = study(**tables, biology=STOCK, length_weight=None)
        life = model(made).life
        np.testing.assert_allclose(life.weight_kg, [[1, 2, 3, 3, 3, 3]] * 2)
        np.testing.assert_allclose(life.reading_sd[0], [0.1, 0.2, 0.45, 0.8, 1, 1.2])
        assert (
            noted(made, "used for males too")
            and noted(made, "carried on to 6")
            and noted(made, "nearest ages")
        )


@pytest.mark.parametrize(
    ("rows", "settings", "note"),
    [
        (
            pd.concat(
                [AGES.assign(proportion=AGES["proportion"] / 2), AGES[:1].assign(age=0, proportion=0.5)]
            ),
            {},
            "age 0 was left out",
        ),
        (AGES.assign(proportion=100 * AGES["proportion"]), {}, "read as percentages"),
        (
            pd.concat([AGES[:3], AGES[:2].assign(age=[4, 9], proportion=0.1)]),
            {"plus_group": 4},
            "pooled from 4 up",
        ),
        (pd.concat([AGES, AGES.assign(year=2019, effective_n=0)]), {}, "1 sample had no fish"),
    ],
)
def test_compositions_are_brought_to_the_same_form(rows, settings, note):
    made = study(compositions=rows.reset_index(drop=True), **settings)
    np.testing.assert_allclose(model(made).compositions["proportion"], AGES["proportion"])
    assert noted(made, note)


def test_a_missing_age_is_zero_unless_a_plus_sign_says_that_it_was_pooled():
    def earlier(oldest):
        rows = pd.DataFrame(
            {"year": 2019, "source": "survey", "age": ["2", oldest], "proportion": 0.5, "effective_n": 9}
        )
        return model(study(compositions=pd.concat([rows, AGES], ignore_index=True))).compositions[
            "proportion"
        ]

    np.testing.assert_allclose(earlier("3"), [0, 0.5, 0.5, 0, 0.1, 0.4, 0.3, 0.2])
    np.testing.assert_allclose(earlier("3+"), [0, 0.5, 0.5, 0.1, 0.4, 0.5])


def test_a_series_may_have_two_kinds_or_a_fleets_name():
    indices = pd.concat(
        [
            INDICES.assign(kind="biomass"),
            INDICES.assign(kind="mean-length", value=40, cv=0.02),
            INDICES.assign(kind="numbers", series="net"),
        ],
        ignore_index=True,
    )
    series = {
        "survey": {
            "selectivity": {"age": 2, "width": 1},
            "catchability": 0.5,
            "process_error": 0.1,
            "timing": 0.2,
        },
        "net": {"selectivity": "net"},
    }
    rate, survey, lengths = model(study(indices=indices, series=series)).series
    assert (rate.name, rate.selectivity) == ("net index", "net")
    assert (survey.catchability, survey.process_error, survey.selectivity[0, 1]) == (0.5, 0.1, 0.5)
    assert (lengths.selectivity, lengths.catchability, lengths.process_error, lengths.timing) == (
        "survey",
        None,
        0,
        0.2,
    )


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"compositions": AGES.assign(source="servey")}, '"servey" is unknown.*survey'),
        ({"compositions": AGES[1:]}, "add up to 0.9, not 1"),
        (
            {"compositions": pd.concat([AGES.assign(sex="m"), AGES.assign(sex="f")], ignore_index=True)},
            "over both sexes",
        ),
        ({"compositions": AGES.assign(sex=["m", "f", "f", None])}, "have no sex"),
        ({"compositions": AGES.assign(age=[1, 2, 3, 9])}, "beyond max_age, 6.*plus_group = 6"),
        ({"compositions": AGES.assign(year=1999)}, "outside the catch history"),
        ({"compositions": AGES.assign(effective_n=[9, 9, 9, 8])}, "more than one effective n"),
        ({"fleets": {"net": {"selectivity": "dome"}}}, "estimated from age compositions"),
        ({"fleets": {"nett": {}}}, "no such fleet"),
        ({"series": {"acoustic": {}}}, "no such series"),
        ({"series": {"survey": {"selectivity": "logistc"}}}, "unknown.*logistic"),
        ({"fleets": {"net": {"selectivity": [0, 50, 100]}}}, "shares from 0 to 1"),
        ({"fleets": {"net": {"selectivity": [1] * 7}}}, "at most max_age"),
        ({"fleets": {"net": {"selectivity": {"age": 9, "width": 0}}}}, "selects no"),
        ({"series": {"survey": {"catchability": {"mean": 1, "cv": 0.2}}}}, "median = "),
        ({"priors": {"steepness": {"median": 75, "cv": 0.2}}}, "at most 1"),
        ({"priors": {"b0": {"lower": 1, "upper": 5}}}, "in tonnes"),
        ({"biology": without(BIOLOGY, "natural_mortality")}, "natural_mortality.*missing"),
        ({"biology": without(BIOLOGY, "maturity_age", "k")}, "(?s)biology.k.*maturity_age"),
        ({"biology": BIOLOGY | {"max_age": 201}}, "200"),
        ({"at_age": pd.DataFrame({"age": [1, 3], "maturity": [0, 1]})}, "no maturity at age 2"),
        ({"at_age": pd.DataFrame({"age": [1, 1], "maturity": [0, 1]})}, "more than one value"),
        ({"catches": pd.DataFrame({"year": range(1500, 2021), "catch": 5})}, "521 years"),
        (
            {"catches": pd.concat([CATCHES.assign(fleet=f"f{n}") for n in range(31)], ignore_index=True)},
            "limit is 30",
        ),
    ],
)
def test_a_mistake_is_named(changes, cause):
    with pytest.raises(InputError, match=cause):
        study(**changes)


# B0 in thousands of tonnes and depletion: medians from a separate NumPyro version of the model.
SEPARATE = {"chatham_hake": (46.3, 0.41), "ss3_simple": (109, 0.101), "roughy_1995": (347, 0.18)}
SEPARATE |= {"petrale_sole": (42.2, 0.43), "bsai_flathead_sole": (320, 1.09), "goa_ocean_perch": (1146, 0.81)}


@pytest.mark.parametrize("name", real.STOCKS)
def test_real_stocks_converge_near_the_separate_posterior(name):
    made = real.study(name)
    fit = estimate_status(model(made), seed=1)
    assert fit.converged and not made._warnings
    if name in SEPARATE:
        found = fit.estimate("b0").estimate / 1000, fit.estimate("depletion").estimate
        assert found == pytest.approx(SEPARATE[name], rel=0.06)
