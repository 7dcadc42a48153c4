"""What plans cost, and what they buy."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from koon.book.experiments.trade_offs import Step
from koon.book.figures.style import BLUE, COLOURS, GREY, ORANGE, canvas, shared_legend, styled
from koon.optimization.plan import Plan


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
    for (label, (cost, down)), colour, marker in zip(
        marks.items(), COLOURS[1:], "s*^", strict=False
    ):
        ax.plot(
            cost, hours * down, marker, ms=13 if marker == "*" else 8, color=colour, label=label
        )
    ax.set(xlabel="Total cost of components and spares", ylabel="Downtime (hours a year)")
    if (y > 0).all():
        ax.set_yscale("log")
        ax.yaxis.set_major_formatter("{x:,g}")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.locator_params(axis="x", nbins=5)
    shared_legend(figure)
    return figure
