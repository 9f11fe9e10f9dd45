"""Fisheries methods, each checked against the report that published it."""

from importlib import import_module
from typing import TYPE_CHECKING

from fishbook.errors import InputError

if TYPE_CHECKING:
    from fishbook.biology import Biology, LengthWeight
    from fishbook.results import Estimate
    from fishbook.studies import Study, load_study, make_study

    __version__: str

__all__ = [
    "Biology",
    "Estimate",
    "InputError",
    "LengthWeight",
    "Study",
    "__version__",
    "load_study",
    "make_study",
]

# Imported on first use: pandas and SciPy take longer to load than `fishbook --help` may take to answer.
_HOMES = {
    "Biology": "biology",
    "Estimate": "results",
    "LengthWeight": "biology",
    "Study": "studies",
    "load_study": "studies",
    "make_study": "studies",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
