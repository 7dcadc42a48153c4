"""The shared look, and turning a figure into an image that can stand in a page."""

import base64
import io
import warnings
from collections.abc import Callable
from html import escape
from typing import Any, TypeVar

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure

# Okabe and Ito's palette stays distinct for colour-blind readers; the markers do in print.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9")
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = COLOURS
PALE, GREY, INK = "#b5b5b5", "#777777", "#222222"
MARKERS = ("o", "s", "^", "D", "v", "P")
WIDTH = 7.2

STYLE: Any = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "grid.color": "#e4e4e4",
    "font.size": 9.5,
    "legend.frameon": False,
    "lines.markersize": 4.5,
    "figure.constrained_layout.hspace": 0.06,
    "figure.constrained_layout.wspace": 0.05,
    "svg.hashsalt": "koon",
}

Draw = TypeVar("Draw", bound=Callable[..., Figure])


def styled(draw: Draw) -> Draw:
    """Draw in the book's style, without touching the reader's own matplotlib settings."""
    return mpl.rc_context(STYLE)(draw)


def canvas(
    rows: int = 1, columns: int = 1, height: float = 3.3, **options: Any
) -> tuple[Figure, Any]:
    """A figure of the page's width, and a flat list of its axes."""
    figure = Figure((WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def shared_legend(figure: Figure) -> None:
    """One legend above the figure, from the labels in its first panel."""
    handles, labels = figure.axes[0].get_legend_handles_labels()
    columns = len(labels) if sum(map(len, labels)) < 70 else 2
    figure.legend(handles, labels, loc="outside upper center", ncols=columns)


def image(figure: Figure, alt: str, fonts: str = "path") -> str:
    """An <img> that holds the figure. With ``fonts="none"`` the browser draws the text, which
    covers every script that a reader may write a part's name in."""
    buffer = io.BytesIO()
    with mpl.rc_context({**STYLE, "svg.fonttype": fonts}), warnings.catch_warnings():
        if fonts == "none":
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    data = base64.b64encode(buffer.getvalue()).decode()
    return (
        f'<img class="koon-plot" style="max-width:100%" alt="{escape(alt)}" '
        f'src="data:image/svg+xml;base64,{data}">'
    )
