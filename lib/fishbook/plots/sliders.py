"""Vega-Lite charts whose sliders pick rows from a table, so that no model is written a second time."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from fishbook.errors import require
from fishbook.plots.style import BLUE, COLOURS, INK, RED

Mark = Literal["line", "bar", "area"]
Spec = dict[str, Any]

_MARKS: dict[str, Spec] = {
    "line": {"strokeWidth": 2.5},
    "bar": {"opacity": 0.75},
    "area": {"opacity": 0.5, "line": True},
}
_TEXT = {"labelFontSize": 12, "titleFontSize": 13, "titleFontWeight": "normal", "titleColor": INK}
_LOOK = {
    "background": "white",
    "padding": 10,
    "view": {"stroke": None},
    "axis": {**_TEXT, "gridColor": "#EEEEEE", "labelOverlap": True, "labelSeparation": 6},
    "legend": {**_TEXT, "orient": "top", "columns": 2, "labelLimit": 200},
    "mark": {"color": BLUE},
    "range": {"category": list(COLOURS)},
    "title": {"anchor": "start", "fontSize": 13, "subtitleColor": RED, "subtitleFontWeight": "bold"},
}
# Years take no separator, and larger numbers take a thin gap, as in the book's tables.
_TICKS = "abs(datum.value) < 1e4 ? format(datum.value, '~r') : replace(format(datum.value, ',~r'), /,/g, ' ')"


def slider_chart(
    frame: pd.DataFrame,
    *,
    x: str,
    y: str,
    sliders: Sequence[str],
    colour: str | None,
    mark: Mark,
    start: Mapping[str, Any],
    alt: str,
    stamp: str,
) -> Spec:
    """Return the chart's specification. See :func:`fishbook.notebook.slider` for the arguments."""
    keys = [*sliders, x, *([colour] if colour else [])]
    absent = [name for name in (*keys, y) if name not in frame]
    require(not absent, f"The table has no column {absent}. It has {list(frame.columns)}.")
    require(mark in _MARKS, f"mark must be one of {list(_MARKS)}, not {mark!r}.")
    require(set(start) <= set(sliders), f"start may name only the sliders, which are {list(sliders)}.")
    require(not frame.duplicated(keys).any(), f"The table has more than one row for some values of {keys}.")
    grids = {name: _grid(frame[name]) for name in sliders}
    require(
        len(frame[list(sliders)].drop_duplicates()) == np.prod([len(grid) for grid in grids.values()]),
        "The table needs rows for every combination of the sliders' values.",
    )

    rows = pd.DataFrame({"x": frame[x], "y": frame[y].replace([np.inf, -np.inf], np.nan)})
    encoding = {"x": _axis("x", rows["x"], x, mark), "y": _axis("y", rows["y"], y, mark)}
    if colour:
        groups = frame[colour].astype(str)
        rows["c"] = pd.factorize(groups)[0]
        names = list(groups.unique())
        encoding["color"] = {"field": "group", "type": "nominal", "title": colour, "scale": {"domain": names}}
    controls, filters, readings = [], [], []
    for i, (name, grid) in enumerate(grids.items()):
        rows[f"s{i}"] = grid.get_indexer(frame[name])
        control, position = _control(f"slider{i}", name, grid, start.get(name))
        controls.append(control)
        filters.append({"filter": f"datum.s{i} == {position}"})
        readings.append(f"{json.dumps([f'{name}: {_written(value)}' for value in grid])}[{position}]")
    naming = [{"calculate": f"{json.dumps(names)}[datum.c]", "as": "group"}] if colour else []
    numeric = rows.select_dtypes("number")
    text = rows.assign(y=rows["y"].map(_rounded)).to_csv(
        index=False, float_format="%.7g", lineterminator="\n"
    )
    return {
        "description": alt,
        "title": {"text": {"expr": f"[{', '.join(readings)}]"}, "subtitle": stamp},
        "width": 600,
        "height": 340,
        "autosize": {"type": "fit", "contains": "padding"},
        # As text, the table is one line of a stored notebook. As records it would be thousands.
        "data": {"values": text, "format": {"type": "csv", "parse": dict.fromkeys(numeric, "number")}},
        "params": controls,
        "transform": [*filters, *naming],
        "mark": {"type": mark, "clip": True, "aria": False, **_MARKS[mark]},
        "encoding": encoding,
        "config": _LOOK,
        "usermeta": {
            "sliders": [{"name": name, "values": list(map(_written, grid))} for name, grid in grids.items()]
        },
    }


def _rounded(value: float) -> float:
    """Keep what a chart can show. The last digits differ between processors, and are dropped first."""
    return 0.0 if abs(value) < 1e-12 else float(f"{float(f'{value:.10g}'):.4g}")


def _written(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _grid(values: pd.Series) -> pd.Index:
    grid = pd.Index(values.unique())
    require(len(grid) > 1, f"A slider needs two values or more, and {values.name!r} has {len(grid)}.")
    return grid.sort_values() if pd.api.types.is_numeric_dtype(grid) else grid


def _control(signal: str, name: str, grid: pd.Index, start: Any) -> tuple[Spec, str]:
    """Return a slider, and the expression for its position in ``grid``."""
    is_numeric = pd.api.types.is_any_real_numeric_dtype(grid)
    if start is None:
        first = (len(grid) - 1) // 2
    else:
        first = int(np.abs(grid - start).argmin()) if is_numeric else grid.get_loc(start)
    if is_numeric and np.allclose(np.diff(grid), grid[1] - grid[0], atol=0):
        low, high, step, value = (
            float(f"{number:.10g}") for number in (grid[0], grid[-1], grid[1] - grid[0], grid[first])
        )
    else:  # a slider moves in even steps, so it counts them, and the chart's title gives the value
        name, low, high, step, value = f"{name}, step", 1, len(grid), 1, first + 1
    bind = {"input": "range", "min": low, "max": high, "step": step, "name": f"{name} "}
    return {"name": signal, "value": value, "bind": bind}, f"round(({signal} - ({low})) / {step})"


def _axis(field: str, values: pd.Series, title: str, mark: Mark) -> Spec:
    """Return an axis that holds every row, so that it stays still while a slider moves."""
    channel: Spec = {"field": field, "title": title}
    is_numeric = pd.api.types.is_any_real_numeric_dtype(values)
    if field == "x" and (mark == "bar" or not is_numeric):
        domain = [float(f"{x:.7g}") for x in sorted(values.unique())] if is_numeric else list(values.unique())
        return {**channel, "type": "ordinal", "scale": {"domain": domain}, "axis": {"labelAngle": 0}}
    low, high = (
        float(f"{end:.7g}") if field == "x" else _rounded(end) for end in (values.min(), values.max())
    )
    scale = (
        {"domain": [low, high], "nice": False, "zero": False}
        if field == "x"
        else {"domain": [min(low, 0), max(high, 0)], "nice": True}
    )
    return {**channel, "type": "quantitative", "stack": None, "scale": scale, "axis": {"labelExpr": _TICKS}}
