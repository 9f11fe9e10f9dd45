"""Allele frequencies as evidence of stock structure.

Taught in ``roughy-1995/reproduction-stocks``.
"""

from fishbook.methods.genetics.alleles import allele_frequencies, nei_distance
from fishbook.methods.genetics.homogeneity import Heterogeneity, heterogeneity, heterogeneity_test
from fishbook.methods.genetics.scan import LocationScan, scan_locations
from fishbook.methods.genetics.simulation import simulate_alleles

__all__ = [
    "Heterogeneity",
    "LocationScan",
    "allele_frequencies",
    "heterogeneity",
    "heterogeneity_test",
    "nei_distance",
    "scan_locations",
    "simulate_alleles",
]
