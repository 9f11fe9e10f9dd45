"""Settling which column, if any, holds the numbers of fish. Without one, each row is one fish."""

from dataclasses import replace

from fishbook.tables.findings import Findings
from fishbook.tables.fish_rows import EVEN_AGES, FishRows, may_be_count
from fishbook.tables.headers import Match
from fishbook.tables.options import TableOptions
from fishbook.tables.placing import Placing
from fishbook.tables.serials import without_serial_count
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.vocabulary import RATES
from fishbook.tables.wording import as_toml, column_called, listed, quoted


def with_counts_settled(
    placing: Placing, labels: set[int], spec: TableSpec, options: TableOptions, findings: Findings
) -> Placing:
    """Drop a count that only numbers the rows, and read, refuse or doubt one under another header."""
    count = spec.column("count")
    if count and count in placing.matches and "count" not in options.columns and not placing.grid.pieces:
        placing = without_serial_count(placing, count, spec, findings)
    scales = [column for column in placing.matches if column.kind == "age" or column.name == "length"]
    has_fish = scales and spec.lists_fish and not spec.unique
    if count in placing.matches or not placing.others or not placing.in_order or not has_fish:
        return placing
    rows = FishRows(placing, spec, scales)
    suspects = [n for n in placing.others if n not in labels and rows.may_be_counts(n)]
    sign, likely = rows.sign_of_tally(suspects) if suspects else ("", [])
    headers = placing.grid.headers
    named = [n for n in suspects if may_be_count(headers[n])] or [
        n
        for n in likely
        if sign == EVEN_AGES and RATES.are_in(headers[n]) and (rows.numbers(n) % 1 > 0).any()
    ]
    if count and sign and (len(named) == 1 or (not named and rows.are_parts(likely))):
        return _with_counts(placing, count, named or likely, sign, spec, findings)
    doubted = [headers[n] for n in named or likely]
    under = f"under [tables.{spec.name}]"
    mapping = f"columns.count = {as_toml(doubted if len(doubted) > 1 else ''.join(doubted))} {under}"
    ignore = f"If each row is one fish, set ignore = {as_toml(doubted)} {'there' if count else under}"
    shown = listed([*map(column_called, doubted)], most=4, last="or")
    if count and named:
        cause = f"there is no column count, but {shown} may hold numbers of fish"
        findings.in_table(spec.name, cause, f"If so, rename it count or set {mapping}. {ignore}")
        return replace(placing, in_order=False)
    if not sign:
        return placing
    mend = f"name their column count, or set {mapping}" if count else "give each fish its own row"
    findings.warn(
        spec.name,
        f"each row was taken as one fish, yet {sign}, as in a table of counts. If {shown} holds numbers "
        f"of fish, the results are wrong ({rows.effect(likely[0])}): {mend}. {ignore}",
    )
    return replace(placing, others=[n for n in placing.others if n not in likely])


def _with_counts(
    placing: Placing, count: Column, positions: list[int], sign: str, spec: TableSpec, findings: Findings
) -> Placing:
    headers = [placing.grid.headers[n] for n in positions]
    if len(positions) == 1:
        findings.note(spec.name, f"{quoted(headers[0])} was read as the number of fish, because {sign}")
    else:
        findings.warn(
            spec.name,
            f"{listed([*map(quoted, headers)])} were added up as numbers of fish, because {sign}. Confirm "
            "that "
            f"with columns.count = {as_toml(headers)} under [tables.{spec.name}], without any that is not",
        )
    matches = placing.matches | {count: [Match(0, n, "") for n in positions]}
    return replace(placing, matches=matches, others=[n for n in placing.others if n not in positions])
