import base64
import json
import re

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from fishbook.book.dress import dress

PICTURE = {"image/png": base64.b64encode(b"picture").decode()}


def captioned(forms):
    return [
        new_output("display_data", forms, metadata={"fishbook": {"alt": 'A "hump":\n tall', "name": "x"}}),
        new_output("display_data", {"text/markdown": "The caption."}),
    ]


def dressed(*cells, items=None):
    return dress(new_notebook(cells=list(cells)), "chapters/part/page", items or {}).cells


def test_outputs_keep_their_order_and_exercises_become_directives():
    outputs = [*captioned(PICTURE), new_output("stream", text="after the figure")]
    cells = dressed(
        new_markdown_cell("# Title"),
        new_code_cell('compare("roughy-1995", "table-22")', outputs=outputs),
        new_markdown_cell("### Exercise: Sums\n\n```text\n1 + 1\n```", metadata={"tags": ["exercise"]}),
        new_markdown_cell("**Solution.** Two.", metadata={"tags": ["solution"]}),
        new_code_cell("1 + 1", metadata={"tags": ["solution"]}),
        items={"table-22": "Table 22"},
    )
    assert cells[1].source == '<div id="table-22"></div>'
    assert cells[3].outputs[0].data == PICTURE
    assert cells[3].metadata["mystnb"] == {
        "figure": {"caption": "The caption.", "align": "center"},
        "image": {"alt": 'A "hump": tall'},
    }
    assert cells[4].outputs[0].text == "after the figure"
    assert [cell.source.partition("\n")[0] for cell in cells[5:]] == [
        "````{exercise} Sums",
        "```{solution-start} part-page-2",
        "Two.",
        "1 + 1",
        "```{solution-end} ",
    ]


def test_a_drawing_and_the_italics_after_it_become_a_figure():
    text = "Before.\n\n![A fish,\nfrom the side](../drawings/hoki.svg)\n\n*A hoki.\nA sketch.*\n\nAfter."
    before, figure, after = dressed(new_markdown_cell(text))[0].source.split("```")
    assert (before, after) == ("Before.\n\n", "\n\nAfter.")
    assert figure.startswith('{figure} ../drawings/hoki.svg\n:alt: "A fish, from the side"\n')
    assert figure.endswith("\n\n*A hoki.\nA sketch.*\n")


def test_a_chart_reaches_the_page_whole_whatever_its_labels_hold():
    chart = {"title": "</script> 20 000"}
    code = new_code_cell("slider()", outputs=captioned({"application/vnd.vegalite.v5+json": chart}))
    box = dressed(code)[1].outputs[0].data["text/html"]
    assert json.loads(re.search("<script[^>]*>(.*?)</script>", box)[1]) == chart
