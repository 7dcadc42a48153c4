"""Figures that the paper lacks: the methods' errors, what plans buy, and fitted lifetimes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from scipy.special import ndtri

from koon.arrays import Floats
from koon.book.experiments.refinement import Comparison
from koon.book.experiments.trade_offs import Step
from koon.book.figures.style import BLUE, COLOURS, GREY, ORANGE, canvas, shared_legend, styled
from koon.estimation.lifetimes import LifetimeFit
from koon.optimization.plan import Plan

FLOOR = 1e-7  # smaller errors are drawn here, to keep a logarithmic axis readable
TICKS = np.array([0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 63, 90, 99, 99.9])  # percent failed


@styled
def errors(comparisons: Sequence[Comparison]) -> Figure:
    """Both approximations' errors against the exact unavailability."""
    figure, (left, right) = canvas(1, 2, 3.6, sharex=True)
    x = [c.exact.unavailability for c in comparisons]
    size = 22 if len(x) < 100 else 7
    for method, label, colour, marker in (
        ("approximate", "the paper's approximation", ORANGE, "^"),
        ("refined", "refined", BLUE, "o"),
    ):
        style = {"s": size, "color": colour, "marker": marker, "alpha": 0.75, "lw": 0}
        points = [max(abs(c.points(method)), FLOOR) for c in comparisons]
        left.scatter(x, points, label=label, **style)
        right.scatter(x, [max(abs(c.relative(method)), FLOOR) for c in comparisons], **style)
    axes = {"xscale": "log", "yscale": "log", "xlabel": "Exact unavailability"}
    left.set(ylabel="Error in availability (points)", **axes)
    right.set(ylabel="Relative error in unavailability", **axes)
    left.set_xlim(10 ** np.floor(np.log10(min(x))), 1)
    left.xaxis.set_minor_formatter("")
    shared_legend(figure)
    return figure


@styled
def greedy_and_optimal(
    greedy: Mapping[int, Sequence[Step]], optimal: Mapping[int, Sequence[Plan]]
) -> Figure:
    """Figure 4 again: what each method pays in spares to get the unavailability down to x."""
    figure, axes = canvas(2, 2, 5.6)
    for ax, n in zip(axes, greedy, strict=True):
        x, y = np.array([(step.unavailability, step.stock_cost / 1e3) for step in greedy[n]]).T
        ax.step(x, y, where="pre", color=ORANGE, label="greedy")
        x, y = np.array([(plan.unavailability, plan.stock_cost / 1e3) for plan in optimal[n]]).T
        ax.plot(x, y, "o", ms=1.8, color=BLUE, label="optimal")
        ax.set(title=f"$N = {n}$", xlabel="Unavailability allowed", xscale="log")
        ax.set(ylabel="Spares (thousand USD)")
        low, high = ax.get_xlim()
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter("")
        if high < 30 * low:  # too narrow for powers of ten to label it
            ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.invert_xaxis()
    shared_legend(figure)
    return figure


@styled
def frontier(
    plans: Sequence[Any], marks: Mapping[str, tuple[float, float]], hours: float
) -> Figure:
    """The ``cost`` of plans against their downtime, with named (cost, unavailability) points."""
    figure, (ax,) = canvas(height=3.6)
    x, y = np.array([(plan.cost, hours * plan.unavailability) for plan in plans]).T
    ax.step(x, y, where="post", color=GREY, lw=0.8)
    ax.plot(x, y, "o", ms=3, color=BLUE, label="best plan for its cost")
    styles = zip(COLOURS[1:], "s*^", (8, 13, 8), strict=False)
    for (label, (cost, down)), (colour, marker, size) in zip(marks.items(), styles, strict=False):
        ax.plot(cost, hours * down, marker, ms=size, color=colour, label=label)
    ax.set(xlabel="Total cost of components and spares", ylabel="Downtime (hours a year)")
    if (y > 0).all():
        ax.set_yscale("log")
        ax.yaxis.set_major_formatter("{x:,g}")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.locator_params(axis="x", nbins=5)
    shared_legend(figure)
    return figure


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
