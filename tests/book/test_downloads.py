import base64
import subprocess
import sys

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from fishbook.book.downloads import full_notebook, student_notebook
from fishbook.book.execution import read_notebook
from fishbook.book.pages import notebook_pages

NOTEBOOK = new_notebook(
    cells=[
        new_markdown_cell("# Title\n\n![A red square](square.svg)"),
        new_markdown_cell("### Exercise: Sums\n\nAdd them.", metadata={"tags": ["exercise"]}),
        new_markdown_cell("**Solution.** Two.", metadata={"tags": ["solution"]}),
        new_code_cell("1 + 1", outputs=[new_output("stream", text="Two")], metadata={"tags": ["solution"]}),
        new_markdown_cell("## Summary"),
    ]
)
SQUARE = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><rect width="9" height="9" fill="red"/></svg>'
)


def test_the_two_editions_of_a_page(tmp_path):
    (tmp_path / "square.svg").write_text(SQUARE)
    full = full_notebook(NOTEBOOK, tmp_path)
    assert [cell.source for cell in full.cells[2:4]] == ["**Solution.**\nTwo.", "# Solution\n1 + 1"]
    assert ["jupyter" in cell.metadata for cell in full.cells] == [False, False, True, True, False]

    student = student_notebook(full)
    nbformat.validate(student)
    assert [cell.source for cell in student.cells[2:]] == ["# Your answer", "## Summary"]
    assert "Two" not in nbformat.writes(student)
    for opening in (full.cells[0], student.cells[0]):
        assert opening.source.endswith("![A red square](attachment:square.png)")
        assert base64.b64decode(opening.attachments["square.png"]["image/png"]).startswith(b"\x89PNG")


def test_no_page_needs_a_name_that_only_a_solution_defines(tmp_path):
    """The test of an installed book runs these notebooks. This one names the cause, and in a moment."""
    for page in notebook_pages():
        student = student_notebook(read_notebook(page))
        nbformat.write(student, tmp_path / f"{page.parent.name}-{page.stem}.ipynb")
    command = [
        sys.executable,
        "-m",
        "ruff",
        "check",
        "--isolated",
        "--no-cache",
        "--select",
        "F821",
        tmp_path,
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
