import math

import pandas as pd
import pytest
from pydantic import ValidationError

from fishbook.ledger import Entry
from fishbook.ledger.comparison import judge


def entry(**changes):
    fields = {"key": "k", "item": "Table 1", "title": "A <b> title", "page": "p", "status": "reproduced"}
    fields |= {"columns": ["a", "b"], "rows": {"r": [100, 0.41]}, "tolerance": ["2%", 0.04]}
    return Entry(**(fields | changes))


def verdict(record, a, b=0.45):
    comparison = judge(record, pd.DataFrame({"a": [a], "b": [b]}, index=["r"]))
    return comparison.cells["status"].tolist(), len(comparison.unexpected)


def test_a_value_on_the_limit_passes_and_one_beyond_it_does_not():
    assert verdict(entry(), 102) == (["reproduced", "reproduced"], 0)
    assert verdict(entry(), 102.001) == (["differs", "reproduced"], 1)
    assert verdict(entry(), math.nan) == (["differs", "reproduced"], 1)


def test_a_recorded_miss_must_keep_missing():
    record = entry(differs=[{"row": "r", "column": "a", "note": "why"}])
    assert verdict(record, 110) == (["differs", "reproduced"], 0)
    assert verdict(record, 101)[1] == 1
    assert verdict(record, math.nan)[1] == 1


def test_a_result_near_the_limit_is_undecided_on_either_side_and_cannot_drift():
    record = entry(differs=[{"row": "r", "column": "a", "note": "why", "monte_carlo_margin": 0.5}])
    assert verdict(record, 101.8) == verdict(record, 102.2) == (["undecided", "reproduced"], 0)
    html = judge(record, pd.DataFrame({"a": [101.8], "b": [0.4]}, index=["r"]))._repr_html_()
    assert "101.8&nbsp;?" in html and "undecided: 1" in html
    assert verdict(record, 101) == (["reproduced", "reproduced"], 1)
    assert verdict(record, 103) == (["differs", "reproduced"], 1)


@pytest.mark.parametrize(
    ("value", "evidence"),
    [(0, "weak"), (0.04, "weak"), (-0.04, "weak"), (0.05, "model"), (0.95, "model"), (0.96, "weak")],
)
def test_a_cell_that_zero_or_certainty_would_pass_is_weak(value, evidence):
    record = entry(columns=["b"], rows={"r": [value]}, tolerance=0.04, evidence="model", ceiling=1)
    cells = judge(record, pd.DataFrame({"b": [value]}, index=["r"])).cells
    assert cells["evidence"].tolist() == [evidence]


def test_a_part_changes_only_its_own_cells_and_cannot_rescue_a_weak_one():
    parts = [
        {"columns": ["b"], "evidence": "model", "note": "why"},
        {"rows": ["s"], "status": "approximated", "chosen_by_fit": "a guess", "note": "why"},
    ]
    record = entry(rows={"r": [100, 0.41], "s": [100, 0.01]}, evidence="repeat", parts=parts)
    assert [(cell.status, cell.evidence, cell.chosen_by_fit) for cell in record.cells()] == [
        ("reproduced", "repeat", ""),
        ("reproduced", "model", ""),
        ("approximated", "repeat", "a guess"),
        ("approximated", "weak", "a guess"),
    ]
    exact = pd.DataFrame(record.rows, index=record.columns).T
    assert judge(record, exact).cells["status"].tolist() == ["reproduced"] * 2 + ["approximated"] * 2


def test_the_table_shows_both_values_and_marks_a_miss():
    html = judge(entry(), pd.DataFrame({"a": [110.5], "b": [0.4]}, index=["r"]))._repr_html_()
    assert "110.5&nbsp;≠" in html and "(100)" in html and "(0.41)" in html
    assert "A &lt;b&gt; title" in html


@pytest.mark.parametrize(
    "change",
    [
        {"tolerance": None},
        {"rows": {"r": [1]}},
        {"status": "approximated"},
        {"differs": [{"row": "x", "column": "a", "note": "why"}]},
        {"item": "Tab. 1"},
        {"parts": [{"rows": ["x"], "note": "why"}]},
        {"parts": [{"columns": ["x"], "note": "why"}]},
        {"chosen_by_fit": "a guess"},
    ],
)
def test_an_incomplete_entry_is_refused(change):
    with pytest.raises(ValidationError):
        entry(**change)


def test_a_cell_that_does_not_count_is_marked_in_the_table():
    record = entry(rows={"r": [100, 0.01]}, evidence="model")
    html = judge(record, pd.DataFrame({"a": [100], "b": [0.02]}, index=["r"]))._repr_html_()
    assert "0.020<sup>w</sup>" in html and "1 from a model, 1 too loosely held to count<sup>w</sup>" in html


def test_a_share_of_a_negative_value_is_a_positive_tolerance():
    assert verdict(entry(rows={"r": [-100, 0.41]}), -101) == (["reproduced", "reproduced"], 0)


def test_a_later_part_overrides_an_earlier_one():
    parts = [{"evidence": "repeat", "note": "why"}, {"columns": ["b"], "evidence": "model", "note": "why"}]
    assert [cell.evidence for cell in entry(parts=parts).cells()] == ["repeat", "model"]


def test_a_miss_that_comes_right_earns_no_more_than_its_entry_claims():
    record = entry(status="approximated", note="why", differs=[{"row": "r", "column": "a", "note": "why"}])
    assert verdict(record, 100) == (["approximated", "approximated"], 1)
