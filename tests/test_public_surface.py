"""What is public stays public: public_surface.txt only ever gains names and optional arguments.

After adding to the surface on purpose, run ``python -m tests.test_public_surface`` and review the diff.
"""

import ast
import inspect
import re
from importlib import import_module
from pathlib import Path
from typing import get_args, get_origin, get_type_hints

import pytest

import fishbook
from fishbook.book.execution import read_notebook
from fishbook.content import content_path
from tests.surface import describe

RECORD = Path(__file__).with_name("public_surface.txt")
REFERENCE = "".join(
    page.read_text("utf-8") for page in sorted(content_path("chapters/reference").glob("api*.md"))
)
MODULES = ["fishbook", *re.findall(r"automodule:: (\S+)", REFERENCE)]


def public():
    modules = map(import_module, MODULES)
    return {
        f"{module.__name__}.{name}": getattr(module, name) for module in modules for name in module.__all__
    }


def surface():
    return [line for name, thing in public().items() for line in describe(name, thing)]


def own_classes(hint):
    """Yield fishbook's classes in a type, at any depth."""
    for inner in hint if isinstance(hint, list) else get_args(hint):
        yield from own_classes(inner)
    kind = get_origin(hint) or hint
    if inspect.isclass(kind) and kind.__module__.startswith("fishbook"):
        yield kind


def returned(name, thing):
    """Yield what a function returns, or what a class's public fields, properties and methods do."""
    if inspect.isfunction(inspect.unwrap(thing)):
        yield name, get_type_hints(inspect.unwrap(thing)).get("return")
    elif inspect.isclass(thing):
        for kind in (kind for kind in thing.__mro__ if kind.__module__.startswith("fishbook")):
            fields = inspect.get_annotations(kind, eval_str=True)
            for member, value in {**vars(kind), **fields}.items():
                if member.startswith(("_", "model_")):
                    continue
                function = getattr(value, "fget", getattr(value, "func", getattr(value, "__func__", value)))
                if member in fields:
                    yield f"{name}.{member}", value
                elif inspect.isfunction(function):
                    yield from returned(f"{name}.{member}", function)


def test_every_type_that_is_returned_is_public():
    things = public()
    known = {thing for thing in things.values() if inspect.isclass(thing)}
    hidden = {
        f"{where} gives {kind.__module__}.{kind.__name__}"
        for name, thing in things.items()
        for where, hint in returned(name, thing)
        for kind in own_classes(hint)
        if kind not in known
    }
    assert sorted(hidden) == []


def test_every_public_class_and_function_is_documented():
    defined = {
        name: thing for name, thing in public().items() if inspect.isclass(thing) or inspect.isfunction(thing)
    }
    # A dataclass or named tuple with no docstring is given its signature as one.
    bare = [
        name
        for name, thing in defined.items()
        if (thing.__doc__ or "(").removeprefix(thing.__name__)[0] == "("
    ]
    assert bare == []
    shared = set(fishbook.__all__) - set(fishbook.studies.__all__) - {"__version__"}
    assert {name for name in shared if f":: fishbook.{name}\n" not in REFERENCE} == set()


def test_the_reference_has_every_module_that_declares_public_names():
    package = Path(fishbook.__file__).parent
    files = [
        *package.glob("methods/*/__init__.py"),
        *package.glob("plots/*.py"),
        *package.glob("plots/*/__init__.py"),
    ]
    declaring = (file for file in files if "__all__" in file.read_text("utf-8"))
    names = (".".join(file.relative_to(package.parent).with_suffix("").parts) for file in declaring)
    assert {name.removesuffix(".__init__") for name in names} - set(MODULES) == set()


def test_the_surface_is_as_recorded():
    assert surface() == RECORD.read_text("utf-8").splitlines()


@pytest.mark.parametrize(
    "page", sorted(content_path("chapters").glob("*/your-data.md")), ids=lambda page: page.parent.name
)
def test_a_notebook_that_users_keep_imports_only_public_names(page):
    code = "\n".join(cell.source for cell in read_notebook(page).cells if cell.cell_type == "code")
    imports = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.ImportFrom)]
    used = {f"{node.module}.{alias.name}" for node in imports for alias in node.names}
    allowed = {*MODULES, *(line.partition("(")[0] for line in surface())}
    assert {name for name in used if name.startswith("fishbook")} <= allowed


if __name__ == "__main__":
    RECORD.write_text("\n".join(surface()) + "\n", "utf-8")
