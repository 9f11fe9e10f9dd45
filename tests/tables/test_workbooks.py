import io
import re
from datetime import date, datetime
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from fishbook.tables import workbook_parts
from tests.tables.samples import CATCHES, requiring, workbook

ROWS = [["age", "length"], [3, 30.5], ["4", 41]]
EXPECTED = {"age": [3, 4], "length": [30.5, 41]}
SHEET = "xl/worksheets/sheet1.xml"


def repacked(content, part, change):
    with ZipFile(io.BytesIO(content)) as old, ZipFile(packed := io.BytesIO(), "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return packed.getvalue()


def test_a_table_away_from_the_corner(read):
    content = workbook(("Sheet1", [["Survey ages"], [], *([None, *row] for row in ROWS)]))
    assert read.values(content) == EXPECTED
    assert read(content).index.tolist() == [4, 5]


def test_the_sheet_is_found_by_its_name_or_its_header(read):
    other = [["age", "length"], [9, 90]]
    assert read.values(workbook(("Old", other), ("Fish", ROWS))) == EXPECTED
    assert read.values(workbook(("Notes", [["Read me"]]), ("Data", ROWS), ("Empty", []))) == EXPECTED
    both = workbook(("2013", other), ("2014", ROWS))
    assert 'set sheet to "2013" or "2014"' in read.refusal(both)
    assert read.values(both, sheet=2014) == EXPECTED
    assert 'there is no sheet "2015"' in read.refusal(both, sheet="2015")


def test_cells_are_read_as_they_show(read):
    rows = [["tow", "cv", "overrun", "date", "year"], [7, 0.25, 0.3, date(2014, 2, 1), 1994]]
    content = workbook(("Fish", rows), formats={"A2": "000", "B2": "0%", "C2": "0.0%"})
    assert read.values(content) == {
        "tow": ["007"],
        "year": [1994],
        "date": [datetime(2014, 2, 1)],
        "cv": [0.25],
        "overrun": [30],
    }


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("#DIV/0!", "#DIV/0!"), ("=1+2", "formula"), (True, "TRUE"), (date(2001, 2, 1), "is a date")],
)
def test_a_cell_that_is_no_number_is_not_taken_for_a_blank(read, cell, cause):
    message = read.refusal(workbook(("Fish", [["age", "length"], [1, 20], [cell, 30]])), requiring("age"))
    assert "fish.csv (sheet Fish), row 3, column age" in message
    assert cause in message


def test_a_far_cell_is_refused_before_the_sheet_is_laid_out(read):
    content = workbook(("Fish", ROWS))
    far = b'<row r="1048576"><c r="XFD1048576"%s</row></sheetData>'
    filled = repacked(content, SHEET, lambda xml: xml.replace(b"</sheetData>", far % b"><v>1</v></c>"))
    assert "20,000,000 cells" in read.refusal(filled)
    formatted = repacked(content, SHEET, lambda xml: xml.replace(b"</sheetData>", far % b' s="0"/>'))
    assert read.values(formatted) == EXPECTED


def test_a_workbook_that_unpacks_to_too_much(read, monkeypatch):
    monkeypatch.setattr(workbook_parts, "MOST_UNPACKED_BYTES", 1_000_000)
    content = repacked(workbook(("Fish", ROWS)), SHEET, lambda xml: xml + b" " * 1_000_000)
    assert len(content) < 10_000
    assert "unpacks to more than the limit" in read.refusal(content)


def test_damaged_and_old_workbooks(read):
    content = workbook(("Fish", ROWS))
    assert "damaged" in read.refusal(content[:2000])
    assert "damaged" in read.refusal(repacked(content, "xl/workbook.xml", lambda xml: xml[:100]))
    assert "Save it as .xlsx" in read.refusal(b"\xd0\xcf\x11\xe0" + bytes(100))


def test_a_cell_merged_down_is_on_each_of_its_rows(read):
    rows = [["fleet", "year", "catch"], ["A", 2001, 5], [None, 2002, 6], ["B", 2001, 7], [None, 2002, None]]
    assert read(workbook(("Sheet1", rows[:4]), merged=["A2:A3"]), CATCHES)["fleet"].tolist() == [
        "A",
        "A",
        "B",
    ]
    shared = workbook(("Sheet1", rows), merged=["A2:A3", "A4:A5", "C4:C5"])
    assert "merged down several rows" in read.refusal(shared, CATCHES)


def test_a_formula_that_stores_zero_until_the_workbook_is_opened(read):
    def storing(*values):
        def change(xml):
            for value in values:
                xml = re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % value, xml, count=1)
            return xml

        return repacked(workbook(("Fish", [["count"], ["=1-1"], ["=1+2"]])), SHEET, change)

    assert "rows 2 and 3, column count: the workbook has never worked out" in read.refusal(storing(0, 0))
    assert read.values(storing(0, 3)) == {"count": [0, 3]}
    saved = repacked(storing(0, 0), "xl/workbook.xml", lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""))
    assert read.values(saved) == {"count": [0, 0]}


def test_a_formula_that_gives_no_text_is_a_blank(read):
    content = workbook(("Fish", [["age", "length"], [3, 30], ['=IF(1,"")', 40]]))
    saved = repacked(content, SHEET, lambda xml: xml.replace(b'<c r="A3"', b'<c r="A3" t="str"'))
    assert read.values(saved) == {"age": [3], "length": [30]}
