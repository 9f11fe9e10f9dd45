"""The ``age-length`` study: proportions at age from measured fish and aged fish."""

from fishbook.studies.method import Method
from fishbook.studies.methods.age_length.analysis import analyse, glance
from fishbook.studies.methods.age_length.checks import check
from fishbook.studies.methods.age_length.inputs import TABLES, AgeLengthSettings

METHOD = Method(
    name="age-length",
    description="Proportions at age in a catch, from an age-length key and from a mixture of lengths at age.",
    chapter="tuna-2005",
    settings=AgeLengthSettings,
    tables=TABLES,
    check=check,
    analyse=analyse,
    glance=glance,
    outputs={
        "estimates": "For each group, the mean age by each estimator, the effective size of the length "
        "sample, and the share of the catch in length classes with no aged fish.",
        "proportions": "group, estimator, age, proportion, se, lower, upper, plus_group, and supported: "
        "whether the data can support that interval. An age that no otolith showed has no row.",
        "length_at_age": "group, estimator, age, mean_length, and from the mixture its se and the sd of "
        "length, in cm.",
        "length_classes": "For each group and length class: the fish measured and aged, the share of the "
        "catch, whether the key was filled, and the mixture's fitted share and residual.",
        "key": "group, length_from, length_to, age, aged, proportion: the age-length key, as filled.",
        "readers": "The agreement between age and age_2, if any otolith was read twice.",
    },
)
