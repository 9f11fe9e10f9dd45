"""The notes and warnings on where the samples fall short of the catch that they stand for."""

import numpy as np
import pandas as pd

from fishbook.methods.catch_at_age import columns
from fishbook.methods.catch_at_age.equations import Raised
from fishbook.methods.catch_at_age.fish import Log
from fishbook.methods.catch_at_age.raising import Raising

_MUCH = 0.05


def log_catches(raising: Raising, catches: pd.DataFrame | None, log: Log) -> None:
    """Record what the strata are weighted by, and the tows whose stratum cannot be told."""
    samples, strata = raising.samples, raising.strata
    unused = {variable.name for variable in strata._variables if strata._tree} - {*strata.splits["variable"]}
    for kind, tows in {"Observed": samples.tows, "Commercial": catches}.items():
        for name, blanks in tows[sorted(unused)].isna().sum().items() if tows is not None else ():
            log.tally(blanks, f"{kind} tows with no {name}", "The chosen strata do not use it.")
    if catches is None:
        if "stratum_area" in samples.tows:
            log.notes.append(
                "Each stratum counts by its area times its mean catch, empty tows included. The catches and "
                "the fish are those of as many tows, spread evenly over the whole area."
            )
        else:
            log.doubts.append(
                "There is no table of commercial catches, so the observed catch stands in for it. The "
                "results describe the observed tows, and the strata cannot correct for uneven coverage of "
                "the fishery."
            )
        rule = "Each stands for its own catch, and went with the majority of the measured tows."
        log.tally(raising.tow_unplaced.sum(), f"Observed tows with {_lack(raising, samples.tows)}", rule)
        return
    if raising.landed.sum() < samples.tows["catch_kg"].astype(float).sum() * (1 - 1e-6):
        log.doubts.append(
            "The commercial catch is less than the observed catch. Check that it is complete and in kg."
        )
    if "date" in catches and (strays := samples._year.outside(columns.dates(catches, "catches"))):
        log.doubts.append(
            f"Commercial tows outside the observed fishing year: {strays}. Their catch is included."
        )
    log.tally(
        (raising.whole_sample.repeats == 0).sum(),
        f"Observed tows with {_lack(raising, samples.tows)}",
        "They were left out, as their stratum cannot be told. Fill in the blanks to use them.",
        among=len(samples.tows),
    )
    lack, rule = _lack(raising, catches), "Their catch was shared among the strata as the rest is."
    log.tally(raising.landed_unplaced.sum(), f"Commercial tows with {lack}", rule)
    if (share := raising.landed_kg @ raising.landed_unplaced / raising.landed_kg.sum()) > _MUCH:
        log.doubts.append(f"{share:.0%} of the commercial catch is from tows with {lack}. {rule}")


def _lack(raising: Raising, tows: pd.DataFrame) -> str:
    strata, lacks = raising.strata, []
    for variable in strata._variables:
        if strata._tree is None or variable.name in set(strata.splits["variable"]):
            blank = tows[variable.name].isna()
            if blank.any():
                lacks.append(f"no {variable.name}")
            if strata._tree and np.isnan(variable.values(tows, "catches"))[~blank].any():
                lacks.append(f"a {variable.name} that was never observed")
    return " or ".join(lacks) or "no stratum"


def log_strata(table: pd.DataFrame, raised: Raised, is_key: bool, log: Log) -> None:
    """Record the strata that lack a catch, lengths or otoliths, and the share of ages that are borrowed."""
    fished, borrowed = table["catch_kg"] > 0, raised.borrowed.sum() / raised.numbers.sum()
    unmeasured, make_up = fished & (table["tows"] == 0), "Each took the make-up of the rest of the catch."
    log.tally(unmeasured.sum(), "Strata with catch but no measured tow", make_up)
    log.tally(
        (fished & ~unmeasured & (table["otoliths"] == 0)).sum(),
        "Measured strata with no otolith",
        f"Each sex took its {'key' if is_key else 'ages'} from the rest of the catch.",
    )
    log.tally((~fished).sum(), "Observed strata with no commercial catch", "Their samples have no weight.")
    if is_key:
        _log_key(borrowed, table["catch_share"][unmeasured].sum(), log)
    else:
        log.tally(
            ((table["otoliths"] > 0) & raised.borrowed.any(axis=1)).sum(),
            "Strata in which one sex has no otolith",
            "That sex took the ages of the stratum's other fish.",
        )
        if borrowed > _MUCH:
            log.doubts.append(
                f"{borrowed:.0%} of the fish caught have ages borrowed from another sex or stratum, as their "
                "own has no otolith. Use fewer strata, or pool the sexes."
            )
    if (unused := table["observed_share"][~fished].sum()) > _MUCH:
        log.doubts.append(
            f"{unused:.0%} of the observed catch is in strata with no commercial catch. Check that both "
            "tables use the same names and units."
        )


def _log_key(borrowed: float, unmeasured: float, log: Log) -> None:
    if borrowed > 0:
        (log.doubts if borrowed > _MUCH else log.notes).append(
            f"{borrowed:.1%} of the fish caught are in length classes with no otolith. They took the ages of "
            "the nearest class that has some, and the intervals do not allow for that being wrong."
        )
    if unmeasured > _MUCH:
        log.doubts.append(
            f"{unmeasured:.0%} of the catch is in strata with no measured tow, and was taken to be like the "
            "rest. Use fewer strata."
        )
