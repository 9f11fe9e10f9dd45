"""Writing the files, without replacing anything but an earlier export."""

from pathlib import Path

from fishbook.errors import require
from fishbook.export.casal2 import casal2_blocks
from fishbook.export.stock_synthesis import stock_synthesis_data
from fishbook.export.text import ascii_only
from fishbook.studies import Study
from fishbook.studies.grouping import file_stems
from fishbook.studies.methods.assessment.building import stock_model
from fishbook.studies.records import RECORD_FORMAT, input_record, versions
from fishbook.studies.results_folder import ResultsFolder

_WRITERS = {"data{}.ss": stock_synthesis_data, "casal2{}.csl2": casal2_blocks}


def export_study(study: Study, folder: str | Path) -> tuple[str, ...]:
    """Write an assessment's data as ``data.ss`` for Stock Synthesis and ``casal2.csl2`` for Casal2.

    Nothing is fitted. A study with ``by`` gets both files for each group. The page "Going on to Stock
    Synthesis or Casal2" says what they hold.

    Returns
    -------
    tuple of str
        What to know before using the files, as whole sentences.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from fishbook.studies import example_study
    >>> with TemporaryDirectory() as folder:
    ...     notes = export_study(example_study("assessment"), folder)
    ...     sorted(file.name for file in Path(folder).iterdir())
    ['casal2.csl2', 'data.ss', 'run.json']
    """
    require(
        study.method == "assessment",
        f"Only an assessment can be exported, and this study's method is {study.method}. A stock reduction "
        'becomes one with method = "assessment".',
    )
    target = ResultsFolder(Path(folder), study.inputs.values())
    require(
        not (target.path / "estimates.csv").exists(),
        f"{target.path} holds a study's results, which the export would replace. Choose another folder.",
    )
    parts = {f"-{stem}": study.groups[group] for group, stem in file_stems(study.groups).items()}
    files, notes = {}, [*study.warnings]
    for ending, part in (parts or {"": study}).items():
        model = stock_model(part.settings, part.tables)
        heading = (
            f"{'Simulated data. ' * part.settings.simulated}{ascii_only(part.title)}. Written by fishbook."
        )
        for name, write in _WRITERS.items():
            lines, remarks = write(model, heading)
            lines[1:1] = [f"# {ascii_only(remark)}" for remark in remarks]
            files[name.format(ending)] = "\n".join([*lines, ""]).encode()
            notes += [*part.warnings, *remarks]
    inputs = {name: input_record(read, target.path) for name, read in study.inputs.items()}
    record = {"format": RECORD_FORMAT, "export": study.method, "inputs": inputs, "versions": versions()}
    return tuple(dict.fromkeys([*notes, *target.replace(files, record)]))
