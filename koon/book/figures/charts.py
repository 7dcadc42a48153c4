"""Plain line and bar charts."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from koon.book.figures.style import BLUE, MARKERS, canvas, shared_legend, styled

DASHES = ("-", "--", "-.", ":")


@styled
def lines(
    x: ArrayLike, curves: Mapping[str, ArrayLike], xlabel: str, ylabel: str, log: str = ""
) -> Figure:
    """One line per label. ``log`` names the logarithmic axes: "x", "y" or "xy".

    To add to the picture, draw on its ``axes[0]``.
    """
    figure, (ax,) = canvas()
    x = np.asarray(x)
    for (label, y), marker, dash in zip(curves.items(), cycle(MARKERS), cycle(DASHES)):
        ax.plot(x, y, label=label, **({"marker": marker} if len(x) <= 15 else {"ls": dash}))
    ax.set(xlabel=xlabel, ylabel=ylabel)
    if np.issubdtype(x.dtype, np.integer):
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    for axis in log:
        ax.set(**{f"{axis}scale": "log"})
    if len(curves) > 1:
        shared_legend(figure)
    return figure


@styled
def bars(
    categories: Sequence[object], groups: Mapping[str, ArrayLike], xlabel: str, ylabel: str
) -> Figure:
    """One bar per group in each category."""
    figure, (ax,) = canvas(height=3.0)
    width = 0.8 / len(groups)
    places = np.arange(len(categories))
    for i, (label, heights) in enumerate(groups.items()):
        ax.bar(places + (i - (len(groups) - 1) / 2) * width, heights, 0.94 * width, label=label)
    ax.set_xticks(places, list(map(str, categories)), parse_math=False)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.grid(axis="x", visible=False)
    if len(groups) > 1:
        shared_legend(figure)
    return figure


@styled
def ranking(names: Sequence[str], values: Sequence[float], xlabel: str) -> Figure:
    """Horizontal bars, in the order given. Names are never read as mathematics."""
    figure, (ax,) = canvas(height=0.9 + 0.27 * len(names))
    ax.barh(range(len(names)), values, color=BLUE)
    labels = [name if len(name) <= 36 else name[:35] + "…" for name in names]
    ax.set_yticks(range(len(names)), labels, parse_math=False)
    ax.set_xlabel(xlabel)
    ax.grid(axis="y", visible=False)
    ax.invert_yaxis()
    return figure
