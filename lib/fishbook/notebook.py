"""What the chapters use to show computed prose, tables and figures.

Importing this module sets the book's figure style. Its outputs are plain Markdown, HTML and PNG, so they
read the same in the book, in JupyterLab and in a study's report.
"""

import base64
import io
from collections.abc import Mapping, Sequence
from inspect import cleandoc
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg

from fishbook.formatting import Formats, fishing_year, html_table, html_warnings, literal, number
from fishbook.plots.fonts import add_fonts
from fishbook.plots.sliders import Mark, slider_chart
from fishbook.plots.style import RED, STYLE

__all__ = ["figure", "fishing_year", "literal", "notices", "number", "say", "slider", "table"]

_SIMULATED = "Simulated data"
_VEGA_LITE = "application/vnd.vegalite.v5+json"

plt.rcParams.update(STYLE)


def say(markdown: str) -> None:
    """Show prose that holds computed numbers. Pass any text of the user's through :func:`literal` first."""
    if markdown.strip():
        display({"text/markdown": cleandoc(markdown)}, raw=True)


def notices(warnings: Sequence[str]) -> None:
    """Show a result's warnings, if it has any."""
    if warnings:
        display({"text/html": html_warnings(warnings)}, raw=True)


def table(frame: pd.DataFrame, caption: str, formats: Formats = None, *, simulated: bool = False) -> None:
    """Show every row of ``frame`` under a plain-text caption, by default to three figures."""
    title = f"{_SIMULATED}. {caption}" if simulated else caption
    display({"text/html": html_table(frame, title, formats)}, raw=True)


def figure(
    drawn: Axes | Sequence[Axes], caption: str, *, alt: str, name: str, simulated: bool = False
) -> None:
    """Show a figure and close it.

    Parameters
    ----------
    drawn
        The figure's axes.
    caption
        What to see in it, in Markdown.
    alt
        What it looks like, for a reader who cannot see it.
    name
        The stem of the file it is saved to.
    simulated
        Label both the picture and the caption as simulated data.
    """
    canvas = (drawn if isinstance(drawn, Axes) else drawn[0]).get_figure(root=True)
    assert canvas is not None
    if simulated:
        canvas.suptitle(_SIMULATED, x=0.995, ha="right", color=RED, fontsize=9, fontweight="bold")
    plt.close(canvas)
    undrawn = add_fonts(canvas)
    picture = io.BytesIO()
    FigureCanvasAgg(canvas).print_png(picture, metadata={"Software": None})  # savefig would draw it twice
    png = base64.b64encode(picture.getvalue()).decode()
    _show_captioned(
        {"image/png": png},
        caption,
        simulated,
        alt=alt,
        name=name,
        **({"undrawn": undrawn} if undrawn else {}),
    )


def slider(
    frame: pd.DataFrame,
    caption: str,
    *,
    x: str,
    y: str,
    sliders: Sequence[str],
    colour: str | None = None,
    mark: Mark = "line",
    start: Mapping[str, Any] | None = None,
    alt: str,
    name: str,
    simulated: bool = False,
) -> None:
    """Show a chart with sliders, which pick from values computed beforehand.

    It needs no kernel and no network, in the book or in JupyterLab.

    Parameters
    ----------
    frame
        A row for each point at each position of the sliders. Its column names label the axes and the
        sliders, so give them units. The notebook stores it, so keep it to a few thousand rows.
    caption, alt, name, simulated
        As for :func:`figure`.
    x, y
        The columns on the two axes. The axes stay still, and the vertical one includes zero.
    sliders
        The columns that get a slider. Evenly spaced values read best.
    colour
        A column that parts the rows into series.
    mark
        ``"line"``, ``"bar"`` or ``"area"``. Series overlap, and are not stacked.
    start
        The first value of any slider. The default is its middle one.
    """
    stamp = _SIMULATED if simulated else ""
    chart = slider_chart(
        frame, x=x, y=y, sliders=sliders, colour=colour, mark=mark, start=start or {}, alt=alt, stamp=stamp
    )
    forms = {_VEGA_LITE: chart, "text/plain": f"A chart with sliders, which JupyterLab shows. {alt}"}
    _show_captioned(forms, caption, simulated, alt=alt, name=name)


def _show_captioned(forms: dict[str, Any], caption: str, simulated: bool, *, alt: str, **about: str) -> None:
    caption = cleandoc(caption)
    if simulated:
        caption, alt = f"**{_SIMULATED}.** {caption}", f"{_SIMULATED}. {alt}"
    display(forms, metadata={"fishbook": {"alt": alt, **about}}, raw=True)
    display({"text/markdown": caption}, metadata={"fishbook": {"caption": True}}, raw=True)
