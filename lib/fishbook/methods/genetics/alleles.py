"""Allele counts as a table a locus, their frequencies, and the genetic distance between samples."""

import numpy as np
import pandas as pd

from fishbook.errors import require
from fishbook.methods.frames import counts, totals


def count_table(alleles: pd.DataFrame, by: str) -> pd.DataFrame:
    """Return gene counts with a row a group, in order of appearance, and a column a locus and allele."""
    table = totals(alleles, [by, "locus", "allele"], genes=counts(alleles, "count"))["genes"]
    table = table.unstack(["locus", "allele"], fill_value=0.0).sort_index(axis="columns")
    table = table.loc[alleles[by].unique(), table.sum() > 0]
    empty = ", ".join(map(str, table.index[table.sum(axis="columns") == 0]))
    require(not empty, f"No genes were counted in {by} {empty}. Leave it out.")
    return table


def allele_frequencies(alleles: pd.DataFrame, *, by: str = "sample") -> pd.DataFrame:
    """Return each allele's share of the genes at its locus.

    They are the data of the stock comparisons in Francis et al. (1995). Taught in
    ``roughy-1995/reproduction-stocks``.

    Parameters
    ----------
    alleles
        ``locus``, ``allele``, the ``count`` of genes (two a fish), and the column that ``by`` names.
    by
        The column whose groups are compared. Rows of one group are pooled.

    Returns
    -------
    pandas.DataFrame
        A row a group, and a column a locus and allele. NaN where a group was not scored at a locus.

    Examples
    --------
    >>> alleles = pd.DataFrame({"sample": "A", "locus": "IDH", "allele": [1, 2], "count": [30, 10]})
    >>> allele_frequencies(alleles).loc["A", "IDH"].tolist()
    [0.75, 0.25]
    """
    table = count_table(alleles, by)
    return table / table.T.groupby(level="locus", observed=True).transform("sum").T


def nei_distance(alleles: pd.DataFrame, *, by: str = "sample") -> pd.DataFrame:
    """Return Nei's standard genetic distance between every two groups.

    It is from Nei (1975), as given in Table 7 of Francis et al. (1995).
    Taught in ``roughy-1995/reproduction-stocks``.

    It is minus the logarithm of the cosine between their allele frequencies, over the loci at which both
    were scored. Sampling error alone makes it positive, the more so in small samples, and it shrinks as
    invariant loci are added. So compare only distances from like samples and the same loci.

    Parameters
    ----------
    alleles, by
        As for :func:`allele_frequencies`.

    Returns
    -------
    pandas.DataFrame
        A square table. Two groups with no locus in common get NaN; with no allele in common, infinity.

    Examples
    --------
    >>> alleles = pd.DataFrame(
    ...     {"sample": list("AABB"), "locus": "IDH", "allele": [1, 2, 1, 2], "count": [30, 10, 10, 30]}
    ... )
    >>> nei_distance(alleles).round(3).loc["A"].to_dict()
    {'A': 0.0, 'B': 0.511}
    """
    frequencies = allele_frequencies(alleles, by=by)
    shares, scored = frequencies.fillna(0).to_numpy(), frequencies.notna().to_numpy()
    within = shares**2 @ scored.T  # the row's identity, summed over the loci that the column has too
    with np.errstate(divide="ignore", invalid="ignore"):
        distance = np.log(np.sqrt(within * within.T) / (shares @ shares.T))
    np.fill_diagonal(distance, 0)
    return pd.DataFrame(distance.clip(min=0), index=frequencies.index, columns=list(frequencies.index))
