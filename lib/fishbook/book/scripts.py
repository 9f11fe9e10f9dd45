"""The scripts that draw the sliders, served from the book itself and only to the pages that have one."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from fishbook.book.dress import SLIDER_CLASS

_VERSION = "5.21"  # the last of the major version that JupyterLab draws
_LIBRARY = f"vega-lite-{_VERSION}.js"


def add_to_page(app: Sphinx, _: str, __: str, context: dict[str, Any], ___: object) -> None:
    """Give a page its scripts if it has a slider."""
    if f'class="{SLIDER_CLASS}' not in context.get("body", ""):
        return
    library = Path(app.outdir, "_static", _LIBRARY)
    if not library.exists():
        import vl_convert

        bundle = vl_convert.javascript_bundle(vl_version=_VERSION)  # type: ignore[call-arg]
        library.parent.mkdir(exist_ok=True)
        library.write_bytes(f"(() => {{\n{bundle}\n}})();\n".encode())  # or its names would be the page's
    for script in (_LIBRARY, "sliders.js"):
        app.add_js_file(script, loading_method="defer")
