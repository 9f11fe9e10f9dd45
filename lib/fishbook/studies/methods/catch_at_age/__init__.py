"""The ``catch-at-age`` study: the year classes in a commercial catch, from observers' otoliths."""

from fishbook.studies.method import Method
from fishbook.studies.methods.catch_at_age.analysis import analyse
from fishbook.studies.methods.catch_at_age.checks import check
from fishbook.studies.methods.catch_at_age.estimating import glance
from fishbook.studies.methods.catch_at_age.files import TABLES
from fishbook.studies.methods.catch_at_age.inputs import CatchAtAgeSettings
from fishbook.studies.methods.catch_at_age.survey import with_design

METHOD = Method(
    name="catch-at-age",
    description="The share of a commercial catch in each sex and year class, from observers' otoliths.",
    chapter="hoki-2002",
    settings=CatchAtAgeSettings,
    tables=TABLES,
    check=check,
    analyse=analyse,
    glance=glance,
    completed=lambda settings, tables: with_design(settings, tables)[0],
    outputs={
        "estimates": "The fish in the catch, their mean age, the share of females, the weighted mean c.v., "
        "the effective sample size, the otoliths that the target c.v. needs (blank if no number would do), "
        "and the mean age by each estimator.",
        "compositions": "The frequencies and their effective sample size, as an assessment reads them.",
        "estimators": "The frequencies by the direct estimator and by an age-length key, side by side.",
        "frequencies": "The share of the catch by number in each sex and year class, with its bootstrap "
        "c.v. and "
        "95% interval. Age is that on the fishing year's first day. Pooled sexes are called unsexed.",
        "strata": "Each stratum's rule, measured tows, mean length, otoliths, and commercial and "
        "observed catch.",
        "splits": "The splits in the order made, with the share of the variance in mean length that each "
        "explains.",
        "stratum_frequencies": "The share of each stratum's catch in each sex and year class.",
        "alternatives": "The frequencies again with no strata, with the other weighting of the splits, "
        "and with "
        "the other treatment of double readings, where each applies.",
        "precision": "The weighted mean c.v. expected from other numbers of otoliths, simulated from "
        "lengths.",
        "selection": "The test of random otolith selection, for all trips and for each. Needs aged fish's "
        "lengths.",
        "coverage": "The shares of the commercial and the observed catch along each variable. Needs catches.",
    },
)
