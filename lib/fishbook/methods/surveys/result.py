"""What a series of stratified surveys gives."""

from collections.abc import Mapping

import pandas as pd

from fishbook.methods.surveys.biomass import SurveyBiomass
from fishbook.results import Result, estimates_table


class Survey(Result):
    """A survey's results, year by year. Get them from :func:`estimate_survey`.

    If the tows have no year, it is 0 throughout.

    Attributes
    ----------
    years
        Each year's biomass in tonnes, with its strata and the influence of each tow.
    length_frequencies
        ``year, sex, length, number, cv``: the fish in the area by the lower edge of their class, in cm.
    age_frequencies
        ``year, sex, age, proportion, effective_n, number, cv``. The sex is missing if the sexes are pooled.
    sampling
        For each year with lengths: the ``number`` of fish in the area, ``tows_measured, fish_measured,
        fish_aged``, the ``unmeasured_share`` of the fish, the ``borrowed_share`` in length classes with no
        otolith, ``effective_n_lengths`` and ``effective_n_ages``.
    bin_width
        The width of the length classes, in cm; NaN if there are no lengths.
    notes
        What was left out or assumed, as whole sentences.

    Examples
    --------
    >>> from fishbook.methods.surveys import estimate_survey, simulate_survey_tables
    >>> survey = estimate_survey(**simulate_survey_tables({2024: [0, 5e6, 2e6]}, seed=1), replicates=50)
    >>> survey.indices.columns.tolist()
    ['year', 'biomass', 'se', 'lower', 'upper', 'cv']
    """

    years: Mapping[int, SurveyBiomass]
    length_frequencies: pd.DataFrame
    age_frequencies: pd.DataFrame
    sampling: pd.DataFrame
    bin_width: float
    notes: tuple[str, ...]

    @property
    def indices(self) -> pd.DataFrame:
        """``year, biomass, se, lower, upper, cv``: the index in tonnes, with its 95% interval."""
        rows = [(year, *survey.estimate, survey.cv) for year, survey in self.years.items()]
        return pd.DataFrame(rows, columns=["year", "biomass", "se", "lower", "upper", "cv"])

    def summary(self) -> pd.DataFrame:
        """Return the biomass in tonnes, named as ``biomass[2021]`` if there are several years."""
        name = "biomass[{}]" if len(self.years) > 1 else "biomass"
        return estimates_table({name.format(year): survey.estimate for year, survey in self.years.items()})
