import nbformat
import pytest

from fishbook import ledger
from fishbook.content import content_path
from fishbook.ledger import check, listing, scorecard

CELLS = scorecard.recorded_cells()


def squeezed(text):
    return " ".join(text.split())


def shown(page):
    cells = nbformat.read(content_path("chapters", f"{page}.ipynb"), as_version=4).cells
    outputs = (output for cell in cells for output in cell.get("outputs", ()))
    return " ".join(output.data.get("text/markdown", "") for output in outputs)


def test_the_readme_the_front_page_and_the_scorecard_have_the_ledgers_counts():
    for text in (content_path("README.md").read_text("utf-8"), shown("index"), shown("scorecard")):
        assert squeezed(listing.headline_markdown(CELLS)) in squeezed(text)


def test_the_check_recomputes_the_counts_that_the_book_gives(capsys):
    assert check.run_check(None, None, ledger.BOOK_SEED)
    printed = capsys.readouterr().out
    assert scorecard.headline(CELLS) in printed
    assert check.text_table(scorecard.headline_table(CELLS)) in printed
    assert check.text_table(scorecard.evidence_counts(CELLS)) in printed


@pytest.mark.parametrize("report", ["mortality-1997", "hoki-2002"])
def test_another_seed_gives_the_same_counts(report, capsys):
    assert check.run_check(report, None, 2)
    assert scorecard.headline(scorecard.recorded_cells([report])) in capsys.readouterr().out


def test_the_headline_counts_only_distinct_model_results():
    cells = CELLS.iloc[:7].assign(
        evidence=["model"] * 4 + ["arithmetic", "weak", "repeat"],
        status=["reproduced", "approximated", "undecided", "differs", *["approximated"] * 3],
        chosen_by_fit=["", *["a guess"] * 6],
    )
    assert scorecard.headline(cells) == (
        "Of 4 distinct model results that can be recomputed, 2 match the published value, 1 are undecided "
        "and 1 differ. Of the matches, 1 rest on settings chosen by their fit."
    )
    assert scorecard.fitted_settings(cells)["matches"].tolist() == [1]


def test_three_main_estimates_could_not_be_recomputed():
    answers = [scorecard.main_estimate_recomputed(ledger.load(report)) for report in ledger.REPORTS]
    assert answers == ["no", "no", "no", "in part", "yes"]


def test_no_model_result_would_pass_as_zero():
    models = CELLS[CELLS["evidence"] == "model"]
    assert (models["published"].abs() > models["tolerance"]).all()


def test_an_undecided_result_can_fail_on_either_side_of_its_limit():
    undecided = CELLS[CELLS["status"] == "undecided"]
    assert len(undecided) and (undecided["margin"] < undecided["tolerance"]).all()


def test_an_item_has_the_status_of_its_least_favourable_number():
    record = ledger.load("roughy-1995")
    keys = ("table-18", "table-22", "table-24", "table-32", "table-4")
    statuses = [scorecard.overall_status(record.entry(key)) for key in keys]
    assert statuses == ["reproduced", "approximated", "undecided", "differs", "needs-data"]


def test_findings_and_errata_are_listed_apart_and_a_page_gets_its_own_errata():
    assert "Equation A28" in listing.findings_markdown("erratum")
    assert "Equation A28" not in listing.findings_markdown()
    errata = listing.errata_markdown("roughy-1995", ["reproduction-decisions"])
    assert "Table 33" in errata and "Table 32" not in errata and "Equation A28" not in errata
