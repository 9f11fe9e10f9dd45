"""What the model estimated besides the stock."""

from textwrap import wrap

import numpy as np
from matplotlib.axes import Axes

from fishbook.formatting import number
from fishbook.methods.assessment import Assessment
from fishbook.plots.style import BLUE, COLOURS, GREY, axes, plain, styled, whole_axis

_BINS = 40


@styled
def selectivities(fit: Assessment, ax: Axes | None = None) -> Axes:
    """Draw each source's selectivity with its limits, and maturity in grey. Males' curves are dashed."""
    ax, life = axes(ax), fit.model.life
    ax.plot(
        np.arange(1, life.max_age + 1),
        np.asarray(life.maturity).mean(axis=0),
        color=GREY,
        lw=5,
        alpha=0.4,
        label="Maturity",
    )
    for position, (source, curves) in enumerate(fit.selectivities().groupby("source", sort=False)):
        colour, label = COLOURS[position % len(COLOURS)], "\n".join(map(plain, wrap(source, 24)))
        for sex, curve in curves.groupby("sex"):
            ax.fill_between(curve["age"], curve["lower"], curve["upper"], color=colour, alpha=0.15, lw=0)
            is_male = sex == "male"
            ax.plot(
                curve["age"],
                curve["median"],
                "--" if is_male else "-",
                color=colour,
                label=None if is_male else label,
            )
    ax.set(ylabel="Share selected", ylim=(0, 1.05))
    whole_axis(ax, "Age")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + len(fit.model.sources) // 16)
    return ax


@styled
def prior_and_posterior(fit: Assessment, quantity: str, ax: Axes | None = None) -> Axes:
    """Draw a parameter's prior in grey and its posterior in blue, on a logarithmic axis."""
    ax = axes(ax, height=2.4)
    prior, posterior = np.log10(fit.prior_draws()[quantity]), np.log10(fit.draws[quantity])
    ax.hist(prior, _BINS, density=True, histtype="stepfilled", color=GREY, alpha=0.45, label="Prior")
    ax.hist(posterior, _BINS // 2, density=True, histtype="step", lw=1.5, color=BLUE, label="Posterior")
    ends = np.quantile(np.concatenate([prior, posterior]), [0.005, 0.995])
    places = np.linspace(ends[0], ends[1], 7)[1::2]
    digits = 1 if np.ptp(ends) > 1 else 2 if np.ptp(ends) > 0.1 else 3
    ticks = [float(f"{10**place:.{digits}g}") for place in places]
    ax.set_xticks(np.log10(ticks), [number(tick) if tick >= 1000 else f"{tick:g}" for tick in ticks])
    name = "B₀ (t)" if quantity == "b0" else quantity.replace("[", "\n[").replace("_", " ", 2)
    ax.set(yticks=[], title=plain(name))
    ax.spines["left"].set_visible(False)
    return ax
