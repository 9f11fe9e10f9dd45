"""The scripts that draw the sliders, served from the book itself and only to the pages that have one."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from fishbook.book.dress import SLIDER_CLASS

_VERSION = "5.21"  # the last of the major version that JupyterLab draws
_LIBRARY = f"vega-lite-{_VERSION}.js"


def write_library(app: Sphinx, *_: object) -> None:
    """Put Vega-Lite among the book's files, before several processes start to write the pages."""
    library = Path(app.outdir, "_static", _LIBRARY)
    if app.builder.format == "html" and not library.exists():
        import vl_convert

        bundle = vl_convert.javascript_bundle(vl_version=_VERSION)  # type: ignore[call-arg]
        library.parent.mkdir(parents=True, exist_ok=True)
        library.write_bytes(f"(() => {{\n{bundle}\n}})();\n".encode())  # or its names would be the page's


def add_to_page(app: Sphinx, _: str, __: str, context: dict[str, Any], ___: object) -> None:
    """Give a page its scripts if it has a slider."""
    if f'class="{SLIDER_CLASS}' in context.get("body", ""):
        for script in (_LIBRARY, "sliders.js"):
            app.add_js_file(script, loading_method="defer")
