import pandas as pd
import pytest

from fishbook.studies.catch_history import (
    check_history,
    extended,
    fished_before,
    latest_overrun,
    removals,
    removals_by_fleet,
)
from fishbook.tables.findings import Findings

FLEETS = pd.DataFrame(
    {
        "year": [2001, 2002, 2003, 2002, 2003],
        "fleet": ["trawl"] * 3 + ["line"] * 2,
        "catch": [10.0, 40, 30, 20, 10],
        "overrun": [0, 50, 20, None, 0],
    }
)


def history(*catches):
    return pd.DataFrame({"year": range(2001, 2001 + len(catches)), "catch": catches})


def mistakes(catches):
    check_history(catches, findings := Findings())
    return " ".join(findings.lines())


def test_fleets_add_up_each_with_its_own_overrun():
    assert removals_by_fleet(FLEETS).to_dict("list") == {"line": [0, 20, 10], "trawl": [10, 60, 36]}
    assert removals(FLEETS).tolist() == [10, 80, 46]
    assert latest_overrun(FLEETS) == pytest.approx(15)
    assert not mistakes(FLEETS)


def test_a_catch_with_no_fleet_still_counts():
    assert removals(FLEETS.assign(fleet=[None, *FLEETS["fleet"][1:]])).tolist() == [10, 80, 46]


def test_a_fleet_that_is_the_sum_of_the_others_is_refused():
    total = FLEETS.groupby("year", as_index=False)["catch"].sum().assign(fleet="zone 3")
    assert 'keep = { fleet = ["line", "trawl"] }' in mistakes(pd.concat([FLEETS, total], ignore_index=True))


def test_the_last_catches_carry_on_to_a_later_survey():
    longer, (note,) = extended(FLEETS, 2005)
    assert removals(longer).tolist() == [10, 80, 46, 46, 46]
    assert "each of 2004 to 2005" in note
    assert extended(FLEETS, 2003)[1] == ()


@pytest.mark.parametrize(
    ("catches", "doubted"),
    [((90, 80, 60, 50), True), ((50, 52, 49, 55), True), ((30, 80, 60, 50), False), ((0, 90, 80, 60), False)],
)
def test_records_that_open_in_full_swing_are_doubted(catches, doubted):
    assert ("unfished before 2001" in " ".join(fished_before(history(*catches)))) == doubted
