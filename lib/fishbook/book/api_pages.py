"""Tidying the Python reference."""

import re
from typing import Any

from sphinx.application import Sphinx

_COMPARISONS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


def hide_constructor(
    app: Sphinx, what: str, name: str, documented: object, *_: Any
) -> tuple[None, None] | None:
    """Results and studies are made by functions, so their constructors are no part of the interface."""
    from fishbook.results import Result
    from fishbook.studies import Study

    return (None, None) if isinstance(documented, type) and issubclass(documented, Result | Study) else None


def note_old_names(app: Sphinx, what: str, name: str, documented: object, _: Any, lines: list[str]) -> None:
    """Point from a function's earlier name to its present one, and list its keywords' earlier names."""
    present = getattr(documented, "__name__", None)
    if what == "function" and present and present != name.rpartition(".")[2]:
        lines[:] = [f"Another name for :func:`{present}`.", ""]
    elif spellings := getattr(documented, "renamed", None):
        lines += ["", *(f"``{old}`` is another name for ``{new}``." for old, new in spellings.items()), ""]


def link_pages(app: Sphinx, what: str, name: str, documented: object, _: Any, lines: list[str]) -> None:
    """Turn the name of a page of the book, as a docstring gives it, into a link."""

    def link(found: re.Match[str]) -> str:
        page = f"chapters/{found[1]}"
        return f":doc:`/{page}`" if page in app.env.found_docs else found[0]

    lines[:] = [re.sub(r"``([\w-]+/[\w-]+)``", link, line) for line in lines]


def describe_settings(app: Sphinx, what: str, name: str, documented: Any, _: Any, lines: list[str]) -> None:
    """Add the arguments whose meaning and limits are declared in the signature, and not in the docstring."""
    from fishbook.arguments import declared

    if what not in ("function", "class"):
        return
    try:
        settings = declared(documented)
    except ValueError:  # a class of Python's own has no signature
        return
    described = {
        argument.strip()
        for line in lines
        if line.startswith(":param ")
        for argument in line.removeprefix(":param ").partition(":")[0].split(",")
    }
    added = [
        f":param {argument}: {setting.description} {_limits(setting.limits)}".replace("*", r"\*")
        for argument, setting in settings.items()
        if argument not in described
    ]
    fields = [i for i, line in enumerate(lines) if line.startswith(":param ")]
    if added and fields:
        end = next(
            (i for i in range(fields[-1] + 1, len(lines)) if lines[i] and not lines[i].startswith(" ")),
            len(lines),
        )
        lines[end:end] = ["", *added, ""]
    elif added:
        end = next((i for i, line in enumerate(lines) if line.startswith((".. rubric", ":"))), len(lines))
        lines[end:end] = ["", *added, ""]


def _limits(limits: dict[str, float]) -> str:
    said = " and ".join(f"{_COMPARISONS[rule]} {limit:g}" for rule, limit in limits.items())
    return f"It is {said}." if said else ""
