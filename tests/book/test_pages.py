import ast
import re
from itertools import pairwise

import nbformat
import pytest
from IPython.core.inputtransformer2 import TransformerManager
from sphinx_external_toc.parsing import parse_toc_yaml

from fishbook.book.execution import cell_tags, read_notebook
from fishbook.book.pages import chapter_files, notebook_pages
from fishbook.content import content_path
from fishbook.ledger import REPORTS

PAGES = pytest.mark.parametrize("page", notebook_pages(), ids=lambda page: f"{page.parent.name}/{page.stem}")
AUTHORING = {"say", "figure", "table", "slider", "notices"}
FOLDED = {"remove-input", "hide-input", "remove-cell", "hide-cell"}


def cells(notebook):
    return [(cell.cell_type, cell.source.strip(), cell.metadata.get("tags", [])) for cell in notebook.cells]


@PAGES
def test_the_pair_is_in_sync(page):
    stored = nbformat.read(page.with_suffix(".ipynb"), as_version=4)
    assert cells(stored) == cells(read_notebook(page)), f"run: make refresh PAGES={page}"
    assert all(cell.execution_count for cell in stored.cells if cell.cell_type == "code")


def test_every_stored_notebook_has_its_source():
    stored = {file for file in chapter_files() if file.suffix == ".ipynb"}
    assert stored == {page.with_suffix(".ipynb") for page in notebook_pages()}


@PAGES
def test_the_page_has_nothing_that_jupyterlab_cannot_show(page):
    prose = "\n".join(source for kind, source, _ in cells(read_notebook(page)) if kind == "markdown")
    assert not re.search(r"(```|:::)\{|\{\w+\}`", prose)


@pytest.mark.parametrize("chapter", [*REPORTS, "assessment"])
def test_a_chapter_opens_with_its_question_and_closes_with_a_summary_and_solved_exercises(chapter):
    method = content_path("chapters", chapter, "method.md")
    opening, *sections = " ".join(method.read_text("utf-8").split()).split(" ## ")
    assert "?" in opening and re.search("able to|You will learn", opening)
    for heading in ("Summary", "Further reading"):
        assert any(section.startswith(heading) for section in sections)
    tags = [tags for _, _, tags in cells(read_notebook(method))]
    after_exercises = [tags[position + 1] for position, these in enumerate(tags) if "exercise" in these]
    assert len(after_exercises) >= 4
    assert all("solution" in these for these in after_exercises)


def test_the_contents_list_every_page():
    pages = (file.relative_to(content_path()) for file in chapter_files() if file.suffix == ".md")
    assert {page.with_suffix("").as_posix() for page in pages} == set(
        parse_toc_yaml(content_path("_toc.yml"))
    )


@PAGES
def test_visible_cells_hold_no_authoring_code(page):
    code = (cell for cell in read_notebook(page).cells if cell.cell_type == "code")
    calls = (
        ast.unparse(node)
        for cell in code
        if not cell_tags(cell) & FOLDED
        for node in ast.walk(ast.parse(TransformerManager().transform_cell(cell.source)))
        if isinstance(node, ast.Call) and ast.unparse(node.func).removeprefix("notebook.") in AUTHORING
    )
    assert [call[:60] for call in calls] == []


def blocks(notebook):
    """Yield what a reader meets, in order: ("table", its first words) or ("prose", "")."""
    for cell in notebook.cells:
        outputs = [output.get("data", {}) for output in cell.get("outputs", ())]
        for forms in [{"text/markdown": cell.source}] if cell.cell_type == "markdown" else outputs:
            if "text/html" in forms:
                # What lies in a fold is not met unless asked for, and a caption is no sentence between.
                shown = re.sub(r"(?s)<details.*?</details>", "<p>Folded.</p>", forms["text/html"])
                title = " ".join(re.sub(r"<[^>]*>", " ", shown).split())[:50]
                for tag in re.findall(r"<table|<p>", shown):
                    yield ("table", title) if tag == "<table" else ("prose", "")
            elif "text/markdown" in forms:
                for paragraph in re.split(r"\n\s*\n", forms["text/markdown"].strip()):
                    if not paragraph.startswith("#"):
                        yield ("table", paragraph[:50]) if paragraph.startswith("|") else ("prose", "")


@pytest.mark.parametrize(
    "page",
    [file for file in chapter_files() if file.suffix == ".md"],
    ids=lambda page: f"{page.parent.name}/{page.stem}",
)
def test_a_sentence_stands_between_any_two_tables(page):
    stored = page.with_suffix(".ipynb")
    pairs = pairwise(blocks(read_notebook(stored if stored.exists() else page)))
    assert [second for first, second in pairs if first[0] == second[0] == "table"] == []


def test_at_least_six_pages_have_a_slider():
    stored = [page.with_suffix(".ipynb").read_text("utf-8") for page in notebook_pages()]
    assert sum("application/vnd.vegalite.v5+json" in text for text in stored) >= 6
