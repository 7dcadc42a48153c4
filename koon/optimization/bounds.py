"""What the parts not yet decided can achieve at best with a given sum of money.

Two tests can each rule a branch out. Both need the paper's product form.

The *generous* test gives every undecided part all that the money would buy of it alone. It
assumes that a spare never lowers the approximate availability, which is tested and not proved.

The *shared* test makes the parts share the money, and assumes nothing. Let aᵢ be the least of
n·gᵢ(n)/gᵢ(n−1). The product g of several factors then has n·g(n) ≥ a·g(n−1) with a = Σaᵢ, so g is
a mixture of the tails of the series exp(a·z), and scores no better than the best of those
tails. The least a that the money buys is a fractional knapsack problem.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.optimization.tables import log_odds

SUMS_OF_MONEY = 64  # the generous test is prepared for these, and rounds any other up


class Bounds:
    """``factors[depth]`` holds a part's factor at each level in question, in the search's order."""

    def __init__(self, factors: Sequence[Floats], prices: Floats, length: int) -> None:
        traffic, steps = [], []
        for depth, (table, price) in enumerate(zip(factors, prices, strict=True)):
            ratios = np.exp(np.diff(table, axis=1)) * np.arange(1, length)
            least = np.minimum.accumulate(ratios.min(axis=1)).tolist()
            traffic.append(least[-1])
            hull = pairwise(_lower_hull(least))
            steps += [(depth, (b - a) * price, least[a] - least[b]) for a, b in hull]
        steps.sort(key=lambda step: -step[2] / step[1])
        self._steps = np.array(steps).reshape(-1, 3)
        self._least_traffic = np.cumsum([0.0, *traffic[::-1]])[::-1]

        costs = [
            price * np.arange(len(table)) for table, price in zip(factors, prices, strict=True)
        ]
        sums = np.unique(np.concatenate([[0.0], *costs]))
        kept = np.linspace(0, len(sums) - 1, min(len(sums), SUMS_OF_MONEY)).round().astype(np.intp)
        self._sums = sums[kept]  # each stands for all money short of the next
        richest = sums[np.append(kept[1:] - 1, -1)]
        self._generous = [np.tile(power_series.unit(length), (len(kept), 1))]
        for table, cost in zip(factors[::-1], costs[::-1], strict=True):
            bought = table[np.searchsorted(cost, richest, "right") - 1]
            self._generous.append(power_series.convolve(self._generous[-1], bought))
        self._generous.reverse()

    def best_conceivable(self, depth: int, weights: Floats, money: Floats) -> Floats:
        """[node]: a score that no way to spend its money on the parts from ``depth`` on can beat.

        ``weights`` [node, short | reached, n] already hold the factors of the decided parts.
        """
        rich = self._generous[depth][np.maximum(np.searchsorted(self._sums, money, "right") - 1, 0)]
        _, costs, falls = self._steps[self._steps[:, 0] >= depth].T
        unbought = np.append(np.cumsum(falls[::-1])[::-1], 0)
        traffic = np.interp(money, np.append(0, np.cumsum(costs)), unbought)
        series = power_series.poisson_series(traffic + self._least_traffic[depth], rich.shape[1])
        tails = np.logaddexp.accumulate((weights + series[:, None])[..., ::-1], axis=-1)
        with np.errstate(invalid="ignore"):  # a tail with no terms left says nothing
            shared = np.fmin.reduce(tails[:, 0] - tails[:, 1], axis=-1)
        return np.maximum(shared, log_odds(rich, weights))


def _lower_hull(values: list[float]) -> list[int]:
    hull: list[int] = []
    for c, value in enumerate(values):
        while len(hull) > 1:
            a, b = hull[-2:]
            if (values[b] - values[a]) * (c - b) < (value - values[b]) * (b - a):
                break
            hull.pop()
        hull.append(c)
    return hull
