"""What is public stays public: public_surface.txt only ever gains names and optional arguments.

After adding to the surface on purpose, run ``python -m tests.test_public_surface`` and review the diff.
"""

import ast
import re
from importlib import import_module
from pathlib import Path

import pytest

from fishbook.book.execution import read_notebook
from fishbook.content import content_path
from tests.surface import describe

RECORD = Path(__file__).with_name("public_surface.txt")
REFERENCE = "".join(
    page.read_text("utf-8") for page in sorted(content_path("chapters/reference").glob("api*.md"))
)
MODULES = ["fishbook", *re.findall(r"automodule:: (\S+)", REFERENCE)]


def surface():
    modules = map(import_module, MODULES)
    named = (
        (f"{module.__name__}.{name}", getattr(module, name)) for module in modules for name in module.__all__
    )
    return [line for name, thing in named for line in describe(name, thing)]


def test_the_surface_is_as_recorded():
    assert surface() == RECORD.read_text("utf-8").splitlines()


@pytest.mark.parametrize(
    "page", sorted(content_path("chapters").glob("*/your-data.md")), ids=lambda page: page.parent.name
)
def test_a_notebook_that_users_keep_imports_only_public_names(page):
    code = "\n".join(cell.source for cell in read_notebook(page).cells if cell.cell_type == "code")
    imports = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.ImportFrom)]
    used = {f"{node.module}.{alias.name}" for node in imports for alias in node.names}
    public = {*MODULES, *(line.partition("(")[0] for line in surface())}
    assert {name for name in used if name.startswith("fishbook")} <= public


if __name__ == "__main__":
    RECORD.write_text("\n".join(surface()) + "\n", "utf-8")
