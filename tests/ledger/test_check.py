import shutil

import pandas as pd
import pytest

from fishbook import InputError, ledger
from fishbook.content import content_path
from fishbook.errors import LedgerError
from fishbook.ledger import check
from fishbook.reproductions import printed, store

REPORT = "roughy-1995"


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Check a copy of the data whose ledger holds Table 18 alone, and return a way to edit that copy."""
    shutil.copytree(content_path("data"), tmp_path / "data")
    for module in (printed, store):
        monkeypatch.setattr(module, "content_path", tmp_path.joinpath)

    def shortened(report):
        whole = ledger.load(report)
        return whole.model_copy(update={"entries": (whole.entry("table-17"), whole.entry("table-18"))})

    monkeypatch.setattr(check, "load", shortened)

    def replace(name, old, new):
        file = tmp_path / "data" / name
        text = file.read_text("utf-8")
        assert old in text
        file.write_text(text.replace(old, new), "utf-8")

    return replace


def test_the_check_passes_and_writes_every_number(edit, tmp_path, capsys):
    assert check.run_check(REPORT, tmp_path / "cells.csv", 1)
    cells = pd.read_csv(tmp_path / "cells.csv")
    assert ",".join(cells.columns) == "report,item,row,column,published,computed,tolerance,status,evidence"
    assert cells["evidence"].value_counts().to_dict() == {"model": 14, "repeat": 7}
    assert cells["status"].value_counts().to_dict() == {"reproduced": 21, "input": 1}
    assert "Unexpected results: 0" in capsys.readouterr().out


def test_a_changed_published_value_fails_the_check(edit, capsys):
    edit(f"published/{REPORT}.toml", "[0.82, 3.77, -4.60]", "[0.82, 3.97, -4.60]")
    assert not check.run_check(REPORT, None, 1)
    assert "published 3.97" in capsys.readouterr().out
    with pytest.raises(LedgerError, match="Table 18"):
        ledger.compare(REPORT, "table-18")


def test_a_changed_model_constant_fails_the_check(edit):
    edit(f"reports/{REPORT}/constants.toml", "natural_mortality = 0.045", "natural_mortality = 0.047")
    assert not check.run_check(REPORT, None, 1)


def test_a_changed_model_constant_fails_the_stock_reduction(edit):
    edit(f"reports/{REPORT}/constants.toml", "sigma_r = 1.1", "sigma_r = 0.3")
    with pytest.raises(LedgerError, match="Table 22"):
        ledger.compare(REPORT, "table-22")


def test_bad_arguments_are_refused_before_any_work(tmp_path):
    with pytest.raises(InputError, match="Choose from mortality-1997"):
        check.run_check("roughy", None, 1)
    with pytest.raises(InputError, match="does not exist"):
        check.run_check(None, tmp_path / "absent" / "cells.csv", 1)


def test_the_seed_reaches_the_calculations():
    first, second = (check.recompute_all(("hoki-2002",), seed)[0]["computed"] for seed in (1, 2))
    assert (first - second).abs().gt(0).sum() == 2  # the c.v.s of the number of tows
