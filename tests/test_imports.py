"""Imports run one way, as docs/architecture.md lays them out."""

import ast
from pathlib import Path

import pytest

import fishbook

PACKAGE = Path(fishbook.__file__).parent
GROUND = {"errors", "results", "formatting", "arrays", "arguments", "compiled", "content"}
MODELS = {"biology", "population", "resampling"}
APPLICATIONS = {"studies", "ledger", "reproductions", "plots"}
ENTRY_POINTS = {"cli", "book", "report", "notebook", "__init__", "__main__"}

MAY_IMPORT = {
    **dict.fromkeys(GROUND, GROUND),
    **dict.fromkeys(MODELS, GROUND - {"content"} | MODELS),
    "methods": GROUND - {"content"} | MODELS,
    "tables": GROUND,
    "plots": GROUND | MODELS | {"methods"},
    "studies": GROUND | MODELS | {"methods", "tables"},
    "ledger": GROUND | MODELS | {"reproductions"},
    "reproductions": GROUND | MODELS | {"methods", "ledger"},
    **dict.fromkeys(ENTRY_POINTS, GROUND | MODELS | APPLICATIONS | ENTRY_POINTS | {"tables"}),
}


def part(file):
    return file.relative_to(PACKAGE).parts[0].removesuffix(".py")


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def modules(*parts):
    files = [file for file in PACKAGE.rglob("*.py") if part(file) in parts]
    return [(file, ast.parse(file.read_text("utf-8"))) for file in files]


@pytest.mark.parametrize("name", sorted({part(file) for file in PACKAGE.rglob("*.py")}))
def test_imports_run_one_way(name):
    for file, tree in modules(name):
        used = {target.split(".")[1] for target in imports(tree) if target.startswith("fishbook.")}
        assert used <= MAY_IMPORT[name] | {name}, file


def test_methods_read_no_file_draw_nothing_and_print_nothing():
    for file, tree in modules("methods", *MODELS):
        libraries = {target.split(".")[0] for target in imports(tree)}
        assert not libraries & {"matplotlib", "pathlib", "tomllib", "tqdm", "IPython", "os"}, file
        calls = {
            ast.unparse(node.func).split(".")[-1] for node in ast.walk(tree) if isinstance(node, ast.Call)
        }
        assert not calls & {"print", "open", "read_csv", "read_excel", "loadtxt"}, file


def test_only_resampling_makes_generators_and_workers():
    for file, tree in modules("methods", "population", "studies", "reproductions", "plots"):
        names = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        assert not names & {"default_rng", "RandomState", "SeedSequence"}, file
        assert not any(target.startswith(("joblib", "numba")) for target in imports(tree)), file
