import numpy as np
import pandas as pd
import pytest

from fishbook.studies.index_table import check_indices, labelled
from fishbook.tables.findings import Findings

VALUES = pd.DataFrame({"year": range(2001, 2009), "value": [10.0, 8, 9, 6, 5, 3, 4, 2.5]})
CV = np.array([0.2, 0.25, 0.18, 0.22, 0.2, 0.24, 0.21, 0.19])


def checked(indices, header="cv"):
    findings = Findings()
    findings.headers["indices", "cv"] = header
    check_indices(indices, pd.Series([2001, 2008]), 80, findings)
    return " ".join(findings.lines()), " ".join(findings.warnings)


def test_a_standard_error_gives_the_cv_where_there_is_none():
    both = VALUES.assign(se=CV * VALUES["value"], cv=[0.5, *[np.nan] * 7])
    np.testing.assert_allclose(labelled(both)["cv"], [0.5, *CV[1:]])
    assert checked(both) == ("", "")


def test_standard_errors_far_too_small_for_the_values_are_of_their_logarithms():
    synthesis = VALUES.assign(value=1e4 * VALUES["value"], se=np.sqrt(np.log1p(CV**2)))
    np.testing.assert_allclose(labelled(synthesis)["cv"], CV)
    assert checked(synthesis.rename(columns={"se": "cv"}), "se") == ("", "")


def test_a_mean_length_may_be_precise():
    lengths = VALUES.assign(value=40.0, se=0.2, kind="mean-length")
    np.testing.assert_allclose(labelled(lengths)["cv"], 0.005)


@pytest.mark.parametrize("header", ["se", "S.E.", "std_err", "index_sd", "Standard error"])
def test_a_cv_with_the_header_of_a_standard_error_is_refused(header):
    assert f'se = "{header}"' in checked(VALUES.assign(cv=CV), header)[0]


@pytest.mark.parametrize("header", ["cv", "se_log", "precision", "rse", "used"])
def test_true_cvs_raise_nothing(header):
    assert checked(VALUES.assign(cv=CV), header) == ("", "")


def test_cvs_that_follow_the_values_are_doubted():
    assert "look like standard errors" in checked(VALUES.assign(cv=CV * VALUES["value"]))[1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({}, "no column cv, nor se"),
        ({"cv": [np.nan, *CV[1:]]}, "no value"),
        ({"se": [0, *CV[1:]]}, "is 0, or far too large"),
        ({"cv": CV, "year": range(2005, 2013)}, "outside the catch history"),
        ({"cv": CV, "year": range(2000, 2008)}, "outside the catch history"),
    ],
)
def test_mistakes_are_named(change, message):
    assert message in checked(VALUES.assign(**change))[0]
