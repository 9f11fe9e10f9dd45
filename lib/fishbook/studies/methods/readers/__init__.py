"""The ``readers`` study: precision, bias and reading error from repeated readings of otoliths."""

from fishbook.studies.method import Method
from fishbook.studies.methods.readers.analysis import analyse, check, glance
from fishbook.studies.methods.readers.inputs import TABLES, ReadersSettings

METHOD = Method(
    name="readers",
    description="Agreement and bias among readings of the same otoliths, and the reading error by age.",
    chapter="readers",
    settings=ReadersSettings,
    tables=TABLES,
    check=check,
    analyse=analyse,
    glance=glance,
    outputs={
        "estimates": "percent_agreement, ape and acv over all the readings, in percent, and the otoliths "
        "behind them. reading_cv, a share, at the mean age. With known ages, each reading's bias in years "
        "and its percent_correct.",
        "ageing_error": "age, reading_sd: the s.d. of one reading in years, an assessment's at_age table.",
        "pairs": "For each two readings, and each with the known age: the otoliths, percent_agreement, ape, "
        "acv, the mean_difference (second less first) and each symmetry test's p.",
        "symmetry": "first, second, test, df, chi_square, p.",
        "age_bias": "first, second, age, otoliths, mean, se, lower, upper: the second reading at each age of "
        "the first.",
    },
)
