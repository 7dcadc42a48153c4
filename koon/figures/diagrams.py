"""Drawings of the model: the repair loop, the state diagram and a simulated history."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch, Patch
from matplotlib.ticker import MaxNLocator

from koon.figures.style import BLUE, GREEN, GREY, INK, ORANGE, RED, canvas, styled
from koon.methods.symbolic import SymbolicChain
from koon.simulation.history import History

Point = tuple[float, float]


def _box(ax: Axes, centre: Point, width: float, text: str, colour: str) -> None:
    corner = (centre[0] - width / 2, centre[1] - 0.42)
    style: Any = {"facecolor": colour + "22", "edgecolor": colour}
    ax.add_patch(FancyBboxPatch(corner, width, 0.84, boxstyle="round,pad=0.06", **style))
    ax.text(*centre, text, ha="center", va="center", color=INK)


def _arrow(
    ax: Axes, start: Point, end: Point, colour: str, gap: float = 0, dash: str = "-"
) -> None:
    style: Any = {"shrinkA": gap, "shrinkB": gap, "mutation_scale": 10, "linestyle": dash}
    ax.add_patch(FancyArrowPatch(start, end, arrowstyle="-|>", color=colour, lw=1.1, **style))


@styled
def repair_loop() -> Figure:
    """Figure 1: where components and spares go."""
    figure, (ax,) = canvas(height=3.6)
    ax.set(xlim=(0, 10), ylim=(0, 5.3))
    ax.axis("off")
    roles = [
        "Running\nat most $k$",
        "Hot standby\nrate $\\lambda$",
        "Warm standby\nrate $\\lambda_W$",
    ]
    for i, role in enumerate([*roles, "Cold standby\nnever fails"]):
        _box(ax, (1.25 + 2.5 * i, 4.6), 1.75, role, BLUE)
        if i:
            _arrow(ax, (0.3 + 2.5 * i, 4.6), (2.5 * i - 0.3, 4.6), BLUE)
    for x in (1.25, 3.75, 6.25):
        ax.plot([x, x], [4.12, 3.7], color=RED, lw=1.1)
    ax.plot([1.25, 6.25], [3.7, 3.7], color=RED, lw=1.1)
    _arrow(ax, (1.25, 3.7), (1.25, 2.95), RED)
    ax.text(1.4, 3.3, "part $i$ fails", color=RED, va="center")
    _box(ax, (1.25, 2.45), 1.75, "Failed\ncomponent", RED)
    _box(ax, (5, 2.45), 2.2, "Takes a spare,\nor waits for one", RED)
    _box(ax, (8.75, 2.45), 1.75, "Replacement\nrate $\\mu_i$", RED)
    _arrow(ax, (2.2, 2.45), (3.82, 2.45), RED)
    _arrow(ax, (6.18, 2.45), (7.8, 2.45), RED)
    _arrow(ax, (8.75, 2.95), (8.75, 4.1), BLUE)
    ax.text(8.6, 3.3, "back in service", color=BLUE, ha="right", va="center")
    _box(ax, (1.25, 0.55), 1.75, "Supplier\nrate $\\gamma_i$ each", GREEN)
    _box(ax, (5, 0.55), 2.2, "Shelf\nbase stock $S_i$", GREEN)
    _arrow(ax, (1.25, 1.95), (1.25, 1.05), GREEN, dash="--")
    _arrow(ax, (2.2, 0.55), (3.82, 0.55), GREEN)
    _arrow(ax, (5, 1.05), (5, 1.95), GREEN)
    for x, y, text in [(1.4, 1.5, "one order"), (2.55, 0.78, "delivery"), (5.15, 1.5, "one spare")]:
        ax.text(x, y, text, color=GREEN, va="center")
    return figure


@styled
def state_diagram(
    chain: SymbolicChain, probabilities: Mapping[tuple[int, int], float] | None = None
) -> Figure:
    """Figure 2, read off the generator of a one-part chain.

    Nodes show (n, s) and arrows their rates; with ``probabilities``, nodes show those instead.
    """
    installed, (stock,) = chain.shape.installed, chain.stock
    figure, (ax,) = canvas(height=min(1.0 * installed + 1.5, 5.5) if probabilities is None else 4.2)
    size = min(27.0, 290 / (installed + stock + 1), 170 / (installed + 1))
    colours = {1: RED, 0: GREEN, -1: BLUE}
    offsets = {
        1: (0.03, -0.02, "left", "bottom"),
        0: (0, 0.05, "center", "top"),
        -1: (-0.04, 0, "right", "center"),
    }
    points = [(s, n) for (n,), (s,) in chain.states]
    for (i, j), rate in chain.generator.todok().items():
        if i == j:
            continue
        start, end = points[i], points[j]
        rise = end[1] - start[1]
        _arrow(ax, start, end, colours[rise], gap=size / 2 + 1)
        if probabilities is None:
            dx, dy, across, upright = offsets[rise]
            x, y = (start[0] + end[0]) / 2 + dx, (start[1] + end[1]) / 2 + dy
            ax.text(x, y, f"${sp.latex(rate)}$", ha=across, va=upright, color=colours[rise], size=9)
    for s, n in points:
        p = None if probabilities is None else probabilities[n, s]
        up = n <= chain.shape.standbys
        shade = 0.12 if p is None else 0.04 + 0.6 * np.sqrt(p)
        ax.scatter(s, n, size**2, GREY if up else ORANGE, "o" if up else "s", alpha=shade, lw=0)
        ax.scatter(s, n, size**2, "none", "o" if up else "s", edgecolors=INK, lw=0.8)
        label = f"{n},{s}" if p is None else f"{100 * p:.1f}" if p >= 0.0005 else "≈0"
        ax.text(s, n, label, ha="center", va="center", size=min(9, size / 3), color=INK)
    ax.set(xlabel="Orders under way, $s$", ylabel="Components down, $n$")
    ax.set(xlim=(-0.5, installed + stock + 0.5), ylim=(installed + 0.45, -0.45))
    ax.set(xticks=range(installed + stock + 1), yticks=range(installed + 1))
    ax.grid(False)
    names = {"failure": RED, "delivery": GREEN, "replacement": BLUE}
    keys = [Line2D([], [], color=colour, label=name) for name, colour in names.items()]
    for name, marker in (("system up", "o"), ("system down", "s")):
        keys.append(Line2D([], [], ls="", marker=marker, ms=8, mfc="none", mec=INK, label=name))
    figure.legend(handles=keys, loc="outside upper center", ncols=5)
    return figure


@styled
def timeline(history: History) -> Figure:
    """Each component's spells of waiting and fitting, the outages, and the spares on the shelf."""
    figure, (top, bottom) = canvas(2, 1, 4.0, sharex=True, height_ratios=[3, 1.2])
    for component in range(history.installed):
        for activity, colour in (("waiting", ORANGE), ("fitting", BLUE)):
            spans = [
                (a, b - a) for c, what, a, b in history.spells if (c, what) == (component, activity)
            ]
            top.broken_barh(spans, (component + 0.7, 0.6), color=colour, lw=0.6)
    top.broken_barh([(a, b - a) for a, b in history.outages], (-0.3, 0.6), color=RED, lw=0.6)
    rows = ["System", *(f"Unit {i + 1}" for i in range(history.installed))]
    top.set_yticks(range(len(rows)), rows)
    top.set_ylim(history.installed + 0.6, -0.6)
    times, spares = zip(*history.shelf, (history.horizon, history.shelf[-1][1]), strict=True)
    bottom.step(times, spares, where="post", color=GREEN)
    bottom.set(xlabel="Time (years)", ylabel="Spares on\nthe shelf", xlim=(0, history.horizon))
    bottom.set_ylim(-0.3, max(*spares, 1) + 0.5)
    bottom.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    names = {"outage": RED, "waiting for a spare": ORANGE, "being fitted": BLUE}
    keys = [Patch(color=colour, label=name) for name, colour in names.items()]
    figure.legend(handles=keys, loc="outside upper center", ncols=3)
    return figure
