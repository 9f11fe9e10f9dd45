import numpy as np
import pandas as pd
import pytest

from fishbook import InputError, make_study
from fishbook.studies.methods import example_folder

TOWS, STRATA = (pd.read_csv(example_folder("survey") / f"{name}.csv") for name in ("tows", "strata"))
TOWS = TOWS.drop(columns="catch_number")
AGES, STATIONS = (pd.read_csv(example_folder("mortality") / f"{name}.csv") for name in ("ages", "stations"))
FACTORS = np.maximum(np.ceil(TOWS["catch_kg"] / 60), 1)


def survey(tows, strata=STRATA, **settings):
    return make_study("survey", {"tows": tows, "strata": strata}, **settings).run()


def mortality(stations, **settings):
    tables = {"ages": AGES, "stations": stations}
    return make_study("mortality", tables, full_recruitment_age=42, simulations=200, **settings).run()


def about(header, results):
    return [warning for warning in results.warnings if header in warning]


def test_a_factor_beside_samples_is_named_with_its_effect():
    samples = TOWS.assign(catch_kg=TOWS["catch_kg"] / FACTORS)
    whole, part = ((tows["catch_kg"] / tows["area_swept_km2"]).sum() for tows in (TOWS, samples))
    for header, values in (("SubFactor", FACTORS), ("fraction sampled", 1 / FACTORS)):
        [warning] = about(header, survey(samples.assign(**{header: values})))
        assert f"{whole / part - 1:.0%} larger" in warning


def test_a_factor_beside_whole_catches_raises_nothing():
    assert not about("SubFactor", survey(TOWS.assign(SubFactor=FACTORS)))


def test_foul_tows_are_named_and_the_remedy_drops_them_alone():
    foul = TOWS[::9].assign(tow=lambda tows: tows["tow"] + "x", catch_kg=0, remark="net torn")
    tows = pd.concat([TOWS.assign(remark=np.where(TOWS["catch_kg"] == 0, "no catch", "")), foul])
    [warning] = about("remark", survey(tows))
    assert f"{len(foul)} tows" in warning
    assert 'keep = { "remark" = ["", "no catch"] }' in warning
    mended = survey(tows, keep={"remark": ["", "no catch"]})
    assert mended.estimates["estimate"].tolist() == pytest.approx(survey(TOWS).estimates["estimate"].tolist())


@pytest.mark.parametrize(
    "remarks",
    [
        np.where(TOWS["catch_kg"] == 0, "no catch", ""),
        np.where(TOWS["catch_kg"] > 150, "large bag", ""),
        np.where(TOWS.index % 7 == 0, "calm", ""),
    ],
)
def test_other_remarks_raise_nothing(remarks):
    assert not about("remark", survey(TOWS.assign(remark=remarks)))


def test_unread_effort_is_named_with_the_answer_that_it_gives():
    minutes = np.resize([10, 60, 15, 30, 60], len(STATIONS))
    [warning] = about("Duration", mortality(STATIONS.assign(Duration=minutes)))
    right = mortality(STATIONS.assign(effort=minutes)).estimates["estimate"][0]
    assert f"the mortality is {right:.3g} and not" in warning


def test_effort_that_hardly_varies_raises_nothing():
    minutes = np.resize([29, 30, 31], len(STATIONS))
    assert not about("Duration", mortality(STATIONS.assign(Duration=minutes)))


def test_the_areas_of_strata_may_stand_beside_the_tows():
    tows = TOWS.merge(STRATA).rename(columns={"area_km2": "Stratum area (km2)"})
    pd.testing.assert_frame_equal(survey(tows, strata=None).estimates, survey(TOWS).estimates)
    tows.loc[0, "Stratum area (km2)"] += 1
    with pytest.raises(InputError, match="more than one stratum area"):
        survey(tows, strata=None)
    with pytest.raises(InputError, match="the area of each stratum is missing"):
        survey(TOWS, strata=None)
