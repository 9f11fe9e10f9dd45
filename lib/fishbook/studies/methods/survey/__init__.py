"""The ``survey`` study."""

from fishbook.studies.method import Method
from fishbook.studies.methods.survey.analysis import OUTPUTS, analyse, densities, glance
from fishbook.studies.methods.survey.checks import check
from fishbook.studies.methods.survey.inputs import AGES, LENGTHS, STRATA, TOWS, SurveySettings

METHOD = Method(
    name="survey",
    description="Biomass, and numbers at length and age, from a stratified trawl survey.",
    chapter="survey",
    settings=SurveySettings,
    tables=(TOWS, STRATA, LENGTHS, AGES),
    check=check,
    analyse=analyse,
    outputs=OUTPUTS,
    glance=glance,
    densities=densities,
)
