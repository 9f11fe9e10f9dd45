"""Executing a study's notebook, and saving everything that comes of it."""

import base64
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode

from fishbook.book.execution import Kernel
from fishbook.errors import InputError
from fishbook.report.comparison import comparison_notebook
from fishbook.report.notebooks import own_notebook, standard_notebook
from fishbook.report.page import report_page
from fishbook.studies.current import hand_over
from fishbook.studies.grouping import file_stems, group_name
from fishbook.studies.results_folder import FIGURES, ResultsFolder
from fishbook.studies.study import Study, save_with

REPORT, EXECUTED_NOTEBOOK = "report.html", "report.ipynb"
MOST_GROUP_REPORTS = 24


def save_report(study: Study, folder: str | Path, *, notebook: str | Path | None = None) -> Path:
    """Write all that ``fishbook run`` does, and return the path of ``report.html``.

    Parameters
    ----------
    study
        Its latest results are reported. It is run first if it has none.
    folder
        Earlier results here are replaced once the new ones are complete. Other files are left alone.
    notebook
        A notebook to run, in its own folder, instead of the method's standard one.

    Examples
    --------
    >>> from fishbook.studies import example_study
    >>> save_report(example_study("stock-reduction"), "results").name  # doctest: +SKIP
    'report.html'
    """
    results = ResultsFolder(Path(folder), study.inputs.values())
    results.check_room([REPORT, EXECUTED_NOTEBOOK])
    save_with(study, results, report_files(study, Path(notebook) if notebook else None))
    return results.path / REPORT


def report_files(study: Study, own: Path | None) -> dict[str, bytes]:
    """Return the figures, executed notebooks and reports, by the names of their files.

    With ``by``, the report compares the groups, and leads to one for each unless they are very many.
    """
    groups = study.results.groups
    stems = file_stems(groups) if len(groups) <= MOST_GROUP_REPORTS else {}
    own_name = own.name if own else ""
    with TemporaryDirectory(prefix="fishbook-", ignore_cleanup_errors=True) as folder:
        scratch = Path(folder)
        # A kernel imports from its working directory, so the standard notebook stays out of the study's.
        with Kernel(own.parent if own else scratch, hand_over(study, scratch)) as kernel:
            if not groups:
                executed = _executed(kernel, study.method, own)
                return _files(executed, report_page(study, executed, own_name), "")
            executed = kernel.execute(comparison_notebook(study.method))
            links = {f"report-{stem}.html": group_name(study.settings.by, g) for g, stem in stems.items()}
            files = _files(executed, report_page(study, executed, links=links), "")
            for group, stem in stems.items():
                hand_over(part := study.groups[group], scratch)
                executed = _executed(kernel, study.method, own)
                files |= _files(executed, report_page(part, executed, own_name, whole=REPORT), f"-{stem}")
            return files


def _files(executed: NotebookNode, page: str, ending: str) -> dict[str, bytes]:
    files = {
        **figure_files(executed),
        EXECUTED_NOTEBOOK: f"{nbformat.writes(executed)}\n".encode(),
        REPORT: page.encode(),
    }
    return {re.sub(r"(?=\.\w+$)", ending, name): content for name, content in files.items()}


def figure_files(notebook: NotebookNode) -> dict[str, bytes]:
    """Return each picture in ``notebook`` under a file name that is safe and its own."""
    files: dict[str, bytes] = {}
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        if picture := output.get("data", {}).get("image/png"):
            given = str(output.metadata.get("fishbook", {}).get("name", ""))
            stem = re.sub(r"[^a-z0-9_]+", "-", given.lower())[:80].strip("-") or "figure"
            stem += (
                "-figure" if re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem) else ""
            )  # Windows' devices
            names = (f"{FIGURES}/{stem}{f'-{n}' if n > 1 else ''}.png" for n in range(1, len(files) + 2))
            files[next(name for name in names if name not in files)] = base64.b64decode(picture)
    return files


def _executed(kernel: Kernel, method: str, own: Path | None) -> NotebookNode:
    notebook = own_notebook(own) if own else standard_notebook(method)
    try:
        return kernel.execute(notebook)
    except CellExecutionError as error:
        cause = f"{_failed_cell(notebook)} raised {error.ename}: {error.evalue}"
    except DeadKernelError:
        cause = "it was stopped, or ran out of memory"
    remedy = "Correct it, or run with --standard-notebook" if own else "--no-report gives the tables alone"
    name = own.name if own else "The report's notebook"
    raise InputError(f"{name} did not finish, so nothing was written: {cause.rstrip('.')}. {remedy}.")


def _failed_cell(notebook: NotebookNode) -> str:
    for position, cell in enumerate(notebook.cells, start=1):
        if any(output.output_type == "error" for output in cell.get("outputs", ())):
            return f"cell {position} ({cell.source.strip().splitlines()[0]})"
    return "a cell"
