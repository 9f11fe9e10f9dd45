"""Settings that are declared once, and sections that the user names."""

from dataclasses import dataclass
from typing import Annotated

import pytest
from pydantic import ValidationError

from fishbook import InputError
from fishbook.arguments import Setting, check_fields, checked, renamed
from fishbook.studies.method import Section, Settings, setting_of
from fishbook.studies.settings import validated
from fishbook.tables.findings import Findings


@renamed(bootstraps="replicates")
@checked
def resample(
    share: Annotated[float, Setting("A share.", gt=0, lt=1)],
    replicates: Annotated[int, Setting("Resamples.", ge=20, cap=500)] = 200,
):
    return share, replicates


class Fleet(Section):
    share: float = setting_of(resample, "share", default=0.5)


class Example(Settings):
    replicates: int = setting_of(resample, "replicates")
    fleets: dict[str, Fleet] = {}  # noqa: RUF012


@pytest.mark.parametrize("share", [0, 1, float("nan"), (0.5, 2)])
def test_a_call_is_held_to_the_limits(share):
    with pytest.raises(InputError, match="share must be above 0 and below 1"):
        resample(share)


def test_a_study_has_the_same_default_and_limits_and_a_cap():
    assert Example().replicates == resample(0.5)[1]
    assert resample(0.5, 501) == (0.5, 501)
    for replicates in (19, 501):
        with pytest.raises(ValidationError):
            Example(replicates=replicates)


def test_an_old_keyword_is_checked_as_the_new_one():
    with pytest.raises(InputError, match="replicates must be at least 20"):
        resample(0.5, bootstraps=3)
    with pytest.raises(InputError, match="Give one"):
        resample(0.5, bootstraps=30, replicates=40)


def test_a_dataclass_is_held_to_its_fields():
    @dataclass
    class Curve:
        k: Annotated[float, Setting("A rate.", gt=0)]

    with pytest.raises(InputError, match="k must be above 0, not -1"):
        check_fields(Curve(-1))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"fleets": {"west": {"share": 2}}}, "setting fleets.west.share: 2 cannot be used"),
        (
            {"fleets": {"2": {"shar": 0.2}}},
            "setting fleets.2.shar: there is no such setting. Did you mean share?",
        ),
        ({"fleets": {"west": {"share": True}}}, "setting fleets.west.share: true cannot be used"),
        ({"fleets": {"share": 0.2}}, "as in [fleets.NAME]"),
        ({"share": 0.2}, "share belongs under [fleets.NAME]"),
        ({"keep": "cod"}, 'keep = { species = "cod" }'),
    ],
)
def test_a_mistake_is_named_by_its_place(given, message):
    findings = Findings()
    validated(Example, given, findings)
    assert message in findings.lines()[0]
