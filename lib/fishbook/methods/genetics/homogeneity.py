"""The chi-square test of whether samples share their allele frequencies."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from fishbook.arrays import Floats
from fishbook.errors import require
from fishbook.methods.genetics.alleles import count_table
from fishbook.results import Result


class LocusTest(NamedTuple):
    """The test at one locus. ``alleles`` is the number left after lumping."""

    samples: int
    alleles: int
    chi_square: float
    dof: int


class Heterogeneity(Result):
    """A test of heterogeneity at each locus, and at all of them together.

    Attributes
    ----------
    loci
        By locus: the ``samples`` scored, the ``alleles`` left after lumping, ``chi_square``, ``dof`` and
        ``p``. A locus with one sample or one allele cannot be tested: it has no degrees of freedom or P.
    chi_square, dof, p
        The sums over loci, and their P value.

    Examples
    --------
    >>> from fishbook.methods.genetics import simulate_alleles
    >>> test = heterogeneity_test(simulate_alleles({"A": "north", "B": "south"}, seed=1))
    >>> len(test.loci), test.p < 0.05
    (7, True)
    """

    loci: pd.DataFrame
    chi_square: float
    dof: int
    p: float

    def summary(self) -> pd.DataFrame:
        """Return the loci's tests above the combined one."""
        combined = pd.DataFrame({"chi_square": self.chi_square, "dof": self.dof, "p": self.p}, ["Combined"])
        return pd.concat([self.loci, combined]).rename_axis("locus")


def p_value(chi_square: ArrayLike, dof: ArrayLike) -> Floats:
    """Return the chance of a chi-square at least this large; NaN with no degrees of freedom."""
    freedom = np.asarray(dof, dtype=float)
    return np.where(freedom > 0, chdtrc(freedom, chi_square), np.nan)


def _expected(genes: Floats) -> Floats:
    return np.asarray(np.outer(genes.sum(axis=1), genes.sum(axis=0)) / genes.sum())


def _lumped(genes: Floats) -> Floats:
    """Merge the rarest allele with its rarer neighbour until the expected counts meet Cochran's rule."""
    while genes.shape[1] > 1:
        expected, pooled = _expected(genes), genes.sum(axis=0)
        if expected.min() >= 1 and np.mean(expected < 5) <= 0.2:
            break
        rarest = int(pooled.argmin())
        neighbours = [allele for allele in (rarest - 1, rarest + 1) if 0 <= allele < len(pooled)]
        right = max(rarest, neighbours[pooled[neighbours].argmin()])
        genes = np.add.reduceat(genes, np.delete(np.arange(len(pooled)), right), axis=1)
    return genes


def locus_test(genes: Floats) -> LocusTest:
    """Test a table of counts with a row a sample and a column an allele, ignoring empty rows and columns."""
    genes = genes[genes.any(axis=1)][:, genes.any(axis=0)]
    if len(genes) < 2:
        return LocusTest(len(genes), genes.shape[1], 0.0, 0)
    genes = _lumped(genes)
    (samples, alleles), expected = genes.shape, _expected(genes)
    chi_square = float(np.sum((genes - expected) ** 2 / expected))
    return LocusTest(samples, alleles, chi_square, (samples - 1) * (alleles - 1))


def by_locus(table: pd.DataFrame) -> dict[Hashable, Floats]:
    """Split the result of ``count_table`` into an array for each locus."""
    return {locus: table[locus].to_numpy() for locus in table.columns.unique("locus")}


def heterogeneity_test(alleles: pd.DataFrame, *, by: str = "sample") -> Heterogeneity:
    """Test whether groups of fish could all have come from one pool of genes.

    It is the chi-square test behind Table 6 of Francis et al. (1995). Taught in
    ``roughy-1995/reproduction-stocks``.

    A rare allele is lumped with a neighbour until no expected count is below 1, and at most a fifth are
    below 5. Neighbours are found by sorting, so number the alleles in their order on the gel. Summing over
    loci assumes that they are inherited independently.

    Parameters
    ----------
    alleles, by
        As for :func:`allele_frequencies`.

    Examples
    --------
    >>> alleles = pd.DataFrame(
    ...     {"sample": list("AABB"), "locus": "IDH", "allele": [1, 2, 1, 2], "count": [60, 40, 40, 60]}
    ... )
    >>> test = heterogeneity_test(alleles)
    >>> test.chi_square, test.dof, round(test.p, 4)
    (8.0, 1, 0.0047)
    """
    table = count_table(alleles, by)
    require(len(table) >= 2, f"The test compares groups, and there is only one {by}.")
    tests = {locus: locus_test(genes) for locus, genes in by_locus(table).items()}
    loci = pd.DataFrame(list(tests.values()), index=pd.Index(list(tests), name="locus"))
    loci["p"] = p_value(loci["chi_square"], loci["dof"])
    chi_square, dof = float(loci["chi_square"].sum()), int(loci["dof"].sum())
    untested = ", ".join(map(str, loci.index[loci["dof"] == 0]))
    doubt = f"Not tested, for want of two samples, or of two alleles after lumping: {untested}."
    return Heterogeneity(
        loci=loci,
        chi_square=chi_square,
        dof=dof,
        p=float(p_value(chi_square, dof)),
        warnings=(doubt,) if untested else (),
    )


heterogeneity = heterogeneity_test
