import os
import subprocess
import sys

import pytest

CALLER = """
from fishbook.compiled import linked_kernel
from helper import step

@linked_kernel
def stepped(value):
    return step(value)
"""
HELPER = """
from fishbook.compiled import kernel

@kernel
def step(value):
    return value + {}
"""


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "package"
    folder.mkdir()
    (folder / "caller.py").write_text(CALLER)
    (folder / "helper.py").write_text(HELPER.format(1))
    return folder


def stepped(package, cache):
    """Call the kernel in a new process, whose cache folder is ``cache`` on any system."""
    program = (
        "import pathlib, platformdirs, sys;"
        "platformdirs.user_cache_path = lambda name: pathlib.Path(sys.argv[1]);"
        "from caller import stepped; print(stepped(1), sum(stepped.stats.cache_hits.values()))"
    )
    variables = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")}
    command = [sys.executable, "-B", "-c", program, cache]
    return subprocess.check_output(command, cwd=package, env=variables, text=True).split()


def test_machine_code_is_kept_until_a_file_beside_the_kernel_changes(package, tmp_path):
    assert stepped(package, tmp_path / "cache") == ["2", "0"]
    assert stepped(package, tmp_path / "cache") == ["2", "1"]
    (package / "helper.py").write_text(HELPER.format(10))
    assert stepped(package, tmp_path / "cache") == ["11", "0"]


def test_with_no_cache_folder_a_kernel_runs_and_leaves_its_package_alone(package, tmp_path):
    (tmp_path / "file").touch()  # not even an administrator can make a folder inside a file
    assert stepped(package, tmp_path / "file" / "cache") == ["2", "0"]
    assert {file.name for file in package.iterdir()} == {"caller.py", "helper.py"}


def test_the_process_that_compiles_the_assessment_draws_what_later_ones_draw(tmp_path):
    program = (
        "from fishbook.methods.assessment import estimate_status, example_model, simulate_stock;"
        "model = simulate_stock(example_model(), seed=1).model;"
        "fit = estimate_status(model, seed=1, chains=2, warmup=50, draws=50, max_draws=50);"
        "print(fit.draws['b0'].tolist())"
    )
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, later = (subprocess.check_output([sys.executable, "-c", program], env=variables) for _ in range(2))
    assert first == later
