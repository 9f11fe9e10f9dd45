"""What the two formats share: rows of words, plain labels, and compositions as rows."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from fishbook.arrays import Floats
from fishbook.methods.assessment import StockModel


class Exported(NamedTuple):
    """A file's lines, and what its user must know of the ways in which the other program differs."""

    lines: list[str]
    notes: list[str]


class AgeSample(NamedTuple):
    """One year's composition from one source. ``proportions`` has a row for each sex, or one for both."""

    source: str
    year: int
    youngest: int
    oldest: int
    effective_n: float
    proportions: dict[str, Floats]


def row(*values: object, remark: str = "") -> str:
    """Join values with spaces, to ten figures, with a remark after them.

    Examples
    --------
    >>> row(1994, 0.25, "trawl", remark="an example")
    '1994 0.25 trawl  # an example'
    """
    words = [f"{value:.10g}" if isinstance(value, float | np.floating) else str(value) for value in values]
    return " ".join(words) + (f"  # {remark}" if remark else "")


def plain_labels(names: Iterable[str], reserved: Iterable[str] = ()) -> dict[str, str]:
    """Give each name a label of its own that is one word of ASCII and starts with a letter.

    Examples
    --------
    >>> list(plain_labels(["Côte nord", "côte-nord", "2"]).values())
    ['Cote_nord', 'cote_nord_2', 'source_2']
    """
    labels: dict[str, str] = {}
    taken = set(reserved)
    for name in names:
        stem = "_".join(re.findall(r"[A-Za-z0-9]+", ascii_only(name)))
        label = stem = stem if stem[:1].isalpha() else f"source_{stem}".rstrip("_")
        number = 1
        while label.lower() in taken:
            label = f"{stem}_{(number := number + 1)}"
        taken.add(label.lower())
        labels[name] = label
    return labels


def ascii_only(text: str) -> str:
    """Put ``text`` on one line, without its accents or anything else that the programs may not read."""
    return " ".join(unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().split())


def age_samples(model: StockModel) -> Iterator[AgeSample]:
    """Return the compositions that carry any weight, by source and year."""
    for (source, year), rows in model.compositions.groupby(["source", "year"]):
        if (effective_n := float(rows["effective_n"].max())) > 0:
            by_sex = {sex: part["proportion"].to_numpy(float) for sex, part in rows.groupby("sex")}
            yield AgeSample(source, int(year), rows["age"].min(), rows["age"].max(), effective_n, by_sex)


def reading_sd(model: StockModel) -> Floats:
    """Return the reading error at each age from 1. Both programs take one for both sexes."""
    return np.asarray(np.asarray(model.life.reading_sd, dtype=float).mean(axis=0))


def shared_notes(model: StockModel) -> Iterator[str]:
    """Say what either file holds that the user's tables did not."""
    if (last := model.catches.index[-1]) > model.last_catch_year:
        yield (
            f"The catches of {model.last_catch_year} are repeated up to {last}, the year of the last "
            "observation. Replace them when the real ones are known."
        )
    if model.life.initial_depletion < 1 or model.priors.initial_depletion:
        yield "The stock does not start unfished, which is not data. Set that up in the other program."
