import numpy as np
import pandas as pd
import pytest

from fishbook import InputError, load_study, make_study
from fishbook.cli.studies import export_data
from fishbook.export import export_study
from fishbook.studies import example_study
from tests.export.reading_back import read_casal2, read_stock_synthesis
from tests.studies.examples import contents, copy_example
from tests.validation import data_set

BIOLOGY = {"natural_mortality": [0.3, 0.2], "maturity_age": 2, "maturity_width": 1, "max_age": 5}
BIOLOGY |= {"l_infinity": 50, "k": 0.4, "t0": 0, "sigma_r": 0.5, "steepness": 0.8}


def small_study(reading_sd=(0.1, 0.1, 0.4, 0.6, 0.9), **settings):
    catches = [
        (2001, "long line", 10, 0),
        (2002, "long line", 20, 50),
        (2002, "Côte", 5, 0),
        (2003, "Côte", 7, 0),
    ]
    indices = [
        (2001, "survey", "biomass", 900, 0.3),
        (2003, "survey", "biomass", 700, 0.3),
        (2002, "count", "numbers", 5000, 0.2),
        (2004, "count", "numbers", 4000, 0.2),
        (2002, "size", "mean-length", 33, 0.02),
        (2003, "size", "mean-length", 32, 0.02),
    ]
    ages = [(2002, "long line", None, age, share, 40) for age, share in [(2, 0.5), (3, 0.3), (4, 0.2)]]
    ages += [(2003, "survey", "male", age, 0.05, 25) for age in range(1, 6)]
    ages += [(2003, "survey", "female", age, 0.05 * age, 25) for age in range(1, 6)]
    tables = {
        "catches": pd.DataFrame(catches, columns=["year", "fleet", "catch", "overrun"]),
        "indices": pd.DataFrame(indices, columns=["year", "series", "kind", "value", "cv"]),
        "compositions": pd.DataFrame(
            ages, columns=["year", "source", "sex", "age", "proportion", "effective_n"]
        ),
        "at_age": pd.DataFrame({"age": range(1, 6), "reading_sd": reading_sd}),
    }
    if "by" in settings:
        tables["catches"] = pd.concat(
            [tables["catches"].assign(case=case) for case in "AB"], ignore_index=True
        )
    series = {"survey": {"timing": 0.25, "process_error": 0.4}}
    weight = {"a": 0.01, "b": 3}
    return make_study("assessment", tables, biology=BIOLOGY, length_weight=weight, series=series, **settings)


def read_back(study, folder):
    notes = export_study(study, folder)
    texts = [(folder / name).read_text("ascii") for name in ("data.ss", "casal2.csl2")]
    return read_stock_synthesis(texts[0]), read_casal2(texts[1]), " ".join(notes)


def numbers(table):
    return np.array(table, dtype=float)


def test_the_stock_synthesis_file_reads_back(tmp_path):
    data, _, notes = read_back(small_study(), tmp_path)
    fleet = {values[-1]: number for number, values in enumerate(data.fleets, start=1)}
    assert (data.years, data.sexes, data.max_age) == ((2001, 2004), 2, 5)
    assert {values[-1]: values[0] for values in data.fleets} == {
        "long_line": 1,
        "Cote": 1,
        "survey": 3,
        "count": 3,
        "size": 3,
    }

    def of(rows, name):
        return rows[rows[:, 2] == fleet[name]]

    assert of(data.catches, "long_line")[:, 3].tolist() == [0, 10, 30, 0, 0]
    assert of(data.catches, "Cote")[:, [0, 3]].tolist()[-2:] == [[2003, 7], [2004, 7]]
    assert "catches of 2003 are repeated up to 2004" in notes
    assert of(data.indices, "survey")[0] == pytest.approx(
        [2001, 4, fleet["survey"], 900, np.sqrt(np.log(1.25))]
    )
    assert of(data.indices, "count")[:, 3].tolist() == [5, 4]
    assert data.index_kinds[[fleet["count"] - 1, fleet["survey"] - 1], 1].tolist() == [0, 1]
    assert of(data.mean_sizes, "size")[0, 4:].tolist() == [1, 33, 0.02]

    assert data.age_bins == [1, 2, 3, 4, 5]
    assert data.ageing == [([-1] * 6, [0.1, 0.1, 0.1, 0.4, 0.6, 0.9])]
    (pooled,), (sexed,) = of(data.ages, "long_line"), of(data.ages, "survey")
    assert pooled[3:].tolist() == [0, 0, 1, -1, -1, 40, 0, 0.5, 0.3, 0.2, 0, 0, 0, 0, 0, 0]
    assert sexed[3:].tolist() == [3, 0, 1, -1, -1, 25, 0.05, 0.1, 0.15, 0.2, 0.25, *[0.05] * 5]
    assert data.age_options[[fleet["long_line"] - 1, fleet["survey"] - 1], 0].tolist() == [0, -1]


def test_the_casal2_blocks_read_back(tmp_path):
    _, blocks, notes = read_back(small_study(), tmp_path)
    mortality = blocks["@process", "mortality"]
    header, *catches = mortality["table catches"]
    assert numbers(catches)[:, header.index("long_line")].tolist() == [10, 30, 0, 0]
    assert (mortality["categories"], mortality["m"]) == (["male", "female"], ["0.3", "0.2"])
    assert [method[0] for method in mortality["table method"][1:]] == header[1:]

    survey = blocks["@observation", "survey_index"]
    assert numbers(survey["table obs"]).tolist() == [[2001, 900, 0.3], [2003, 700, 0.3]]
    assert (survey["process_error"], survey["time_step_proportion"]) == (["0.4"], ["0.25"])
    assert blocks["@observation", "count_index"]["type"] == ["abundance"]
    assert "mean lengths of size are not in" in notes

    line, sexed = blocks["@observation", "long_line_ages"], blocks["@observation", "survey_ages_by_sex"]
    assert (line["type"], line["categories"]) == (["process_removals_by_age"], ["male+female"])
    assert (line["min_age"], line["max_age"], line["table error_values"]) == (["2"], ["4"], [["2002", "40"]])
    assert numbers(sexed["table obs"]).tolist() == [[2003, *[0.05] * 5, 0.05, 0.1, 0.15, 0.2, 0.25]]

    chances = numbers(blocks["@ageing_error", *line["ageing_error"]]["table data"])
    assert chances.sum(axis=1) == pytest.approx(1, abs=1e-6)
    assert chances[2, 1:4] == pytest.approx([0.1056, 0.7887, 0.1056], abs=1e-3)


def test_a_constant_cv_of_reading_is_casal2s_normal_error(tmp_path):
    _, blocks, _ = read_back(small_study(0.1 * np.arange(1, 6)), tmp_path)
    assert blocks["@ageing_error", "reading_error"] == {"type": ["normal"], "cv": ["0.1"]}


@pytest.mark.parametrize("stock", ["chatham_hake", "ss3_simple", "petrale_sole", "goa_ocean_perch"])
def test_real_stocks_keep_every_tonne_and_observation(stock, tmp_path):
    study = load_study(data_set(f"assessment_{stock}"))
    data, blocks, _ = read_back(study, tmp_path)
    total, observed = study.tables["catches"]["catch"].sum(), len(study.tables["indices"])
    assert data.catches[:, 3].sum() == pytest.approx(total)
    assert numbers(blocks["@process", "mortality"]["table catches"][1:])[:, 1:].sum() == pytest.approx(total)
    assert len(data.indices) == observed
    assert (
        sum(len(block["table obs"]) for (_, label), block in blocks.items() if "_index" in label) == observed
    )


def test_each_group_has_its_files(tmp_path):
    export_study(small_study(by="case"), tmp_path)
    assert set(contents(tmp_path)) == {"data-a.ss", "data-b.ss", "casal2-a.csl2", "casal2-b.csl2", "run.json"}


def test_the_command_labels_simulated_data_and_keeps_an_edited_file(tmp_path, capsys):
    folder = copy_example("assessment", tmp_path)
    export_data(folder, None)
    file = folder / "export/data.ss"
    assert file.read_text().startswith("#C Simulated data.")
    file.write_text("mine")
    export_data(folder, None)
    assert (folder / "export/data-edited-1.ss").read_text() == "mine"
    assert "have not been tried in either program" in capsys.readouterr().out


def test_results_and_other_methods_are_refused(tmp_path):
    (tmp_path / "estimates.csv").touch()
    with pytest.raises(InputError, match="holds a study's results"):
        export_study(small_study(), tmp_path)
    with pytest.raises(InputError, match="Only an assessment"):
        export_study(example_study("mortality"), tmp_path / "other")
