"""The examples on the page about study folders are read as it says."""

import csv
import io
import re
import tomllib
from collections import defaultdict

import pandas as pd
import pytest

from fishbook.content import content_path
from fishbook.studies.method import Settings
from fishbook.studies.methods import find_method
from fishbook.tables.findings import Findings
from fishbook.tables.locating import find_tables
from fishbook.tables.options import TableOptions
from fishbook.tables.reader import read_table
from tests.tables.samples import workbook

PAGE = (content_path() / "chapters/reference/files.md").read_text("utf-8")
LAYOUTS = dict(re.findall(r"(?ms)^### ([^\n]+)(.*?)(?=^##)", PAGE))


def write(folder, files):
    books = defaultdict(list)
    for caption, text in files.items():
        name, _, sheet = caption.partition(", sheet ")
        if sheet:
            books[name].append((sheet, list(csv.reader(io.StringIO(text)))))
        else:
            (folder / name).write_text(text)
    for name, sheets in books.items():
        (folder / name).write_bytes(workbook(*sheets))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_read_as_shown(tmp_path, layout):
    *files, (caption, shown) = re.findall(r"(?s):caption: ([^\n]+)\n(.*?)```", LAYOUTS[layout])
    table, method = re.fullmatch(r"The table (\w+), as (\S+) reads it", caption).groups()
    write(tmp_path, dict(files))
    specs, findings = {spec.name: spec for spec in find_method(method).tables}, Findings()
    given = tomllib.loads(dict(files).get("study.toml", "")).get("tables", {})
    options = {name: TableOptions(**given.get(name, {})) for name in specs}
    findings.inventory = (searching := Findings()).inventory  # the other tables' absence is no mistake here
    source = find_tables(tmp_path, list(specs.values()), options, searching)[table]
    frame = read_table(source, specs[table], options[table], findings).frame
    assert not findings.lines() and not findings.warnings
    assert (
        pd.read_csv(io.StringIO(frame.to_csv(index=False))).to_dict()
        == pd.read_csv(io.StringIO(shown)).to_dict()
    )


@pytest.mark.parametrize("text", re.findall(r"(?s)```toml\n(.*?)```", PAGE), ids=lambda text: text.split()[0])
def test_each_setting_shown_is_valid(text):
    given = tomllib.loads(text)
    tables = [TableOptions(**options) for options in given.pop("tables", {}).values()]
    settings = Settings(**{name: value for name, value in given.items() if name not in {"format", "method"}})
    assert any(each.model_fields_set for each in (settings, *tables))


def test_every_option_is_listed():
    assert set(TableOptions.model_fields) <= set(re.findall(r"(?m)^\| `(\w+)` \|", PAGE))
