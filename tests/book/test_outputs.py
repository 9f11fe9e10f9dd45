import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from fishbook.book import outputs
from fishbook.book.outputs import Outputs, inputs_digest


def page(prose, code):
    return new_notebook(cells=[*map(new_markdown_cell, prose), new_code_cell(code)])


def test_outputs_outlive_a_change_to_the_prose_and_nothing_else(tmp_path):
    executed = page(["One."], "print(1)")
    executed.cells[-1].outputs, executed.metadata["language_info"] = [new_output("stream", text="1")], {}
    Outputs(tmp_path, "inputs").keep("part/page", executed)

    reworded = page(["Two.", "Three."], "print(1)")
    assert Outputs(tmp_path, "inputs").restore("part/page", reworded)
    assert reworded.cells[-1].outputs[0].text == "1"
    assert not Outputs(tmp_path, "inputs").restore("part/page", page(["One."], "print(2)"))
    assert not Outputs(tmp_path, "other inputs").restore("part/page", reworded)
    (tmp_path / "part" / "page.json").write_text('{"key": ')
    assert not Outputs(tmp_path, "inputs").restore("part/page", reworded)


@pytest.mark.parametrize(
    ("name", "matters"),
    [
        ("library/methods/mortality.py", True),
        ("data/reports/catches.csv", True),
        ("library/__pycache__/mortality.pyc", False),
        ("data/examples/mortality/results/run.json", False),
    ],
)
def test_the_digest_follows_the_library_and_the_data(tmp_path, monkeypatch, name, matters):
    monkeypatch.setattr(outputs, "__file__", tmp_path / "library" / "book" / "outputs.py")
    monkeypatch.setattr(outputs, "content_path", tmp_path.joinpath)
    for folder in ("library", "data", (tmp_path / name).parent):
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
    digests = set()
    for text in ("1", "2"):
        (tmp_path / name).write_text(text)
        digests.add(inputs_digest())
    assert len(digests) == 1 + matters
