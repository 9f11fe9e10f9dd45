"""What ``fishbook new`` and ``fishbook run`` do and say."""

import sys
from pathlib import Path

from typer import echo

from fishbook.formatting import text_table
from fishbook.studies import Study, example_study, load_study
from fishbook.studies.methods import find_method
from fishbook.studies.results_folder import ResultsFolder
from fishbook.studies.study import save_with
from fishbook.tables.wording import listed, printable


def start_study(method: str, folder: Path) -> None:
    """Copy a method's example to ``folder``, and say what to do next."""
    from fishbook.report.new_study import new_study

    names = new_study(method, folder)
    echo(f"Made {folder}, with {listed(names, most=len(names))}.")
    echo("Put your own tables in place of the example's, and your own title and settings in study.toml.")
    if example_study(method).settings.simulated:
        echo("The example's data are simulated. For real data, delete `simulated = true` from study.toml.")
    typed = f'"{folder}"' if " " in str(folder) else folder
    echo(f"Then: fishbook run {typed}")


def run_study(folder: Path, out: Path | None, *, with_report: bool, use_own_notebook: bool | None) -> None:
    """Check everything, run the study in ``folder``, and only then replace the earlier results."""
    study = load_study(folder)
    folder = folder if folder.is_dir() else folder.parent
    results = ResultsFolder(out or folder / "results", study.inputs.values())
    results.check_room(f"{stem}.csv" for stem in ("estimates", *find_method(study.method).outputs))
    if with_report:
        notices = _save_with_report(study, folder, results, use_own_notebook)
    else:
        notices = save_with(study, results, {})
        notices.append(f"The tables are in {results.path}")
    _show(study)
    echo("\n".join(["", *filter(None, notices)]))


def _save_with_report(study: Study, folder: Path, results: ResultsFolder, use_own: bool | None) -> list[str]:
    from fishbook.report.notebooks import choose_notebook
    from fishbook.report.saving import EXECUTED_NOTEBOOK, REPORT, report_files

    results.check_room([REPORT, EXECUTED_NOTEBOOK])
    choice = choose_notebook(folder, use_own)
    study.run()
    if sys.stderr.isatty():
        echo("Drawing the figures and writing the report...", err=True)
    kept = save_with(study, results, report_files(study, choice.notebook))
    return [
        choice.notice,
        *kept,
        f"The report is {results.path / REPORT}, with its tables and figures beside it.",
    ]


def _show(study: Study) -> None:
    heading = study.title + (" (simulated data)" if study.settings.simulated else "")
    lines = [heading, "", *text_table(study.results.estimates).splitlines()]
    remarks = [
        *(f"Warning: {text}" for text in study.results.warnings),
        *(f"Note: {text}" for text in study.results.notes),
    ]
    echo("\n".join(map(printable, [*lines, "", *remarks] if remarks else lines)))


def export_data(folder: Path, out: Path | None) -> None:
    """Write the data of the assessment in ``folder`` for other programs, and say what to know of them."""
    from fishbook.export import export_study

    study = load_study(folder)
    out = out or (folder if folder.is_dir() else folder.parent) / "export"
    for note in export_study(study, out):
        echo(printable(f"Note: {note}"))
    echo(f"The Stock Synthesis data file (.ss) and the Casal2 blocks (.csl2) are in {out}")
    echo("They follow each program's manual, and have not been tried in either program.")
