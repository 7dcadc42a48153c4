"""How far the approximations are from the exact chain."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from koon.book.experiments.refinement import Comparison
from koon.book.figures.style import BLUE, ORANGE, canvas, shared_legend, styled

FLOOR = 1e-7  # smaller errors are drawn here, to keep a logarithmic axis readable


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
