import json
import os
import re
import signal
import subprocess
import sys
from hashlib import sha256

import nbformat
import pytest

from fishbook import cli, load_study
from fishbook.cli.workers import workers
from fishbook.resampling import spread
from fishbook.studies.methods import METHOD_NAMES
from fishbook.studies.records import result_files
from tests.studies.examples import contents, copy_example, edit

TITLE = "<script>alert(1)</script> $1 & *more*"


@pytest.fixture
def fishbook(monkeypatch, capsys):
    """Run the command in this process, and return its exit status and all that it printed."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["fishbook", *map(str, arguments)])
        handler = signal.getsignal(signal.SIGTERM)
        with pytest.raises(SystemExit) as ended:
            cli.main()
        signal.signal(signal.SIGTERM, handler)
        return ended.value.code, "".join(capsys.readouterr())

    return run


@pytest.fixture
def folder(tmp_path):
    return copy_example("mortality", tmp_path)


def write_notebook(folder, *sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "analysis.ipynb")


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "fishbook", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert all(name in done.stdout for name in ("new", "run", "check", "build", "sources"))
    assert not re.search(r"\| +(numpy|pandas|pydantic|joblib)$", done.stderr, re.MULTILINE)


def test_the_help_names_every_method(fishbook):
    status, printed = fishbook("new", "--help")
    words = re.findall(r"[\w-]+", re.sub(r"-\n +", "-", printed))
    assert status == 0 and set(METHOD_NAMES) <= set(words)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["new", "mortalty", "study"], "Did you mean mortality?"),
        (["run", "absent"], "There is no folder absent"),
        (["run", ".", "--jobs", "0"], "--jobs takes 1 or more"),
        (["run", ".", "--scheduler", "tcp://127.0.0.1:8786"], "needs Dask, which is not installed"),
    ],
)
def test_bad_input_exits_with_one_plain_message(fishbook, arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, printed = fishbook(*arguments)
    assert (status, printed.count("\n")) == (2, 1)
    assert message in printed
    assert not contents(tmp_path)


@pytest.mark.parametrize(("passed", "status"), [(True, 0), (False, 1)])
def test_check_exits_by_its_verdict(fishbook, monkeypatch, passed, status):
    calls = []
    monkeypatch.setattr("fishbook.ledger.check.run_check", lambda *given: calls.append(given) or passed)
    assert fishbook("check", "tuna-2005")[0] == status
    assert calls == [("tuna-2005", None, 1)]


def test_a_run_writes_a_report_that_stands_alone(fishbook, folder):
    edit(folder / "study.toml", 'title = "', f'title = "{TITLE}')
    (folder / "pandas.py").write_text("raise SystemExit('code from the folder ran')")
    write_notebook(folder, "raise SystemExit('the notebook ran')")
    before = contents(folder)
    status, printed = fishbook("run", folder)
    assert status == 0, printed
    assert "--own-notebook" in printed
    assert contents(folder).items() >= before.items()

    results = contents(folder / "results")
    record = json.loads(results.pop("run.json"))
    assert record["files"] == {name: sha256(content).hexdigest() for name, content in results.items()}
    assert record["inputs"]["ages"]["sha256"] == sha256(before["ages.csv"]).hexdigest()
    assert (record["format"], record["seed"]) == (1, 1)
    page = results["report.html"].decode()
    assert page.count("<figure>") == sum(name.startswith("figures/") for name in results) > 0
    assert "<h1>&lt;script&gt;alert(1)&lt;/script&gt; $1 &amp; *more*" in page
    assert not re.search(r'<script|<link|src="(?!data:)|url\(', page)
    assert page.count("<h1>") == 1

    assert fishbook("run", folder, "--no-report")[0] == 0
    tables = {name: content for name, content in results.items() if name.endswith((".csv", ".toml"))}
    assert set(contents(folder / "results")) == {*tables, "run.json"}
    assert contents(folder / "results").items() >= tables.items()


def test_a_notebook_that_fails_leaves_the_earlier_results(fishbook, folder):
    fishbook("run", folder, "--no-report")
    before = contents(folder / "results")
    edit(folder / "study.toml", "seed = 1", "seed = 2")
    handed_over = "study = current_study('mortality')\nassert study.run() is study.run()"
    write_notebook(folder, f"from fishbook.studies import current_study\n{handed_over}", "1 / 0")
    status, printed = fishbook("run", folder, "--own-notebook")
    assert status == 2
    assert "cell 2 (1 / 0) raised ZeroDivisionError" in printed
    assert contents(folder / "results") == before


@pytest.mark.skipif(sys.platform == "win32", reason="signals cannot be sent to another process")
def test_ctrl_c_during_the_report_writes_nothing(fishbook, folder):
    write_notebook(folder, f"import os, time\nos.kill({os.getpid()}, {int(signal.SIGINT)})\ntime.sleep(60)")
    status, printed = fishbook("run", folder, "--own-notebook")
    assert status == 130 or (status == 2 and "it was stopped" in printed)  # whichever nbclient sees first
    assert "Traceback" not in printed
    assert not (folder / "results").exists()


def test_workers_do_not_change_the_results(folder):
    distributed = pytest.importorskip("distributed")
    study = load_study(folder)

    def tables(*choice):
        with workers(*choice):
            study.run()
        return result_files(study.results)

    alone = tables(1)
    assert tables(2) == alone
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        assert tables(None, cluster.scheduler_address) == alone
        with workers(None, cluster.scheduler_address):
            places = spread(lambda _: distributed.get_worker().address, [1, 2], label="places")
        assert all(place.startswith("tcp://127.0.0.1") for place in places)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_on_a_terminal_only(is_terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with workers(None):
        spread(abs, [1, -2], label="Bootstrap")
    assert ("Bootstrap" in capsys.readouterr().err) == is_terminal
