"""Naming an unread column beside the tows that says their catches are not to be taken as they stand."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from fishbook.errors import InputError
from fishbook.formatting import number
from fishbook.studies.method import Method, Tables
from fishbook.studies.unnamed_surveys import CHANCE, chance_of_difference
from fishbook.tables.findings import Findings
from fishbook.tables.vocabulary import EFFORT, NO_CATCH, RAISING
from fishbook.tables.wording import as_toml, quoted

_SMALLEST_EFFECT = 0.02
_POOR = 0.5  # of the other tows' density
_FOLLOWS_THE_CATCH = 0.5


def check_effort(
    method: Method[Any], settings: Any, frames: Tables, unread: Tables, findings: Findings
) -> None:
    """Try each column whose header speaks of effort as the effort, and warn if the answer moves."""
    for spec in method.tables:
        if not (method.glance and spec.name in frames and spec.column("effort")):
            continue
        frame = frames[spec.name]
        for header, values in () if "effort" in frame else _positive(unread[spec.name]).items():
            if not EFFORT.are_in(header):
                continue
            with suppress(InputError):
                [(name, old), *_] = method.glance(settings, frames).items()
                new = method.glance(settings, {**frames, spec.name: frame.assign(effort=values)})[name]
                if abs(new / old - 1) > _SMALLEST_EFFECT:
                    findings.warn(
                        spec.name,
                        f"{quoted(header)} was not read, so the tows were taken to be of one size. With each "
                        f"catch divided by it, the {name} is {number(new)} and not {number(old)}. Under "
                        f"[tables.{spec.name}], put columns.effort = {as_toml(header)} if it is the effort, "
                        f"or else ignore = {as_toml([header])}",
                    )
                    return


def check_raising(tows: pd.DataFrame, unread: pd.DataFrame, findings: Findings) -> None:
    """Warn of a raising factor beside catches that look like the samples, and not like the whole."""
    for header, values in _positive(unread).items():
        if not RAISING.are_in(header) or 1 not in {values.min(), values.max()} or values.nunique() < 2:
            continue
        factors, density = values if values.max() > 1 else 1 / values, tows["density"]
        sampled = np.log(pd.DataFrame({"factor": factors, "catch": density})[(factors > 1) & (density > 0)])
        # Samples are of much the same size, so a whole catch rises in step with its factor.
        factor, catch = sampled["factor"], sampled["catch"]
        if factor.nunique() > 1 and np.polyfit(factor, catch, 1)[0] > _FOLLOWS_THE_CATCH:
            continue
        if (effect := (density * factors).sum() / (density.sum() or 1) - 1) > _SMALLEST_EFFECT:
            findings.warn(
                "tows",
                f"{quoted(header)} was not read. If the catches are only the parts that were sampled, the "
                f"whole catches are {effect:.0%} larger: give those. If they are whole already, put ignore = "
                f"{as_toml([header])} under [tables.tows]",
            )


def check_remarks(tows: pd.DataFrame, unread: pd.DataFrame, findings: Findings) -> None:
    """Warn where the few tows that have a remark caught far less than the rest, as foul tows do."""
    for header, values in unread.items():
        if values.dtype != "str" or not 0 < values.notna().mean() < 0.5:
            continue
        remarks = values.dropna().loc[lambda texts: ~texts.map(NO_CATCH.are_in).astype(bool)]
        others = tows[values.isna()]
        both = pd.concat([tows.loc[remarks.index].assign(label=True), others.assign(label=False)])
        poor, usual = tows["density"][remarks.index].mean(), others["density"].mean()
        if poor < _POOR * usual and chance_of_difference(both) < CHANCE:
            sound = ["", *values.drop(remarks.index).dropna().unique()]
            findings.warn(
                "tows",
                f"{len(remarks)} tows have a remark in {quoted(header)}, such as "
                f"{quoted(remarks.mode().iloc[0])}. They caught {number(poor)} kg/km², and the rest "
                f"{number(usual)}. If they were foul tows, leave them out with keep = {{ {as_toml(header)} = "
                f"{as_toml(sound)} }} at the top of study.toml. "
                f"If they count, put ignore = {as_toml([header])} under [tables.tows]",
            )


def _positive(unread: pd.DataFrame) -> pd.DataFrame:
    """Return the columns with a number above 0 in most rows. A blank takes the usual value."""
    numbers = unread.select_dtypes("number")
    numbers = numbers.loc[:, (numbers.min() > 0) & (numbers.notna().mean() > 0.5)]
    return numbers.fillna(numbers.median())
