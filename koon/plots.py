"""Figures in the book's style. Each is a matplotlib figure, to show with ``display.figure``."""

from koon.book.figures.beyond import errors, frontier, greedy_and_optimal, probability_plot
from koon.book.figures.case_study import costs, equal_stock, price_ratios, sensitivity, time_splits
from koon.book.figures.charts import bars, lines, ranking
from koon.book.figures.diagrams import repair_loop, state_diagram
from koon.book.figures.sketches import arrow, box, chain_diagram
from koon.book.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    canvas,
    shared_legend,
    styled,
)

__all__ = [name for name in dir() if not name.startswith("_")]
