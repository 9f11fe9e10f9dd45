"""Noticing that an index is really several, told apart by a column that was not read."""

import json

import numpy as np
import pandas as pd
from scipy import special

from fishbook.formatting import number
from fishbook.tables.findings import Findings
from fishbook.tables.spec import TableSpec
from fishbook.tables.wording import listed, quoted

_CERTAIN_STEP, _CERTAIN_CHANCE = 1.3, 0.004
_DOUBTFUL_CHANCE = 0.02
_YEARLY_WANDER = (0.05, 0.1, 0.2, 0.4)


def check_unnamed_series(
    spec: TableSpec, frame: pd.DataFrame, header: str, labels: pd.Series, findings: Findings
) -> bool:
    """Say whether ``labels`` part a table of indices into series on different scales, and record it if so."""
    if "series" not in spec.unique or not {"year", "value", "cv"} <= set(frame):
        return False
    rows = frame.assign(label=labels.to_numpy()).dropna(subset=["label", "cv"]).sort_values("year")
    parts = rows.groupby(
        [rows.get(name, pd.Series(0, rows.index)) for name in ("series", "kind")], dropna=False
    )
    steps = [_step(part) for _, part in parts if part["label"].nunique() > 1]
    chance, factor = min(steps, default=(1.0, 1.0))
    if chance > _DOUBTFUL_CHANCE:
        return False
    name = json.dumps(header, ensure_ascii=False)
    series = f"[{json.dumps(findings.header(spec.name, 'series'))}, {name}]" if "series" in frame else name
    names = listed([*map(quoted, rows["label"].unique())])
    cause = (
        f"the column {quoted(header)} parts the index into {names}, whose values differ {number(factor, 2)}"
        "-fold from one to the next. As one series, that would be taken for a change in the stock"
    )
    remedy = (
        f"If each has a scale of its own, put columns.series = {series} under [tables.{spec.name}]. If they "
        f"share one, put ignore = [{name}] there"
    )
    if chance < _CERTAIN_CHANCE and factor > _CERTAIN_STEP:
        findings.in_table(spec.name, cause, remedy)
    else:
        findings.warn(spec.name, f"{cause}. {remedy}")
    return True


def _step(rows: pd.DataFrame) -> tuple[float, float]:
    """Test for a step between the labels, beyond the index's own trend and wandering. Return its size too."""
    years, logs = rows["year"].to_numpy(float), np.log(rows["value"].to_numpy(float))
    codes, noise = pd.factorize(rows["label"])[0], np.log1p(np.square(rows["cv"].to_numpy(float)))
    since = years - years[0]
    design = np.column_stack([np.eye(codes.max() + 1)[codes], since])
    fits = []
    for wander in _YEARLY_WANDER:  # the stock's own walk, at whichever pace explains the index best
        root = np.linalg.cholesky(np.diag(noise) + wander**2 * np.minimum.outer(since, since))
        terms, values = np.linalg.solve(root, design), np.linalg.solve(root, logs)
        pooled = np.column_stack([terms[:, :-1].sum(axis=1), terms[:, -1]])
        levels, one = np.linalg.lstsq(terms, values)[0], np.linalg.lstsq(pooled, values)[0]
        misfit, pooled_misfit = np.sum((values - terms @ levels) ** 2), np.sum((values - pooled @ one) ** 2)
        # Scatter beyond the c.v.s is no sign of a step.
        scatter = max(misfit / max(len(rows) - len(levels), 1), 1)
        chance = special.chdtrc(codes.max(), max(pooled_misfit - misfit, 0) / scatter)
        fits.append((misfit + 2 * np.log(np.diag(root)).sum(), chance, np.exp(np.ptp(levels[:-1]))))
    _, chance, factor = min(fits)
    return float(chance), float(factor)
