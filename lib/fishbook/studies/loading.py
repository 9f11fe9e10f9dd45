"""Making a study from a folder or from data frames."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from fishbook.errors import InputError, require
from fishbook.studies.assembly import Sources, assemble, checked_options
from fishbook.studies.leftovers import with_leftovers_named
from fishbook.studies.method import Method
from fishbook.studies.methods import METHOD_NAMES, example_folder, find_method
from fishbook.studies.settings import plain_settings
from fishbook.studies.study import Study
from fishbook.tables.findings import Findings
from fishbook.tables.locating import find_tables
from fishbook.tables.settings_file import SETTINGS_FILE, find_settings_file, read_settings_file
from fishbook.tables.sources import Source
from fishbook.tables.wording import listed, quoted, suggestion

FORMAT = 1


def load_study(folder: str | Path) -> Study:
    """Read and check the study in ``folder``, without computing anything or changing any file.

    Raises
    ------
    InputError
        With every mistake that was found, each with its place and its remedy.

    Examples
    --------
    >>> study = load_study(example_folder("stock-reduction"))
    >>> study.settings.biology.max_age
    70
    """
    file = find_settings_file(Path(folder).expanduser())
    given, origin, notes = read_settings_file(file)
    method, findings = _method_of(given, file.name), Findings(file.name)
    findings.notes += notes
    options = checked_options(method, given.pop("tables", {}), findings)
    sources = find_tables(file.parent, method.tables, options, findings)
    study = assemble(method, given, sources, options, findings, file.parent)
    return with_leftovers_named(replace(study, inputs={SETTINGS_FILE: origin, **study.inputs}))


def make_study(
    method: str,
    tables: Mapping[str, pd.DataFrame | str | Path | Sequence[pd.DataFrame | str | Path]],
    *,
    table_options: Mapping[str, Mapping[str, Any]] | None = None,
    **settings: Any,
) -> Study:
    """Make a study from data frames, which are cleaned and checked just as files are.

    Parameters
    ----------
    method
        As in ``study.toml``.
    tables
        A data frame, or the path of a file, for each table, or a list of them to stack. Messages name a
        frame's rows by its index.
    table_options
        What ``[tables.NAME]`` would hold, by table.
    **settings
        As in ``study.toml``, ``keep`` and ``by`` among them. A section is a dictionary, a
        :class:`~fishbook.Biology` or a :class:`~fishbook.LengthWeight`.

    Examples
    --------
    >>> example = example_study("stock-reduction")
    >>> catches = example.tables["catches"]
    >>> study = make_study(
    ...     "stock-reduction",
    ...     {"catches": catches.assign(catch=1.1 * catches["catch"]), "indices": example.tables["indices"]},
    ...     title="A tenth more catch",
    ...     biology=example.settings.biology,
    ...     length_weight={"a": 0.0921, "b": 2.71},
    ... )
    >>> study.title
    'A tenth more catch'
    """
    chosen, findings = find_method(method), Findings()
    options = checked_options(chosen, table_options or {}, findings)
    given = plain_settings(settings)
    if isinstance(given.get("biology"), dict) and "length_weight" in given["biology"]:
        given.setdefault("length_weight", given["biology"].pop("length_weight"))  # a Biology carries its own
    return assemble(chosen, given, _frames(tables, chosen, findings), options, findings)


def example_study(method: str) -> Study:
    """Return the study that ``fishbook new`` copies for ``method``.

    Examples
    --------
    >>> list(example_study("stock-reduction").tables)
    ['catches', 'indices']
    """
    return load_study(example_folder(method))


def _method_of(given: dict[str, Any], file: str) -> Method[Any]:
    """Take the two settings that say how to read the rest. A file that names no format has the first."""
    version = given.pop("format", 1)
    require(
        not isinstance(version, int) or version <= FORMAT,
        f"{file} has format {version}, and this fishbook reads formats up to {FORMAT}. Upgrade fishbook.",
    )
    require(
        str(version) in {"1", "1.0"},
        f"{file} has the unknown format {quoted(version)}. Write format = {FORMAT}.",
    )
    require(
        "method" in given,
        f'{file} names no method. Above the first [section], add method = "..." with one of '
        f"{listed(METHOD_NAMES, last='or')}.",
    )
    try:
        return find_method(given.pop("method"))
    except InputError as error:
        raise InputError(f"{file}, setting method: {error}") from None


def _frames(tables: Any, method: Method[Any], findings: Findings) -> Sources:
    names = [spec.name for spec in method.tables]
    require(isinstance(tables, Mapping), f'Give the tables by name, as in tables={{"{names[0]}": frame}}.')
    sources: dict[str, Source | None] = {spec.name: None for spec in method.tables if spec.required}
    for name, table in tables.items():
        given = list(table) if isinstance(table, list | tuple) and table else [table]
        parts = [Path(part).expanduser() if isinstance(part, str | Path) else part for part in given]
        wrong = [type(part).__name__ for part in parts if not isinstance(part, Path | pd.DataFrame)]
        if name not in names:
            findings.in_table(name, "there is no such table", suggestion(str(name), names))
        elif not wrong:
            sources[name] = parts if len(parts) > 1 else parts[0]
        elif table is not None:
            findings.in_table(
                name, f"this is a {type(table).__name__}", "Give a pandas DataFrame or a file's path"
            )
            sources[name] = None
    for spec in method.tables:
        if spec.required and tables.get(spec.name) is None:
            findings.in_table(spec.name, f"this table is missing ({spec.description.rstrip('.')})", "Add it")
    return sources
