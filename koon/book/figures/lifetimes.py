"""A fitted lifetime against its records."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from scipy.special import ndtri

from koon.arrays import Floats
from koon.book.figures.style import BLUE, ORANGE, canvas, shared_legend, styled
from koon.estimation.lifetimes import LifetimeFit

TICKS = np.array([0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 63, 90, 99, 99.9])


@styled
def probability_plot(fit: LifetimeFit, xlabel: str = "Age") -> Figure:
    """The Kaplan–Meier estimate, on axes that make the fitted family a straight line."""

    def height(failed: Floats) -> Floats:
        failed = np.clip(failed, 1e-12, 1 - 1e-12)
        return ndtri(failed) if fit.family == "lognormal" else np.log(-np.log1p(-failed))

    figure, (ax,) = canvas(height=3.5)
    ages, alive = fit.kaplan_meier()
    middles = height(1 - (alive + np.append(1, alive[:-1])) / 2)  # of each step
    span = np.geomspace(ages[0] / 1.5, fit.records.ages.max() * 1.5, 50)
    ax.plot(ages, middles, "o", ms=4, color=BLUE, label="Kaplan–Meier")
    label = f"fitted {fit.family}".replace("wei", "Wei")
    ax.plot(span, height(1 - fit.survival(span)), color=ORANGE, label=label)
    ax.set_yticks(height(TICKS / 100), [f"{tick:g}" for tick in TICKS])
    ax.set(xscale="log", ylabel="Failed by then (%)", ylim=(middles[0] - 0.8, middles[-1] + 0.8))
    ax.set_xlabel(xlabel, parse_math=False)
    ax.xaxis.set_major_formatter("{x:,g}")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if span[-1] < 300 * span[0] else (1,)))
    ax.xaxis.set_minor_formatter("")
    shared_legend(figure)
    return figure
