"""Two names that the first release's notebooks import from here."""

from koon.optimization.scores import measure_of
from koon.optimization.surrogates import surrogate_of as StockProblem

__all__ = ["StockProblem", "measure_of"]
