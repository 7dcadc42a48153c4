"""Drawings of the model: the repair loop, the state diagram and a simulated history."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from koon.book.figures.sketches import arrow, box
from koon.book.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PALE, RED, canvas, styled
from koon.simulation.history import History

if TYPE_CHECKING:
    from koon.markov.paper.symbolic import SymbolicChain


@styled
def repair_loop() -> Figure:
    """The paper's Figure 1: where components and spares go."""
    figure, (ax,) = canvas(height=3.6)
    ax.set(xlim=(0, 10), ylim=(0, 5.3))
    ax.axis("off")
    roles = ["Running", "Hot standby\nfails as if running", "Warm standby\nfails less often"]
    for i, role in enumerate([*roles, "Cold standby\nnever fails"]):
        box(ax, (1.25 + 2.5 * i, 4.6), role, BLUE, width=1.75)
        if i:
            arrow(ax, (0.3 + 2.5 * i, 4.6), (2.5 * i - 0.3, 4.6), BLUE)
    for x in (1.25, 3.75, 6.25):
        ax.plot([x, x], [4.12, 3.7], color=RED, lw=1.1)
    ax.plot([1.25, 6.25], [3.7, 3.7], color=RED, lw=1.1)
    arrow(ax, (1.25, 3.7), (1.25, 2.95), RED)
    ax.text(1.4, 3.3, "a part fails", color=RED, va="center")
    box(ax, (1.25, 2.45), "Failed\ncomponent", RED, width=1.75)
    box(ax, (5, 2.45), "Takes a spare,\nor waits for one", RED, width=2.2)
    box(ax, (8.75, 2.45), "The spare\nis fitted", RED, width=1.75)
    arrow(ax, (2.2, 2.45), (3.82, 2.45), RED)
    arrow(ax, (6.18, 2.45), (7.8, 2.45), RED)
    arrow(ax, (8.75, 2.95), (8.75, 4.1), BLUE)
    ax.text(8.6, 3.3, "back in service", color=BLUE, ha="right", va="center")
    box(ax, (1.25, 0.55), "Supplier", GREEN, width=1.75)
    box(ax, (5, 0.55), "Shelf of spares", GREEN, width=2.2)
    arrow(ax, (1.25, 1.95), (1.25, 1.05), GREEN, dash="--")
    arrow(ax, (2.2, 0.55), (3.82, 0.55), GREEN)
    arrow(ax, (5, 1.05), (5, 1.95), GREEN)
    for x, y, text in [(1.4, 1.5, "one order"), (2.55, 0.78, "delivery"), (5.15, 1.5, "one spare")]:
        ax.text(x, y, text, color=GREEN, va="center")
    return figure


@styled
def state_diagram(
    chain: "SymbolicChain",
    probabilities: Mapping[tuple[int, int], float] | None = None,
    values: Mapping[Any, float] | None = None,
) -> Figure:
    """The paper's Figure 2, read off the generator of a one-part chain.

    Nodes show (n, s) and arrows their rates; with ``probabilities``, nodes show those instead.
    ``values``, as from ``chain.values(system)``, puts numbers in place of the rates' symbols.
    """
    from sympy import latex  # slow to load in a browser

    installed, (stock,) = chain.shape.installed, chain.stock
    figure, (ax,) = canvas(height=min(1.0 * installed + 1.5, 5.5) if probabilities is None else 4.2)
    size = min(27.0, 290 / (installed + stock + 1), 170 / (installed + 1))
    # By the change in n: a move's name and colour, and the offset and alignment of its rate.
    moves = {
        1: ("failure", RED, 0.03, -0.02, "left", "bottom"),
        0: ("delivery", GREEN, 0, 0.05, "center", "top"),
        -1: ("replacement", BLUE, -0.04, 0, "right", "center"),
    }
    points = [(s, n) for (n,), (s,) in chain.states]
    for (i, j), rate in chain.generator.todok().items():
        if i == j:
            continue
        start, end = points[i], points[j]
        _, colour, dx, dy, across, upright = moves[end[1] - start[1]]
        arrow(ax, start, end, colour, gap=size / 2 + 1)
        if probabilities is None:
            x, y = (start[0] + end[0]) / 2 + dx, (start[1] + end[1]) / 2 + dy
            text = f"{float(rate.subs(values)):.4g}" if values else f"${latex(rate)}$"
            ax.text(x, y, text, ha=across, va=upright, color=colour, size=9)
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
    keys = [Line2D([], [], color=colour, label=name) for name, colour, *_ in moves.values()]
    for name, marker in (("system up", "o"), ("system down", "s")):
        keys.append(Line2D([], [], ls="", marker=marker, ms=8, mfc="none", mec=INK, label=name))
    figure.legend(handles=keys, loc="outside upper center", ncols=5)
    return figure


@styled
def timeline(history: History) -> Figure:
    """The outages, each component's spells of waiting and fitting, and each empty shelf."""
    heights = [0.36 * (history.installed + 1), 0.17 * len(history.empty) + 0.1]
    figure, (top, bottom) = canvas(2, 1, 1 + sum(heights), sharex=True, height_ratios=heights)

    def bars(ax: Axes, row: int, spans: Sequence[tuple[float, float]], colour: str) -> None:
        ax.broken_barh([(a, b - a) for a, b in spans], (row - 0.3, 0.6), color=colour, lw=0.6)

    bars(top, 0, history.outages, RED)
    for component in range(history.installed):
        for activity, colour in (("waiting", ORANGE), ("fitting", BLUE)):
            own = [s for s in history.spells if (s.component, s.activity) == (component, activity)]
            bars(top, component + 1, [(s.start, s.end) for s in own], colour)
    style: Any = {"ha": "center", "va": "center", "size": 7.5, "parse_math": False}
    for s in history.spells:
        if s.activity == "waiting" and s.end - s.start > 0.012 * len(s.part) * history.horizon:
            top.text((s.start + s.end) / 2, s.component + 1, s.part, **style)
    for row, spans in enumerate(history.empty.values()):
        bars(bottom, row, spans, PALE)
    units = ["System", *(f"Unit {i + 1}" for i in range(history.installed))]
    for ax, rows, size in ((top, units, 9.5), (bottom, list(history.empty), 8)):
        ax.set_yticks(range(len(rows)), rows, size=size, parse_math=False)
        ax.set_ylim(len(rows) - 0.4, -0.6)
    bottom.set(xlabel="Time (years)", ylabel="Shelves", xlim=(0, history.horizon))
    names = {
        "outage": RED,
        "waiting for a spare": ORANGE,
        "being fitted": BLUE,
        "shelf empty": PALE,
    }
    keys = [Patch(color=colour, label=name) for name, colour in names.items()]
    figure.legend(handles=keys, loc="outside upper center", ncols=4)
    return figure
