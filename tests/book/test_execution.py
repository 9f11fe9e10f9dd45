import pytest
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_notebook

from fishbook.book.execution import Kernel


def notebook(*sources):
    return new_notebook(cells=[new_code_cell(source) for source in sources])


def test_a_notebook_sees_nothing_of_the_one_before(tmp_path):
    with Kernel(tmp_path, {"GREETING": "kia ora"}) as kernel:
        first = kernel.execute(notebook("import os; x = os.environ['GREETING']", "print(x)"))
        assert first.cells[1].outputs[0].text == "kia ora\n"
        with pytest.raises(CellExecutionError, match="NameError"):
            kernel.execute(notebook("x"))
        assert kernel.execute(notebook("1 + 1")).cells[0].outputs[0].execution_count == 1


def test_the_users_own_settings_have_no_effect(tmp_path, monkeypatch):
    profile = tmp_path / "ipython" / "profile_default"
    (profile / "startup").mkdir(parents=True)
    (profile / "startup" / "mine.py").write_text("from_startup = 1")
    (profile / "ipython_kernel_config.py").write_text("c.InteractiveShell.ast_node_interactivity = 'none'")
    (tmp_path / "pythonrc.py").write_text("from_pythonrc = 1")
    (tmp_path / "matplotlibrc").write_text("lines.linewidth: 9")
    (tmp_path / "kernels" / "python3").mkdir(parents=True)
    (tmp_path / "kernels" / "python3" / "kernel.json").write_text('{"argv": ["absent"], "language": "R"}')
    monkeypatch.setenv("IPYTHONDIR", str(profile.parent))
    monkeypatch.setenv("PYTHONSTARTUP", str(tmp_path / "pythonrc.py"))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("MPLBACKEND", "pdf")
    probe = notebook(
        "[name for name in dir() if name.startswith('from_')]",
        "import matplotlib.pyplot as plt; plt.rcParams['lines.linewidth']",
        "plt.plot([1, 2]); plt.show()",
    )
    with Kernel(tmp_path, {}) as kernel:
        names, width, picture = (cell.outputs[-1].data for cell in kernel.execute(probe).cells)
    assert (names["text/plain"], width["text/plain"]) == ("[]", "1.5")
    assert "image/png" in picture
    assert {file.name for file in profile.iterdir()} == {"startup", "ipython_kernel_config.py"}


def test_a_notebook_imports_a_module_that_lies_beside_it(tmp_path):
    (tmp_path / "mine.py").write_text("answer = 42")
    with Kernel(tmp_path, {}) as kernel:
        assert kernel.execute(notebook("import mine; print(mine.answer)")).cells[0].outputs[0].text == "42\n"
