import numpy as np
import pandas as pd
import pytest
from scipy.stats import skew, t

from fishbook import InputError, LengthWeight
from fishbook.methods.surveys import allot_tows, estimate_survey, simulate_survey_tables, stratified_biomass

# A tow stands for 500 times its catch in N, and 1000 times in S.
TOWS = pd.DataFrame(
    {
        "tow": list("abcd"),
        "stratum": list("NNSS"),
        "catch_kg": [8, 24, 0, 80],
        "catch_number": [8, 3, 0, 10],
        "area_swept_km2": [0.1, 0.1, 0.2, 0.2],
    }
)
STRATA = pd.DataFrame({"stratum": ["N", "S"], "area_km2": [100, 400]})
LENGTHS = pd.DataFrame({"tow": list("abd"), "length": [10, 20, 20], "count": [4, 3, 2], "sex": list("FMF")})
AGES = pd.DataFrame(
    {"tow": list("abdd"), "length": [10, 20, 20, 20], "age": [1, 2, 3, 3], "sex": list("FMFF")}
)
CUBE = LengthWeight(1, 3)  # 10 cm is 1 kg and 20 cm is 8 kg


def survey(tows=TOWS, strata=STRATA, lengths=LENGTHS, ages=AGES, **options):
    return estimate_survey(tows, strata, lengths, ages, **{"bin_width": 5, "replicates": 50} | options)


def at_length(found):
    return found.length_frequencies.groupby("length")["number"].sum().to_dict()


def test_a_survey_worked_by_hand():
    found = survey()
    assert found.years[0].biomass == pytest.approx(16 + 80)
    assert found.length_frequencies[["sex", "length", "number"]].to_numpy().tolist() == [
        ["female", 10, pytest.approx(4000)],
        ["female", 20, pytest.approx(10_000)],
        ["male", 20, pytest.approx(1500)],
    ]
    assert found.age_frequencies["number"].tolist() == pytest.approx([4000, 11_500 / 3, 23_000 / 3])
    assert found.age_frequencies["proportion"].sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("tows", "lengths", "options"),
    [
        (TOWS.drop(columns="catch_number"), LENGTHS, {"length_weight": CUBE}),
        (TOWS.assign(catch_number=[np.nan, 3, 0, 0]), LENGTHS, {"length_weight": CUBE}),
        (TOWS.drop(columns="catch_number"), LENGTHS.assign(raising_factor=[2, 1, 5]), {}),
        (TOWS, LENGTHS, {"length_weight": LengthWeight(2, 3)}),
    ],
)
def test_a_catch_is_counted_or_else_raised_or_else_weighed(tows, lengths, options):
    assert at_length(survey(tows, lengths=lengths, **options)) == pytest.approx({10: 4000, 20: 11_500})


def test_raising_factors_weight_the_sizes_within_a_tow():
    lengths = pd.DataFrame({"tow": "d", "length": [10, 20], "raising_factor": [4, 1]})
    assert at_length(survey(lengths=lengths, ages=None)) == pytest.approx({10: 12_400, 20: 3100})


def test_an_unmeasured_catch_takes_the_lengths_of_its_stratum():
    found = survey(lengths=LENGTHS[LENGTHS["tow"] != "b"], ages=None)
    assert at_length(found) == pytest.approx({10: 5500, 20: 10_000})
    assert "Their share of the fish: 9.7%" in " ".join(found.notes)
    uncounted = TOWS.assign(catch_number=[8, np.nan, 0, 10])  # 24 kg at the stratum's 1 kg a fish
    found = survey(uncounted, lengths=LENGTHS[LENGTHS["tow"] != "b"], ages=None)
    assert at_length(found) == pytest.approx({10: 16_000, 20: 10_000})
    assert "not measured" in " ".join(found.warnings)


def test_a_class_with_no_otolith_takes_the_nearest_ages():
    found = survey(ages=AGES[1:])
    assert found.age_frequencies["number"].tolist() == pytest.approx([0, 15_500 / 3, 31_000 / 3])
    assert "no otolith" in " ".join(found.warnings) and "26%" in " ".join(found.warnings)


def test_each_sex_may_have_its_own_key_and_unsexed_fish_are_shared():
    def numbers(**tables):
        return survey(by_sex=True, **tables).age_frequencies["number"].tolist()

    assert numbers() == pytest.approx([4000, 0, 10_000, 0, 1500, 0])
    assert numbers(lengths=LENGTHS.assign(sex=list("UUF"))) == pytest.approx([2000, 0, 11_500, 2000, 0, 0])


def test_a_plus_group_collects_the_older_fish():
    assert survey(plus_group=2).age_frequencies["number"].tolist() == pytest.approx([4000, 11_500])


def test_one_file_may_hold_the_measured_and_the_aged_fish():
    unaged = pd.DataFrame({"tow": list("aaabb"), "length": [10, 10, 10, 20, 20], "sex": list("FFFMM")})
    together = survey(lengths=None, ages=pd.concat([AGES, unaged]))
    pd.testing.assert_frame_equal(together.age_frequencies, survey().age_frequencies)
    apart = survey(lengths=unaged, aged_in_lengths=False)
    pd.testing.assert_frame_equal(apart.age_frequencies, survey().age_frequencies)


def test_each_year_has_its_own_key_areas_and_resamples():
    tows, lengths = (
        pd.concat([frame.assign(year=year) for year in (2020, 2021)]) for frame in (TOWS, LENGTHS)
    )
    strata = pd.concat([STRATA.assign(year=2020), STRATA.assign(year=2021, area_km2=[200, 800])])
    ages = pd.concat([AGES.assign(year=2020), AGES.assign(year=2021, age=AGES["age"] + 1)])
    for named in (ages, ages.drop(columns="tow")):
        found = survey(tows, strata, lengths, named)
        assert found.indices["biomass"].tolist() == pytest.approx([96, 192])
        assert found.age_frequencies.query("age <= 2")["number"].tolist() == pytest.approx(
            [4000, 11_500 / 3, 0, 8000]
        )
    alone = survey(tows[4:], strata, lengths[3:], named[4:])
    assert alone.sampling.iloc[0].tolist() == found.sampling.iloc[1].tolist()
    assert "one key served every year" in " ".join(
        survey(tows, strata, lengths, AGES.drop(columns="tow")).warnings
    )


def test_a_stratum_with_no_tow_is_left_out_and_named():
    strata = pd.concat([STRATA, pd.DataFrame({"stratum": ["W"], "area_km2": [500]})])
    found = survey(strata=strata)
    assert found.indices.equals(survey().indices)
    assert "W (50% of the area)" in found.warnings[0] and 'stratum = ["N", "S"]' in found.warnings[0]


def test_a_stratum_with_one_tow_takes_the_others_cv():
    found = survey(TOWS[TOWS["tow"] != "c"])
    cv = np.std([8, 24], ddof=1) / 16
    assert found.years[0].strata["se"].tolist() == pytest.approx([8, 160 * cv])
    assert "only one tow, so its variance cannot be measured: S" in found.warnings[0]
    assert found.length_frequencies["cv"].min() > 0


def test_the_interval_is_students_on_the_log_scale_and_reaches_further_up_if_catches_are_skewed():
    found = survey().years[0]
    reach = found.cv * t.ppf(0.975, (8**2 + 80**2) ** 2 / (8**4 + 80**4))
    assert np.log(np.divide(found.estimate[2:], 96)) == pytest.approx([-reach, reach])
    catches = [1, 2, 2, 3, 9]
    found = stratified_biomass(pd.DataFrame({"stratum": 1, "catch": catches, "swept_area": 1}), {1: 10})
    reach = found.cv * t.ppf(0.975, 4) * np.array([-1, 1 + skew(catches, bias=False) / 5**0.5])
    assert np.log(np.divide(found.estimate[2:], 34)) == pytest.approx(reach)


def test_a_dominant_tow_and_stratum_are_named():
    tows = pd.DataFrame({"tow": range(24), "stratum": np.repeat(range(8), 3), "area_swept_km2": 1.0})
    strata = pd.DataFrame({"stratum": range(8), "area_km2": 100})
    assert estimate_survey(tows.assign(catch_kg=[1, 2, 3] * 8), strata).warnings == ()
    tow, stratum = estimate_survey(tows.assign(catch_kg=[1, 2, 155] + [1, 2, 3] * 7), strata).warnings
    assert "tow 2 (77%)" in tow and "0 (79% of the biomass, 12% of the tows)" in stratum
    assert (
        "Too few tows caught fish"
        in estimate_survey(tows.assign(catch_kg=[1] * 5 + [0] * 19), strata).warnings[-1]
    )


@pytest.mark.parametrize("otoliths_name_tows", [True, False])
def test_resampling_gives_the_scatter_between_surveys(otoliths_name_tows):
    numbers = dict.fromkeys(range(2000, 2060), 4e6 * np.exp(-0.5 * np.arange(7)) * [0, 1, 1, 1, 1, 1, 1])
    tables = simulate_survey_tables(numbers, patchiness=0.5, aged=3, seed=1)
    if not otoliths_name_tows:
        tables["ages"] = (
            tables["ages"].assign(year=tables["ages"]["tow"].str[:4].astype(int)).drop(columns="tow")
        )
    found = estimate_survey(**tables, bin_width=4, replicates=40)
    ages, truth = found.age_frequencies, numbers[2000][1:]
    shares = ages.pivot_table("proportion", "year", "age")
    assert shares.mean().tolist() == pytest.approx(truth / truth.sum(), abs=0.01)
    assert found.sampling["number"].mean() == pytest.approx(truth.sum(), rel=0.04)
    worth = (shares.mean() * (1 - shares.mean())).sum() / shares.var().sum()
    assert 1 / (1 / ages["effective_n"]).mean() == pytest.approx(worth, rel=0.25)
    youngest = ages[ages["age"] == 1]
    assert youngest["cv"].mean() == pytest.approx(youngest["number"].std() / truth[0], rel=0.25)


def test_the_effective_size_is_never_more_than_the_fish():
    tows = TOWS.assign(catch_number=10, catch_kg=10)
    lengths = pd.DataFrame(
        {"tow": np.repeat(list("abcd"), 2), "length": [10, 20] * 4, "count": [50] * 7 + [51]}
    )
    assert survey(tows, lengths=lengths, ages=None).sampling["effective_n_lengths"].tolist() == [401]


def test_the_order_of_the_rows_changes_nothing():
    turned = survey(TOWS[::-1], STRATA[::-1], LENGTHS[::-1], AGES[::-1])
    pd.testing.assert_frame_equal(turned.age_frequencies, survey().age_frequencies)


def test_no_other_sharing_of_the_tows_gives_a_smaller_cv():
    def past(catches):
        stations = pd.DataFrame({"stratum": list("aabbcc"), "catch": catches, "swept_area": 1})
        return stratified_biomass(stations, {"a": 1, "b": 3, "c": 1})

    surveys = [past([1, 9, 2, 4, 5, 5]), past([300, 500, 100, 700, 400, 400])]
    variance = np.mean([[32 / 19**2, 18 / 19**2, 0], [2 / 20**2, 162 / 20**2, 0]], axis=0)
    cvs = {(a, 28 - a, 2): np.sqrt(variance[0] / a + variance[1] / (28 - a)) for a in range(2, 27)}
    plan = allot_tows(surveys, 30, fewest=2)
    assert tuple(plan.strata["planned_tows"]) == min(cvs, key=cvs.get)
    assert (plan.cv_planned, plan.cv_as_before) == pytest.approx(
        (min(cvs.values()), (variance.sum() / 10) ** 0.5)
    )
    with pytest.raises(InputError, match="need 9 tows"):
        allot_tows(surveys, 8)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"tows": TOWS.assign(tow=list("abdd"))}, "listed twice in one year: d"),
        ({"tows": TOWS.drop(columns="catch_number")}, "cannot be raised"),
        ({"lengths": LENGTHS.assign(tow=list("abx"))}, "not among the tows: x"),
        ({"lengths": LENGTHS.assign(sex=list("FMX"))}, "not X"),
        ({"ages": AGES.assign(age=1.5)}, "whole number"),
        ({"tows": TOWS.assign(year=2020), "strata": STRATA.assign(year=2019)}, "no areas for 2020"),
        ({"lengths": None, "ages": AGES.drop(columns="tow")}, "must name their tows"),
    ],
)
def test_bad_input_is_named(tables, message):
    with pytest.raises(InputError, match=message):
        survey(**tables)


def test_tows_are_resampled_within_strata_and_take_their_otoliths_along():
    tows = TOWS.assign(catch_kg=10, catch_number=10)
    lengths = pd.DataFrame({"tow": list("abcd"), "length": [10, 10, 20, 30]})
    found = survey(tows, lengths=lengths, ages=lengths.assign(age=[1, 2, 3, 3]), replicates=400)
    assert found.length_frequencies["cv"].tolist() == pytest.approx([0, 1, 1], abs=0.02)
    assert found.age_frequencies["cv"].tolist() == pytest.approx([1, 1, 0], abs=0.02)
    loose = survey(
        tows,
        lengths=lengths,
        ages=pd.DataFrame({"length": [10, 10, 20], "age": [1, 2, 3], "count": 50}),
        replicates=400,
    )
    assert loose.age_frequencies["cv"][0] == pytest.approx(0.1, rel=0.1)


def test_strata_with_one_tow_are_resampled_together():
    tows = TOWS.assign(stratum=list("NNSW"), catch_kg=10, catch_number=10)
    strata = pd.DataFrame({"stratum": list("NSW"), "area_km2": 100})
    found = survey(tows, strata, pd.DataFrame({"tow": list("abcd"), "length": [10, 10, 20, 30]}), None)
    assert found.length_frequencies["cv"].tolist() == pytest.approx([0, 1, 1], abs=0.1)


def test_a_catch_has_at_least_the_fish_that_were_measured():
    light = TOWS.drop(columns="catch_number").assign(catch_kg=[8, 12, 0, 80])
    assert at_length(survey(light, length_weight=CUBE))[20] == pytest.approx(11_500)


def test_a_sex_with_no_otolith_in_a_class_takes_the_key_of_all_fish_there():
    ages = AGES.assign(sex=list("MMFF"))
    assert survey(ages=ages, by_sex=True).age_frequencies["number"][0] == pytest.approx(4000)


def test_strata_with_more_tows_count_for_more_in_a_borrowed_cv_and_in_a_plan():
    stations = pd.DataFrame({"stratum": list("aabbbc"), "catch": [1, 3, 1, 2, 3, 5], "swept_area": 1})
    found = stratified_biomass(stations, dict.fromkeys("abc", 1), thin_strata="allow")
    assert found.strata["se"]["c"] == pytest.approx(5 * np.sqrt((0.5 + 2 * 0.25) / 3))
    assert allot_tows([found], 24).cv_as_before == pytest.approx(found.cv / 2)


def test_a_stratum_that_has_its_share_of_the_tows_does_not_dominate():
    tows = pd.DataFrame(
        {"tow": range(12), "stratum": np.repeat([0, 1], 6), "catch_kg": [5, 6] * 6, "area_swept_km2": 1}
    )
    assert estimate_survey(tows, pd.DataFrame({"stratum": [0, 1], "area_km2": [300, 100]})).warnings == ()


def test_an_empty_tow_thins_the_fish_of_its_stratum():
    tows = pd.concat([TOWS, TOWS[2:3].assign(tow="e")])
    assert at_length(survey(tows)) == pytest.approx({10: 4000, 20: 1500 + 10_000 * 2 / 3})
