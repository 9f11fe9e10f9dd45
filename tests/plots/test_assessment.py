import numpy as np

from fishbook.methods.assessment import fit_retrospective
from fishbook.plots import assessment as plots
from tests.methods.assessment.models import index_only, small_fit


def test_the_status_figures_draw_the_fits_own_numbers():
    fit = small_fit()
    median, level = plots.history(fit, "biomass").lines
    np.testing.assert_allclose(median.get_ydata(), fit.biomass()["median"])
    assert level.get_ydata()[0] == fit.estimate("b_msy").estimate
    np.testing.assert_allclose(
        plots.kobe(fit).lines[1].get_xydata(), fit.kobe()[["b_over_b_msy", "u_over_u_msy"]]
    )
    np.testing.assert_allclose(
        plots.catches(fit.model).patches[-1].get_data().values, fit.model.catches.sum(axis=1)
    )


def test_the_figures_of_ages_show_one_source():
    fit = small_fit()
    rows = fit.composition_fits().query("source == 'survey'")
    latest = rows[rows["year"] == 2024]
    np.testing.assert_allclose(
        plots.compositions(fit, "survey", year=2024).lines[0].get_ydata(), latest["fitted"], rtol=1e-5
    )
    np.testing.assert_allclose(
        plots.age_residuals(fit, "survey").collections[0].get_offsets(), rows[["year", "age"]]
    )


def test_each_peel_ends_in_its_own_year():
    ax = plots.retrospective(fit_retrospective(index_only([9, 7, 6, 4]), years=2))
    assert [line.get_xdata()[-1] for line in ax.lines] == [2018, 2019, 2020]
