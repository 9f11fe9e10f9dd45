"""Looking for stock boundaries along a chain of sampling locations."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd

from fishbook.errors import require
from fishbook.methods.genetics.alleles import count_table
from fishbook.methods.genetics.homogeneity import by_locus, locus_test, p_value
from fishbook.results import Result


class LocationScan(Result):
    """How far one can go from each location before the fish passed are significantly heterogeneous.

    Attributes
    ----------
    level
        The significance level.
    reach
        By location: the ``first`` location reached going back along the chain, and the ``last`` going on.
    boundaries
        The pairs of neighbours that no reach crosses.

    Examples
    --------
    >>> genes = {"location": list("AABBCC"), "allele": [1, 2] * 3, "count": [60, 40, 58, 42, 20, 80]}
    >>> scan_locations(pd.DataFrame(genes).assign(locus="IDH"), ["A", "B", "C"]).reach["last"].to_dict()
    {'A': 'B', 'B': 'B', 'C': 'C'}
    """

    level: float
    reach: pd.DataFrame
    boundaries: tuple[tuple[Hashable, Hashable], ...]

    def summary(self) -> pd.DataFrame:
        """Return each location's reach, and whether a boundary follows it."""
        return self.reach.assign(boundary_after=self.reach.index.isin([pair[0] for pair in self.boundaries]))


def scan_locations(alleles: pd.DataFrame, order: Sequence[Hashable], *, level: float = 0.05) -> LocationScan:
    """Add neighbours to each location, one at a time in each direction, until the combined test fails.

    It follows the search for stock boundaries in Francis et al. (1995). Taught in
    ``roughy-1995/reproduction-stocks``.

    The tests are many and are not corrected for their number, so a boundary is a lead to follow up. Repeat
    samples from a location are pooled.

    Parameters
    ----------
    alleles
        ``location``, ``locus``, ``allele`` and ``count``, as for :func:`allele_frequencies`.
    order
        Every location, in order along the coast or the depth contour.
    level
        A run of locations is heterogeneous when its P value is at most this.

    Examples
    --------
    >>> genes = {"location": list("AABBCC"), "allele": [1, 2] * 3, "count": [60, 40, 58, 42, 20, 80]}
    >>> scan_locations(pd.DataFrame(genes).assign(locus="IDH"), ["A", "B", "C"]).boundaries
    (('B', 'C'),)
    """
    require(0 < level < 1, f"level is a probability between 0 and 1, not {level}; write 5% as 0.05.")
    table, names = count_table(alleles, "location"), list(order)
    require(
        len(names) == len(table) >= 2 and set(names) == set(table.index),
        f"order must name two or more locations, each of these once: {', '.join(map(str, table.index))}.",
    )
    loci = by_locus(table.loc[names]).values()

    @cache
    def p(first: int, last: int) -> float:
        tests = [locus_test(genes[first : last + 1]) for genes in loci]
        return float(p_value(sum(test.chi_square for test in tests), sum(test.dof for test in tests)))

    def differ(one: int, other: int) -> bool:
        return p(min(one, other), max(one, other)) <= level

    places = range(len(names))
    first = [_furthest(start, range(start - 1, -1, -1), differ) for start in places]
    last = [_furthest(start, range(start + 1, len(names)), differ) for start in places]
    crossed = {gap for ends in zip(first, last, strict=True) for gap in range(*ends)}
    reach = {"first": [names[end] for end in first], "last": [names[end] for end in last]}
    return LocationScan(
        level=level,
        reach=pd.DataFrame(reach, index=pd.Index(names, name="location")),
        boundaries=tuple(pair for gap, pair in enumerate(pairwise(names)) if gap not in crossed),
        warnings=tuple(
            f"{one} and {other} share no locus that can be tested, so a boundary between them may be missed."
            for gap, (one, other) in enumerate(pairwise(names))
            if np.isnan(p(gap, gap + 1))
        ),
    )


def _furthest(start: int, onward: range, differ: Callable[[int, int], bool]) -> int:
    reached = start
    for place in onward:
        if differ(start, place):
            break
        reached = place
    return reached
