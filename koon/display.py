"""Prose, formulas, tables, figures and answers as notebook outputs that any viewer can show."""

from koon.book.passages.show import answer, figure, left_out, maths, say, table, usd
from koon.text import hours_a_year, percent

__all__ = [
    "say",
    "left_out",
    "maths",
    "table",
    "figure",
    "answer",
    "percent",
    "hours_a_year",
    "usd",
]
