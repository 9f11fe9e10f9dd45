import re

import pytest

from fishbook import ledger
from fishbook.content import content_path
from fishbook.ledger.entries import COMPUTED
from fishbook.reproductions.catalogue import COMPUTATIONS

# The last table, figure and appendix table that each report numbers.
NUMBERED = {
    "mortality-1997": (3, 2, 0),
    "tuna-2005": (6, 5, 0),
    "hoki-2002": (6, 6, 4),
    "indicators-1995": (1, 5, 0),
    "roughy-1995": (34, 16, 2),
}
pytestmark = pytest.mark.parametrize("report", ledger.REPORTS)


def page(report, name):
    return content_path("chapters", report, f"{name}.md").read_text("utf-8")


def test_every_numbered_item_is_in_the_ledger(report):
    lasts = zip(("Table ", "Figure ", "Table A"), NUMBERED[report], strict=True)
    numbered = {f"{kind}{number}" for kind, last in lasts for number in range(1, last + 1)}
    assert numbered <= {entry.item for entry in ledger.load(report).entries}


def test_every_computed_entry_has_a_computation_and_a_page_that_compares_it(report):
    computed = [entry for entry in ledger.load(report).entries if entry.status in COMPUTED]
    assert {entry.key for entry in computed} == set(COMPUTATIONS[report])
    for entry in computed:
        assert "evidence" in entry.model_fields_set, entry.key
        assert re.search(rf'compare\(\s*"{report}",\s*"{entry.key}"', page(report, entry.page)), entry.key


def test_every_entry_and_finding_is_on_the_page_that_it_names(report):
    record = ledger.load(report)
    for entry in record.entries:
        text = page(report, entry.page)
        if entry.item != "Text" and entry.status not in COMPUTED:
            kind, number = entry.item.split()
            assert re.search(rf"{kind}s? (A?\d+(, | and | to ))*{number}\b", text), entry.key
    assert all(page(report, finding.page) for finding in record.findings)
