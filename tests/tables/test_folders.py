from dataclasses import replace

import pandas as pd
import pytest

from fishbook import InputError
from fishbook.tables.findings import Findings
from fishbook.tables.locating import find_tables
from fishbook.tables.options import TableOptions
from fishbook.tables.reader import open_table
from tests.tables.samples import AGES, CATCHES, INDICES, LENGTHS, workbook

NORTH = [["year", "catch"], [2001, 10], [2002, 20]]
SOUTH = [["Year", "Catch (kg)"], [2001, 1000], [2002, 3000]]
INDEX = [["year", "value", "cv"], [2001, 5, 0.1]]


class Folder:
    """Writes files, and reads them as a study's tables."""

    def __init__(self, path):
        self.path = path

    def __call__(self, files, specs=(CATCHES,), **options):
        for name, content in files.items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            text = (
                content
                if isinstance(content, bytes)
                else "\n".join(",".join(map(str, r)) for r in content).encode()
            )
            (self.path / name).write_bytes(text)
        chosen = {spec.name: TableOptions(**options.get(spec.name, {})) for spec in specs}
        findings = Findings()
        sources = find_tables(self.path, specs, chosen, findings)
        found = [spec for spec in specs if sources.get(spec.name)]
        self.opened = {s.name: open_table(sources[s.name], s, chosen[s.name], findings) for s in found}
        tables = {name: table.read(findings) for name, table in self.opened.items() if table}
        findings.raise_mistakes()
        self.notes, self.warnings = " ".join(findings.notes), " ".join(findings.warnings)
        return {name: table.frame for name, table in tables.items()}

    def catches(self, files, **options):
        return self(files, catches=options)["catches"]["catch"].tolist()


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def test_files_are_stacked_each_with_its_own_headers_and_units(folder):
    files = {"north.csv": NORTH, "south.csv": SOUTH}
    assert folder.catches(files, file=list(files)) == [11, 23]
    assert not folder.warnings and [origin.source for origin in folder.opened["catches"].origins] == list(
        files
    )
    assert folder.opened["catches"].labels("file").tolist() == ["north", "north", "south", "south"]
    fleets = folder(files, catches={"file": list(files), "columns": {"fleet": "file"}})["catches"]
    assert fleets["fleet"].tolist() == ["north", "north", "south", "south"]


def test_a_mistake_is_placed_in_its_own_file(folder):
    files = {
        "a.csv": [["year", "trawl", "line"], [2001, 1, 2]],
        "b.csv": [["year", "pot", "net"], [2001, 1, -4]],
    }
    with pytest.raises(InputError, match=r"^b.csv, row 2, column net: "):
        folder.catches(files, file=list(files))


def test_files_of_one_name_are_told_apart_by_their_folders(folder):
    files = {"n/catches.csv": NORTH, "s/catches.csv": SOUTH}
    assert folder.catches(files, file=["n\\catches.csv", "S/Catches.CSV"]) == [11, 23]
    assert folder.opened["catches"].labels("file").unique().tolist() == ["n/catches", "s/catches"]


def test_as_many_folders_are_named_as_tell_files_apart(folder):
    files = {"n/results/catches.csv": NORTH, "s/results/catches.csv": SOUTH}
    folder.catches(files, file=list(files))
    assert [origin.source for origin in folder.opened["catches"].origins] == list(files)


def test_rows_that_are_in_two_files(folder):
    with pytest.raises(InputError, match="hold the same rows"):
        folder.catches({"a.csv": NORTH, "b.csv": NORTH}, file=["a.csv", "b.csv"])
    folder.catches({"b.csv": [NORTH[0], NORTH[2], [2003, 5]]}, file=["a.csv", "b.csv"])
    assert "both give the same catch for year 2002" in folder.warnings


def test_stacked_files_may_differ_in_optional_columns(folder):
    files = {"a.csv": [["age", "count", "sex"], ["3+", 5, "F"]], "b.csv": [["age", "length"], [2, 30]]}
    ages = folder(files, [AGES], ages={"file": list(files)})["ages"]
    assert ages["count"].tolist() == [5, 1] and ages["age_plus"].tolist() == [True, False]
    assert ages["length"].isna().tolist() == [True, False]
    files["b.csv"] = [["age", "tow"], [2, "A"]]
    with pytest.raises(InputError, match=r"b\.csv has the column tow, and a\.csv has not"):
        folder(files, [AGES], ages={"file": list(files)})


def test_stacked_indices_may_be_different_series(folder):
    files = {"trawl.csv": INDEX, "cpue.csv": [INDEX[0], [2002, 0.1, 0.2]]}
    folder(files, [INDICES], indices={"file": list(files)})
    assert 'columns.series = "file"' in folder.warnings


def test_data_frames_are_stacked():
    frames = [pd.DataFrame({"age": [1, 2]}), pd.DataFrame({"Age": [3, -3]})]
    findings = Findings()
    assert open_table(frames, AGES, TableOptions(), findings).read(findings).frame["age"].tolist() == [
        1,
        2,
        3,
    ]
    assert findings.lines()[0].startswith("table ages (part 2), row 1, column Age")


@pytest.mark.parametrize("names", [("Catches", "INDICES"), ("Landings", "Survey")])
def test_one_workbook_with_a_sheet_for_each_table(folder, names):
    book = workbook(("Read me", [["Compiled in May"]]), *zip(names, (NORTH, INDEX), strict=True))
    tables = folder({"stock.xlsx": book}, [CATCHES, INDICES])
    assert tables["catches"]["catch"].tolist() == [10, 20] and tables["indices"]["value"].tolist() == [5]
    assert folder.notes.count("was not read") == 1 and '"Read me"' in folder.notes and not folder.warnings


def test_a_sheet_of_aged_fish_is_not_taken_for_the_lengths(folder):
    book = workbook(("Fish", [["length", "age"], [30, 3]]))
    ages = replace(
        AGES, columns=tuple(replace(c, required=c.name in {"age", "length"}) for c in AGES.columns)
    )
    with pytest.raises(InputError, match=r"there is no lengths\.csv"):
        folder({"data.xlsx": book}, [ages, LENGTHS])


def test_two_workbooks_with_the_sheet(folder):
    with pytest.raises(InputError, match="each have a sheet catches"):
        folder.catches({"a.xlsx": workbook(("Catches", NORTH)), "b.xlsx": workbook(("Catches", SOUTH))})


def test_a_second_sheet_like_the_first_is_named(folder):
    files = {"catches.xlsx": workbook(("Catches", NORTH), ("South", SOUTH), ("Catches (old)", SOUTH))}
    assert folder.catches(files) == [10, 20]
    assert 'sheet = ["Catches", "South"]' in folder.warnings and "old" not in folder.warnings
    for options, expected in [
        ({"sheet": ["Catches", "South"]}, [11, 23]),
        ({"sheet": "Catches"}, [10, 20]),
        ({"ignore": ["South"]}, [10, 20]),
    ]:
        assert folder.catches(files, **options) == expected and not folder.warnings


def test_a_second_file_like_the_first_is_named(folder):
    files = {
        "catches.csv": NORTH,
        "south.csv": SOUTH,
        "vessels.csv": [["name"], ["Ann"]],
        "README.txt": [["Hello"]],
    }
    folder.catches(files)
    assert 'file = ["catches.csv", "south.csv"]' in folder.warnings
    assert folder.notes == "vessels.csv was not read."
    for options in ({"file": "catches.csv"}, {"ignore": "south.csv"}):
        assert folder.catches(files, **options) == [10, 20] and not folder.warnings


def test_a_hidden_sheet_gives_way_to_one_that_shows(folder):
    files = {"catches.xlsx": workbook(("Catches", NORTH), ("Revised", SOUTH), hidden=["Catches"])}
    assert folder.catches(files) == [1, 3] and '"Catches" is hidden' in folder.warnings
    assert folder.catches(files, sheet="Catches") == [10, 20] and not folder.warnings
    files = {"catches.xlsx": workbook(("Catches", NORTH), ("Chart", [["A chart"]]), hidden=["Catches"])}
    assert folder.catches(files) == [10, 20] and "although it is hidden" in folder.notes


def test_labels_and_chosen_rows(folder):
    rows = [
        ["Year", "Fish Species", "catch"],
        ["2000-01", "cod", 5],
        ["2001-02", "NA", 6],
        ["2001.0", "ling", -1],
    ]
    with pytest.raises(InputError, match="negative"):
        folder({"catches.csv": rows})
    table, findings = folder.opened["catches"], Findings()
    assert table.labels("year").tolist() == ["2001", "2002", "2001"]
    assert table.labels("fish_species").tolist() == ["cod", "", "ling"] and table.labels("lake") is None
    assert table.read(findings, [True, True, False]).unread["Fish Species"].isna().tolist() == [False, True]
    assert table.read(findings, [True, False, False], ["fish species"]).unread.empty and not findings.lines()
