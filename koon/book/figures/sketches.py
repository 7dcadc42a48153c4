"""Boxes, arrows and small Markov chains, placed by hand."""

from collections.abc import Hashable, Mapping, Set
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch, Rectangle

from koon.book.figures.style import BLUE, GREY, INK, ORANGE, WIDTH, styled

Point = tuple[float, float]
BEND = 0.25  # of two arrows between the same states, which would otherwise hide each other


def box(
    ax: Axes, centre: Point, text: str, colour: str = BLUE, width: float = 1.5, height: float = 0.84
) -> None:
    """A tinted box with a label. Sizes are in the units of the axes."""
    corner = (centre[0] - width / 2, centre[1] - height / 2)
    style: Any = {"facecolor": (colour, 0.13), "edgecolor": colour}
    ax.add_patch(FancyBboxPatch(corner, width, height, boxstyle="round,pad=0.06", **style))
    ax.text(*centre, text, ha="center", va="center", color=INK)


def arrow(
    ax: Axes,
    start: Point,
    end: Point,
    colour: str = INK,
    gap: float = 0,
    dash: str = "-",
    bend: float = 0,
) -> None:
    """An arrow that stops ``gap`` points short at each end, and bows to its left by ``bend``."""
    style: Any = {"shrinkA": gap, "shrinkB": gap, "mutation_scale": 10, "linestyle": dash}
    style["connectionstyle"] = f"arc3,rad={-bend}"
    ax.add_patch(FancyArrowPatch(start, end, arrowstyle="-|>", color=colour, lw=1.1, **style))


@styled
def chain_diagram(
    places: Mapping[Any, Point],
    rates: Mapping[tuple[Any, Any], str],
    down: Set[Hashable] = frozenset(),
    radius: float = 0.2,
) -> Figure:
    """The state diagram of any small Markov chain.

    Args:
        places: Each state's position. Put neighbours about 1 apart. A state is its own label.
        rates: For each move ``(from, to)``, the text on its arrow; it may hold ``$maths$``.
        down: The states in which the system is down. They are drawn as orange squares.
        radius: The size of a state.
    """
    points = np.array(list(places.values()), dtype=float)
    low, high = points.min(axis=0) - radius - 0.14, points.max(axis=0) + radius + 0.14
    inches = min(1.9, (WIDTH - 0.1) / (high - low)[0])  # for one unit
    figure = Figure((WIDTH, inches * (high - low)[1]))
    ax = figure.add_axes((0, 0, 1, 1))
    middle, half = (low[0] + high[0]) / 2, WIDTH / inches / 2
    ax.set(xlim=(middle - half, middle + half), ylim=(low[1], high[1]))
    ax.axis("off")
    for state, (x, y) in places.items():
        square = Rectangle((x - 0.9 * radius, y - 0.9 * radius), 1.8 * radius, 1.8 * radius)
        shape = square if state in down else Circle((x, y), radius)
        shape.set(facecolor=(ORANGE, 0.25) if state in down else (GREY, 0.12), edgecolor=INK)
        ax.add_patch(shape)
        ax.text(x, y, str(state), ha="center", va="center", color=INK, size=11)
    for (source, target), text in rates.items():
        start, end = np.array(places[source]), np.array(places[target])
        bend = BEND if (target, source) in rates else 0.0
        arrow(ax, places[source], places[target], BLUE, 72 * inches * radius * 1.15, bend=bend)
        left = np.array([start[1] - end[1], end[0] - start[0]])
        x, y = (start + end) / 2 + left * (bend / 2 + 0.04 / np.hypot(*left))
        side = np.round(1.4 * left / np.hypot(*left)).astype(int)
        across, upright = ("center", "left", "right"), ("center", "bottom", "top")
        ax.text(x, y, text, ha=across[side[0]], va=upright[side[1]], color=BLUE, size=11)
    return figure
