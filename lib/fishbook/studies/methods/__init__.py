"""What each method asks of a study folder and what it gives back."""

from importlib import import_module
from pathlib import Path
from typing import Any

from fishbook.content import content_path
from fishbook.errors import InputError
from fishbook.studies.method import Method
from fishbook.tables.wording import quoted, suggestion

METHOD_NAMES = (
    "mortality",
    "age-length",
    "catch-at-age",
    "indicators",
    "stock-reduction",
    "readers",
    "growth",
    "survey",
    "assessment",
)


def find_method(name: str) -> Method[Any]:
    """Import the method called ``name``, and no other."""
    typed = "-".join(str(name).casefold().replace("_", " ").split())
    if typed not in METHOD_NAMES:
        raise InputError(f"There is no method {quoted(name)}. {suggestion(typed, METHOD_NAMES)}")
    method: Method[Any] = import_module(f"{__name__}.{typed.replace('-', '_')}").METHOD
    return method


def example_folder(name: str) -> Path:
    """Return the folder of a method's example study."""
    return content_path("data", "examples", find_method(name).name)
