"""How often harmless columns make a clean study warn or stop."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.clean_studies import METHODS, clean_study
from benchmarks.timing import Measurement
from fishbook import InputError, make_study


def _doubts(method: str, tables: dict[str, pd.DataFrame], settings: dict[str, Any]) -> set[str]:
    try:
        return set(make_study(method, tables, **settings).warnings)
    except InputError as error:
        return {str(error)}


def alarms(method: str, studies: int) -> list[set[str]]:
    """Return what the harmless columns add to each study's warnings and errors."""
    made = (clean_study(method, rng) for rng in np.random.default_rng(1).spawn(studies))
    return [
        _doubts(method, full, settings) - _doubts(method, bare, settings) for bare, full, settings in made
    ]


def measure() -> Iterator[Measurement]:
    for method in METHODS:
        share = np.mean([bool(found) for found in alarms(method, 200)])
        what = f"{method}: clean studies that warn or stop over harmless columns"
        yield Measurement(what, f"{share:.1%}", "200 studies", "under 5%", bool(share < 0.05))
