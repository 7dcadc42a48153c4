"""What the parts not yet decided can achieve at best with a given sum of money.

Two tests can each rule a branch out.

The *generous* test gives every undecided part all that the money would buy of it alone. It
assumes that a spare never lowers the approximate availability, which is tested and not proved.

The *shared* test makes the parts share the money, and assumes nothing. Let aᵢ be the least of
n·gᵢ(n)/gᵢ(n−1). The product g of several factors then has n·g(n) ≥ a·g(n−1) with a = Σaᵢ, so g is
a mixture of the tails of the series exp(a·z), and scores no better than the best of those
tails. The least a that the money buys is a fractional knapsack problem.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.optimization.problem import StockProblem, log_odds


class Choices(NamedTuple):
    """The stock levels still in question, part by part in the order of the search."""

    price: Floats  # [depth]
    first: Ints  # [depth]: the row of its lowest level; the last entry ends the rows
    factors: Floats  # [row]
    offered: Floats  # [depth]: aᵢ at its highest level
    step_depth: Ints  # the steps down each part's convex hull of aᵢ, best value first
    step_cost: Floats
    step_gain: Floats
    weights: Floats


def tabulate(problem: StockProblem, parts: Ints, lowest: Ints, highest: Ints) -> Choices:
    tables = [
        np.array([problem.factor(i, level) for level in range(lowest[i], highest[i] + 1)])
        for i in parts.tolist()
    ]
    offered, steps = [], []
    for depth, (table, price) in enumerate(zip(tables, problem.prices[parts], strict=True)):
        ratios = np.exp(np.diff(table, axis=1)) * np.arange(1, table.shape[1])
        least = np.minimum.accumulate(ratios.min(axis=1)).tolist()
        offered.append(least[-1])
        for a, b in pairwise(_lower_hull(least)):
            steps.append((depth, (b - a) * price, least[a] - least[b]))
    steps.sort(key=lambda step: -step[2] / step[1])
    depths, costs, gains = np.array(steps).reshape(-1, 3).T.copy()
    return Choices(
        problem.prices[parts],
        np.cumsum([0, *map(len, tables)]),
        np.concatenate([np.empty((0, problem.system.installed + 1)), *tables]),
        np.array(offered),
        depths.astype(np.int64),
        costs,
        gains,
        problem.weights,
    )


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


def best_conceivable(
    choices: Choices, depth: int, decided: Floats, money: float, enough: float
) -> float:
    """A score that no way to spend ``money`` on the parts from ``depth`` on can beat.

    It stops at the first test that gives ``enough`` or more.
    """
    price, first, factors, weights = choices.price, choices.first, choices.factors, choices.weights
    if depth == len(price):
        return log_odds(decided, weights)

    offered, left = 0.0, money
    for d in range(depth, len(price)):
        offered += choices.offered[d]
    for step in range(len(choices.step_cost)):
        if choices.step_depth[step] >= depth:
            paid = min(left, choices.step_cost[step])
            offered += choices.step_gain[step] * (1 - paid / choices.step_cost[step])
            left -= paid
    tail = power_series.poisson_series(offered, len(decided))
    shared = np.inf
    for n in range(len(tail)):
        if tail[n] > -np.inf:
            shared = min(shared, log_odds(power_series.convolve(decided, tail), weights))
            tail[n] = -np.inf
    if shared >= enough:
        return shared

    total = decided
    for d in range(depth, len(price)):
        extra = int(min(money / price[d], first[d + 1] - first[d] - 1))
        total = power_series.convolve(total, factors[first[d] + extra])
    return max(shared, log_odds(total, weights))
