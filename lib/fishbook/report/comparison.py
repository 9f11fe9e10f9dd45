"""The notebook that compares the groups of a study."""

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

_SETUP = """\
from fishbook.notebook import figure, literal, notices, say, table
from fishbook.plots.groups import group_estimates
from fishbook.plots.style import panels
from fishbook.studies import current_study

study = current_study({method!r}, whole=True)
results = study.run()
by, simulated = list(study.settings.by), study.settings.simulated"""

_ANSWER = """\
estimates = results.estimates
main = estimates["quantity"].drop_duplicates().head(6).tolist()
first = estimates[estimates["quantity"] == main[0]].drop(columns="quantity")
say(f"The study was run for each {literal(' and '.join(by))}, which gave {len(first)} sets of results.")
table(first, f"Each group's {main[0]}, with its standard error and 95% interval.", simulated=simulated)
notices(results.warnings)"""

_SIDE_BY_SIDE = """\
drawn = panels(len(main), height=min(1.2 + 0.25 * len(results.groups), 60))
for ax, quantity in zip(drawn, main, strict=True):
    group_estimates(estimates, by, quantity, ax)
figure(
    drawn,
    "Each group's estimate, with its 95% interval. Groups whose intervals do not overlap differ by more than "
    "chance. Groups whose intervals overlap a little may still differ.",
    alt="A point and an interval for each group, in a panel for each quantity.",
    name="groups",
    simulated=simulated,
)
say("The table gives every quantity. It is the same as `estimates.csv`.")
order = estimates["quantity"].factorize()[0].argsort(kind="stable")
table(estimates.iloc[order], "Every estimate, with the groups side by side.", simulated=simulated)"""


def comparison_notebook(method: str) -> NotebookNode:
    """Return the notebook, without outputs."""
    cells = [
        new_code_cell(_SETUP.format(method=method)),
        new_markdown_cell("## The answer for each group"),
        new_code_cell(_ANSWER),
        new_markdown_cell("## The groups compared"),
        new_code_cell(_SIDE_BY_SIDE),
    ]
    for position, cell in enumerate(cells):
        cell["id"] = f"cell-{position}"
    notebook: NotebookNode = new_notebook(cells=cells)
    return notebook
