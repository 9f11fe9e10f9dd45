"""Checking a study's settings and tables together, so that every mistake is reported at once."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from fishbook.errors import InputError
from fishbook.studies.grouping import group_name, left_out
from fishbook.studies.including import with_included
from fishbook.studies.linking import with_clusters_joined
from fishbook.studies.method import Method
from fishbook.studies.pooling import check_pooling
from fishbook.studies.selection import Group, Rows, Selector
from fishbook.studies.settings import usable_part, validated
from fishbook.studies.study import Study
from fishbook.studies.upstream import check_upstream
from fishbook.tables.findings import Findings
from fishbook.tables.options import TableOptions
from fishbook.tables.reader import OpenTable, Table, open_table
from fishbook.tables.sources import Input, Source
from fishbook.tables.wording import quoted, suggestion

Sources = Mapping[str, Source | None]
"""Where each table is. None stands for one that should be there and is not, which has been reported."""


def checked_options(method: Method[Any], given: Any, findings: Findings) -> dict[str, TableOptions | None]:
    """Return the options of each of the method's tables, or None where they are wrong."""
    specs = {spec.name: spec for spec in method.tables}
    options: dict[str, TableOptions | None] = dict.fromkeys(specs, TableOptions())
    if not isinstance(given, Mapping):
        findings.in_setting(
            "tables", "this is a section, not one value", f"Write [tables.{method.tables[0].name}]"
        )
        return options
    for name, table in given.items():
        if name not in specs:
            findings.in_setting(
                f"tables.{name}", "there is no such table", suggestion(str(name), list(specs))
            )
            continue
        table = {"file": table} if isinstance(table, str) else table
        options[name] = chosen = validated(TableOptions, table, findings, f"tables.{name}.")
        columns = [column.name for column in specs[name].columns]
        for option in ("columns", "units", "codes") if chosen else ():
            for column, value in getattr(chosen, option).items():
                if column not in columns and not (option == "codes" and specs[name].other_columns):
                    turned = option == "columns" and value[0] in columns
                    remedy = (
                        f"Turn it round: {value[0]} = {quoted(column)}"
                        if turned
                        else suggestion(column, columns)
                    )
                    findings.in_setting(f"tables.{name}.{option}.{column}", "there is no such column", remedy)
    return options


def assemble(
    method: Method[Any],
    given: Mapping[str, Any],
    sources: Sources,
    options: Mapping[str, TableOptions | None],
    findings: Findings,
    folder: Path = Path(),
) -> Study:
    """Return the study, or raise one :class:`InputError` with all that ``findings`` then holds."""
    given, inputs = with_included(given, method.settings, folder, findings)
    valid = validated(method.settings, given, findings)
    settings = valid or usable_part(method.settings, given)
    opened, selected = {}, [*getattr(settings, "keep", ()), *getattr(settings, "by", ())]
    for spec in method.tables:
        source, chosen = sources.get(spec.name), options[spec.name]
        if source is not None and chosen and (table := open_table(source, spec, chosen, findings, selected)):
            opened[spec.name] = table
            inputs |= _numbered(spec.name, table.origins)
    if not (hasattr(settings, "keep") and hasattr(settings, "by")):
        findings.raise_mistakes()  # with the wrong rows, the tables' mistakes would be false ones
    is_whole = opened.keys() == sources.keys() and all(table.in_order for table in opened.values())
    selector, sound = Selector(opened, findings), len(findings.lines())
    if is_whole:
        selector.keep(settings.keep)
    groups = selector.groups(settings.by) if is_whole and settings.by else []
    if (settings.keep and (not is_whole or len(findings.lines()) > sound)) or settings.by:
        findings.raise_mistakes()
    upstream = check_upstream(inputs, getattr(settings, "simulated", False), findings)
    parts = _Parts(method, opened, inputs, is_whole, bool(valid))
    if settings.by:
        study = parts.grouped(settings, selector, groups, findings)
    else:
        study = parts.single(settings, selector.rows, findings)
    return replace(study, _upstream=upstream)


def _numbered(table: str, origins: tuple[Input, ...]) -> dict[str, Input]:
    return {table if number == 1 else f"{table} {number}": read for number, read in enumerate(origins, 1)}


@dataclass(frozen=True)
class _Parts:
    """The open tables, from which a study is made of some rows. ``is_whole`` says that none is missing."""

    method: Method[Any]
    opened: Mapping[str, OpenTable]
    inputs: Mapping[str, Input]
    is_whole: bool
    has_valid_settings: bool

    def single(self, settings: Any, rows: Rows, findings: Findings) -> Study:
        tables = {name: self._read(name, settings, rows, findings) for name in self._held(rows, findings)}
        read = {name: table for name, table in tables.items() if table}
        frames = {name: table.frame for name, table in read.items()}
        if self.is_whole and read.keys() == tables.keys():
            frames = with_clusters_joined(self.method.tables, frames, findings)
            self._check_together(settings, frames, findings)
        findings.raise_mistakes()
        ignored = [header for table in self.opened.values() for header in table.options.ignore]
        unread = {name: table.unread for name, table in read.items()}
        check_pooling(self.method, settings, frames, unread, ignored, findings)
        findings.raise_mistakes()
        return self._study(settings, frames, findings)

    def grouped(self, settings: Any, selector: Selector, groups: list[Group], findings: Findings) -> Study:
        studies, failures = {}, []
        for group in groups:
            own = {column: (label,) for column, label in zip(settings.by, group, strict=True)}
            title = ": ".join(filter(None, [settings.title, group_name(settings.by, group)]))
            alone = settings.model_copy(update={"keep": settings.keep | own, "by": (), "title": title})
            try:
                studies[group] = self.single(alone, selector.narrowed(own), findings.fresh())
            except InputError as error:
                failures.append((group, str(error)))
        if not studies and len({cause for _, cause in failures}) == 1:
            raise InputError(failures[0][1])
        causes = [left_out(settings.by, *failure) for failure in failures]
        if not studies:
            raise InputError("\n- ".join(["No group can be analysed.", *causes[:5]]))
        findings.warnings += causes
        frames = {
            name: pd.concat(found).loc[lambda rows: ~rows.index.duplicated()].sort_index()
            for name in self.opened
            if (found := [study.tables[name] for study in studies.values() if name in study.tables])
        }
        return replace(self._study(settings, frames, findings), groups=studies)

    def _study(self, settings: Any, frames: Mapping[str, pd.DataFrame], findings: Findings) -> Study:
        return Study(
            method=self.method.name,
            settings=settings,
            notes=tuple(findings.notes),
            inputs=self.inputs,
            _tables=frames,
            _warnings=tuple(findings.warnings),
        )

    def _held(self, rows: Rows, findings: Findings) -> list[str]:
        """Return the tables that the study has. One that it can do without may have had no row chosen."""
        held = []
        for name, table in self.opened.items():
            if rows[name].any() or table.spec.required:
                held.append(name)
            else:
                findings.warn(name, "no row is among those chosen, so the study went without this table")
        return held

    def _read(self, name: str, settings: Any, rows: Rows, findings: Findings) -> Table | None:
        table = self.opened[name]
        if not rows[name].any():
            findings.in_table(name, "no row is among those chosen", "Spell the labels alike in every table")
        # A table's further columns are all the method's to use, whatever else they are for.
        return table.read(findings, rows[name], () if table.spec.other_columns else settings.keep)

    def _check_together(self, settings: Any, frames: dict[str, pd.DataFrame], findings: Findings) -> None:
        copies = {name: frame.copy(deep=False) for name, frame in frames.items()}
        is_sound = not findings.lines()
        try:
            self.method.check(settings, copies, findings)
        except InputError as error:
            if self.has_valid_settings:
                findings.in_setting("", str(error), "")
        except Exception:
            # The checks go on until one needs a setting or a row that is wrong, which has been reported.
            if is_sound:
                raise
