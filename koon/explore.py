"""The book's explorers. End a cell with one to show it.

Its sliders recompute under a live kernel, and still respond in the static book.
"""

from koon.book.explorers.planner import planner
from koon.book.explorers.views import history, price_ratio, sliders, states, time_split

__all__ = ["history", "states", "price_ratio", "time_split", "planner", "sliders"]
