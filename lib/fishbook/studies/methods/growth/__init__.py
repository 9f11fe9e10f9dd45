"""The ``growth`` study: length at age, weight at length and maturity, ready for an assessment."""

from fishbook.studies.method import Method
from fishbook.studies.methods.growth.analysis import analyse, glance
from fishbook.studies.methods.growth.inputs import TABLES, GrowthSettings, check

METHOD = Method(
    name="growth",
    description="Von Bertalanffy growth, weight at length and maturity, for all the fish and for each sex.",
    chapter="growth",
    settings=GrowthSettings,
    tables=TABLES,
    check=check,
    analyse=analyse,
    glance=glance,
    outputs={
        "estimates": "l_infinity (cm), k, t0; a and b, for grams and cm; maturity_age, maturity_width, "
        "maturity_length and maturity_length_width. Each is for all the fish, and as k[female] for one sex. "
        "A limit that the data do not give is blank. biology.toml holds them for an assessment to include.",
        "curves": "curve, sex, fish, residual_sd, bounded: what each fit rests on.",
        "sex_tests": "curve, test, statistic, df, df_2, p. A small p says that the sexes differ.",
    },
)
