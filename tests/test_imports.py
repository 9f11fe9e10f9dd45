"""Imports run one way, as docs/architecture.md lays them out."""

import ast
import re
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import fishbook

PACKAGE = Path(fishbook.__file__).parent
GROUND = {"errors", "results", "formatting", "arrays", "arguments", "compiled", "content"}
MODELS = {"biology", "population", "resampling"}
APPLICATIONS = {"studies", "ledger", "reproductions", "plots"}
ENTRY_POINTS = {"cli", "book", "report", "export", "notebook", "__init__", "__main__"}

MAY_IMPORT = {
    **dict.fromkeys(GROUND, GROUND),
    **dict.fromkeys(MODELS, GROUND - {"content"} | MODELS),
    "methods": GROUND - {"content"} | MODELS,
    "tables": GROUND,
    "plots": GROUND | MODELS | {"methods"},
    "studies": GROUND | MODELS | {"methods", "tables"},
    "ledger": GROUND | MODELS | {"reproductions"},
    "reproductions": GROUND | MODELS | {"methods"},
    **dict.fromkeys(ENTRY_POINTS, GROUND | MODELS | APPLICATIONS | ENTRY_POINTS | {"tables"}),
    "export": GROUND | MODELS | {"methods", "studies", "tables"},
}


def part(file):
    return file.relative_to(PACKAGE).parts[0].removesuffix(".py")


def module_name(file, package=PACKAGE):
    return ".".join(file.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")


def imports(tree, here=""):
    """Yield what a module imports, wherever it does so. ``*`` stands for a computed part of a name."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and re.search(r"(import_module|__import__)$", ast.unparse(node.func)):
            name = node.args[0]
            pieces = name.values if isinstance(name, ast.JoinedStr) else [name]
            known = {"{__name__}": here}
            text = [
                p.value if isinstance(p, ast.Constant) else known.get(ast.unparse(p), "*") for p in pieces
            ]
            assert text[0] != "*", f"{here} imports a name that cannot be followed"
            yield "".join(text)


def import_graph(package):
    """Map each module to the modules of the package that it imports."""
    files = {module_name(file, package): file for file in package.rglob("*.py")}
    graph = {}
    for name, file in files.items():
        graph[name] = set()
        for target in imports(ast.parse(file.read_text("utf-8")), name):
            if "*" in target:
                pattern = re.escape(target).replace(r"\*", r"\w+")
                graph[name] |= {other for other in files if re.fullmatch(pattern, other)}
            else:
                graph[name] |= {target if target in files else target.rpartition(".")[0]} & set(files)
    return graph


def circle(package):
    """Return a circle of imports between modules, or between the members of any one package."""
    graph = import_graph(package)
    # The top module only hands on names, when asked for them. Its version is all that others take from it.
    graph[package.name] = set()
    deepest = max(name.count(".") for name in graph) + 1
    for depth in range(2, deepest + 1):
        joined = {}
        for name, targets in graph.items():
            member, *used = (".".join(each.split(".")[:depth]) for each in (name, *targets))
            joined.setdefault(member, set()).update(set(used) - {member})
        try:
            TopologicalSorter(joined).prepare()
        except CycleError as error:
            return error.args[1][::-1]
    return []


def modules(*parts):
    files = [file for file in PACKAGE.rglob("*.py") if part(file) in parts]
    return [(file, ast.parse(file.read_text("utf-8"))) for file in files]


@pytest.mark.parametrize("name", sorted({part(file) for file in PACKAGE.rglob("*.py")}))
def test_imports_run_one_way(name):
    for file, tree in modules(name):
        targets = imports(tree, module_name(file))
        used = {target.split(".")[1] for target in targets if target.startswith("fishbook.")}
        assert used <= MAY_IMPORT[name] | {name} | ({"*"} if name == "__init__" else set()), file


def test_no_import_runs_in_a_circle():
    assert circle(PACKAGE) == []


def test_the_library_takes_nothing_from_its_own_front_door():
    for file, tree in modules(*MAY_IMPORT):
        taken = {target.removeprefix("fishbook.") for target in imports(tree, module_name(file))}
        assert not taken & (set(fishbook.__all__) - {"__version__"}), file


@pytest.mark.parametrize(
    "files",
    [
        {"a/one": "def f():\n    import p.b.one", "b/two": "from p.a.two import x"},
        {"a/one": "import_module(f'p.b.{name}')", "b/one": "from p import a"},
        {"a/one": "if TYPE_CHECKING:\n    from p.a.two import X", "a/two": "from p.a import one"},
        {"a/__init__": "importlib.import_module(f'{__name__}.{name}')", "a/one": "from p.a import X"},
    ],
    ids=["between packages", "computed name", "for types alone", "through a package's own name"],
)
def test_each_kind_of_circle_is_caught(tmp_path, files):
    for name in ("__init__", "a/__init__", "a/one", "a/two", "b/__init__", "b/one", "b/two"):
        file = tmp_path / "p" / f"{name}.py"
        file.parent.mkdir(exist_ok=True)
        file.touch()
    for name, code in files.items():
        assert not circle(tmp_path / "p")
        (tmp_path / "p" / f"{name}.py").write_text(code)
    assert circle(tmp_path / "p")


def test_only_an_assessment_that_samples_loads_the_sampler():
    program = (
        "import sys, fishbook.cli.studies, fishbook.report, fishbook.notebook;"
        "from fishbook.studies.methods import METHOD_NAMES, find_method;"
        "[find_method(name) for name in METHOD_NAMES if name != 'assessment'];"
        "print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    loaded |= {name.partition(".")[0] for name in loaded}
    assert not loaded & {"nutpie", "arviz", "xarray", "fishbook.methods.assessment", "sphinx", "vl_convert"}


def test_methods_read_no_file_draw_nothing_and_print_nothing():
    for file, tree in modules("methods", *MODELS):
        libraries = {target.split(".")[0] for target in imports(tree, module_name(file))}
        assert not libraries & {"matplotlib", "pathlib", "tomllib", "tqdm", "IPython", "os"}, file
        calls = {
            ast.unparse(node.func).split(".")[-1] for node in ast.walk(tree) if isinstance(node, ast.Call)
        }
        assert not calls & {"print", "open", "read_csv", "read_excel", "loadtxt"}, file


def test_only_resampling_makes_generators_and_workers():
    for file, tree in modules("methods", "population", "studies", "reproductions", "plots"):
        names = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        assert not names & {"default_rng", "RandomState", "SeedSequence"}, file
        assert not any(
            target.startswith(("joblib", "numba")) for target in imports(tree, module_name(file))
        ), file
