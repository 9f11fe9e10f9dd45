"""The ``mortality`` study."""

from fishbook.studies.method import Method
from fishbook.studies.methods.mortality.analysis import OUTPUTS, analyse, glance
from fishbook.studies.methods.mortality.checks import check
from fishbook.studies.methods.mortality.inputs import AGES, LENGTHS, STATIONS, STRATA, MortalitySettings

METHOD = Method(
    name="mortality",
    description="Total mortality from a sample of ages; natural mortality if the stock is unfished.",
    chapter="mortality-1997",
    settings=MortalitySettings,
    tables=(AGES, STATIONS, LENGTHS, STRATA),
    check=check,
    analyse=analyse,
    outputs=OUTPUTS,
    glance=glance,
)
