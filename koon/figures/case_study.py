"""Figures 3 to 7. They are reconstructed from the paper's prose, so the axes are our choice."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from koon.experiments import trade_offs, variability
from koon.experiments.inputs import Inputs
from koon.experiments.trade_offs import Step
from koon.figures.style import BLUE, GREY, MARKERS, ORANGE, canvas, shared_legend, styled
from koon.methods.evaluate import evaluate
from koon.model.system import System

AVAILABILITY = "Availability (%)"


@styled
def equal_stock(plant: System) -> Figure:
    """Figure 3."""
    figure, (left, right) = canvas(1, 2)
    levels = trade_offs.STOCK_LEVELS
    for (n, results), marker in zip(trade_offs.equal_stock(plant).items(), MARKERS, strict=False):
        left.plot(
            levels, [100 * r.availability for r in results], marker=marker, label=f"$N = {n}$"
        )
        right.semilogy(levels, [r.unavailability for r in results], marker=marker)
    left.set(xlabel="Spares of each part", ylabel=AVAILABILITY)
    right.set(xlabel="Spares of each part", ylabel="Unavailability")
    shared_legend(figure)
    return figure


def _cost_curves(ax: Axes, curves: Mapping[int, Sequence[Step]], unit: float) -> None:
    for (n, steps), marker in zip(curves.items(), MARKERS, strict=False):
        x, y = [100 * s.availability for s in steps], [s.cost / unit for s in steps]
        ax.plot(x, y, marker=marker, ms=3, label=f"$N = {n}$")
    ax.set_xlabel(AVAILABILITY)


@styled
def costs(plant: System) -> Figure:
    """Figure 4."""
    figure, (left, right) = canvas(1, 2, 3.6)
    curves = trade_offs.cost_curves(plant)
    _cost_curves(left, curves, 1e6)
    left.set_ylabel("Total cost (million USD)")
    for steps, marker in zip(curves.values(), MARKERS, strict=False):
        x, y = [s.stock_cost / 1e3 for s in steps], [s.unavailability for s in steps]
        right.semilogy(x, y, marker=marker, ms=3)
    right.set(xlabel="Cost of spares (thousand USD)", ylabel="Unavailability")
    shared_legend(figure)
    return figure


@styled
def price_ratios(merged: System, prices: Sequence[float]) -> Figure:
    """Figure 5, with a panel for each component price."""
    figure, axes = canvas(*((2, 2, 5.4) if len(prices) > 1 else (1, 1)))
    for ax, price in zip(axes, prices, strict=True):
        _cost_curves(ax, trade_offs.cost_curves(merged.replace(component_price=price)), 1e3)
        ax.set(ylabel="Total cost (thousand USD)", title=f"A component costs USD {price:,.0f}")
    shared_legend(figure)
    return figure


@styled
def time_splits(merged: System, numbers: Sequence[int], marked: float | None = None) -> Figure:
    """Figure 6, with a panel for each N."""
    figure, axes = canvas(*((2, 2, 5.4) if len(numbers) > 1 else (1, 1)))
    for ax, n in zip(axes, numbers, strict=True):
        curves = trade_offs.split_curves(merged.replace(installed=n))
        for (level, curve), marker in zip(curves.items(), MARKERS, strict=True):
            y = 100 * np.array(curve)
            ax.plot(trade_offs.SPLITS, y, marker=marker, markevery=4, label=f"$S = {level}$")
        if marked is not None:
            ax.axvline(marked, color=GREY, ls="--")
        ax.set(xlabel=r"Share of replacement, $\alpha$", ylabel=AVAILABILITY, title=f"$N = {n}$")
    shared_legend(figure)
    return figure


@styled
def sensitivity(inputs: Inputs) -> Figure:
    """Figure 7, under both readings of its axis."""
    figure, axes = canvas(2, 2, 5.6, sharey="row")
    for ax, panel in zip(axes, variability.PANELS, strict=True):
        for axis, colour, marker, nudge in (("C²", BLUE, "o", -0.015), ("C", ORANGE, "s", 0.015)):
            runs = variability.line(inputs, panel, axis)
            y = 100 * np.array([run.availability for run in runs])
            bars = abs(100 * np.array([run.interval for run in runs]).T - y)
            x = np.array(variability.LEVELS) + nudge
            style = {"color": colour, "marker": marker, "ms": 3.5, "ls": "--", "capsize": 2}
            ax.errorbar(x, y, bars, label=f"axis read as {axis}", **style)
        model = evaluate(panel.system(inputs), panel.stock, "refined").availability
        ax.axhline(100 * model, color=GREY, lw=1, label="exponential model")
        ax.set(title=panel.title, xlabel="Variability", ylabel=AVAILABILITY)
        ax.set_xticks(variability.LEVELS)
    shared_legend(figure)
    return figure
