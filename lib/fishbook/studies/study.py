"""A method together with settings and tables that have passed every check."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from html import escape
from pathlib import Path
from types import MappingProxyType
from typing import Any

import pandas as pd

from fishbook.errors import InputError
from fishbook.formatting import html_table, text_table
from fishbook.studies.grouping import combined, left_out
from fishbook.studies.method import StudyResults, Tables
from fishbook.studies.methods import find_method
from fishbook.studies.records import input_record, result_files, run_record
from fishbook.studies.results_folder import ResultsFolder
from fishbook.tables.sources import Input


@dataclass(eq=False, repr=False, kw_only=True)
class Study:
    """An analysis that is ready to run. Get one from :func:`load_study` or :func:`make_study`.

    Attributes
    ----------
    method
        The method's name, as in ``study.toml``.
    settings
        Every setting, defaults included, as in ``study.settings.biology.steepness``. They cannot be changed.
    notes
        The rows that were left out and whatever the reader assumed, as whole sentences.
    inputs
        Where the settings and each table came from, with their SHA-256 digests.
    groups
        With ``by``, the study of each group that passed the checks, by labels such as ``("Erie", "2021")``.

    Examples
    --------
    >>> from fishbook.studies import example_study
    >>> study = example_study("stock-reduction")
    >>> study.method, list(study.tables)
    ('stock-reduction', ['catches', 'indices'])
    """

    method: str
    settings: Any
    notes: tuple[str, ...]
    inputs: Mapping[str, Input]
    groups: Mapping[tuple[str, ...], "Study"] = field(default_factory=dict)
    _tables: Tables
    _upstream: Mapping[str, Any] = field(default_factory=dict)
    _warnings: tuple[str, ...] = ()
    _latest: StudyResults | None = None

    @property
    def tables(self) -> Tables:
        """Copies of the clean tables, by name. Each index holds the row numbers of the table's file."""
        return MappingProxyType({name: frame.copy(deep=False) for name, frame in self._tables.items()})

    @property
    def warnings(self) -> tuple[str, ...]:
        """The doubts about the inputs, which are known before any run. The results repeat them."""
        return self._warnings

    @property
    def title(self) -> str:
        """The ``title`` setting, or else one made from the method's name."""
        return str(self.settings.title) or f"{self.method.capitalize()} study"

    @property
    def results(self) -> StudyResults:
        """The results of the latest run. The study is run first if there was none."""
        return self._latest or self.run()

    def run(self) -> StudyResults:
        """Run the analysis. The same inputs and seed give the same results, on any number of workers."""
        if self.groups:
            results = self._run_groups()
        else:
            results = find_method(self.method).analyse(self.settings, dict(self.tables))
        self._latest = replace(
            results, warnings=(*self._warnings, *results.warnings), notes=(*self.notes, *results.notes)
        )
        return self._latest

    def _run_groups(self) -> StudyResults:
        done, failures = {}, []
        for group, study in self.groups.items():
            try:
                done[group] = study.run()
            except InputError as error:
                failures.append(left_out(self.settings.by, group, error))
        if not done:
            raise InputError("\n- ".join(["No group can be analysed.", *failures[:5]]))
        results = combined(self.settings.by, done)
        return replace(results, warnings=(*failures, *results.warnings))

    def save(self, folder: str | Path) -> None:
        """Write the tables of :attr:`results` and ``run.json`` to ``folder``.

        Earlier results there are replaced once the new ones are complete, and other files are left alone.
        :func:`fishbook.report.save_report` writes the figures and the report as well.
        """
        save_with(self, ResultsFolder(Path(folder), self.inputs.values()), {})

    def summary(self) -> pd.DataFrame:
        """Return a row on each table: its source, its size and the columns that were read."""
        rows = [
            (name, self.inputs[name].source, len(frame), ", ".join(frame.columns))
            for name, frame in self._tables.items()
        ]
        return pd.DataFrame(rows, columns=["table", "source", "rows", "columns"])

    def _caption(self) -> str:
        return f"{'Simulated data. ' if self.settings.simulated else ''}{self.title} ({self.method})"

    def __repr__(self) -> str:
        return "\n".join([self._caption(), text_table(self.summary()), *self.notes])

    def _repr_html_(self) -> str:
        notes = (f'\n<p class="tex2jax_ignore">{escape(note)}</p>' for note in self.notes)
        return html_table(self.summary(), self._caption()) + "".join(notes)


def save_with(study: Study, folder: ResultsFolder, more: Mapping[str, bytes]) -> list[str]:
    """Save the latest results of ``study`` with ``more`` files, and return what the user should know."""
    inputs = {
        name: input_record(read, folder.path) | ({"from": run} if (run := study._upstream.get(name)) else {})
        for name, read in study.inputs.items()
    }
    files = result_files(study.results, simulated=study.settings.simulated)
    return folder.replace({**files, **more}, run_record(study.method, study.settings, inputs, study.results))
