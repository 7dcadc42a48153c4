"""Marginal analysis: buy the spare with the best gain for its price, as in Algorithm 4.1."""

import math
from collections.abc import Iterator

import numpy as np

from koon.arrays import Floats, Ints
from koon.optimization.scores import PERFECT, hazard_of
from koon.optimization.surrogate import Surrogate
from koon.power_series import log_of

# A batched step buys all the spares whose value for money is within a factor of e of the best,
# up to this share of the way that is left. The longest way is in score.
BATCH_SHARE = 1 / 3
LONGEST_WAY = 6
DEEP_SHELF = 16  # for every so many that it has, a batched step adds one more of a part


def greedy_path(
    surrogate: Surrogate, money: float = math.inf, goal: float = PERFECT, batched: bool = False
) -> Iterator[tuple[Ints, float]]:
    """(stock, score) at the start and after each step, until no affordable spare helps.

    A free part has no ratio of gain to price, so it starts with ample stock. A ``batched`` path
    ends by overspending, where the paper's rule would spend the rest on spares that do little.
    """
    ample = surrogate.ample
    stock = np.where(surrogate.prices == 0, ample, 0)
    while True:
        steps = np.minimum(1 + stock // DEEP_SHELF if batched else 1, ample - stock)
        score, (rises,) = surrogate.changes(stock, (stock + steps)[None])
        prices = surrogate.prices * steps
        yield stock.copy(), score
        left = money - surrogate.stock_cost(stock)
        (useful,) = np.nonzero((rises < 0) & (prices <= (money if batched else left)))
        if left < 0 or not len(useful):
            return
        # The log of the gain in availability, less a constant: the gain itself can underflow.
        gains = log_of(-np.expm1(rises[useful])) - hazard_of(score + rises[useful])
        value = gains - np.log(prices[useful])
        order = np.argsort(-value, kind="stable")
        best_first, count = useful[order], 1
        if batched:
            falls = -np.cumsum(rises[best_first])
            fits = (value[order] > value.max() - 1) & (
                falls < BATCH_SHARE * min(score - goal, LONGEST_WAY)
            )
            count = max(1, np.sum(fits & (prices[best_first].cumsum() < BATCH_SHARE * left)))
        stock[best_first[:count]] += steps[best_first[:count]]


def without_idle_spares(surrogate: Surrogate, stock: Ints, worst: Floats) -> Ints:
    """Give up the spares that do least for their price, while the score stays within ``worst``.

    That is a score for each item, and −inf leaves an item alone.
    """
    stock, weights = stock.copy(), surrogate.prices + 1e-9 * (surrogate.prices.max() or 1)
    while (held := (stock > 0) & (worst > -np.inf)).any():
        score, (rises,) = surrogate.changes(stock, np.maximum(stock - 1, 0)[None])
        (idle,) = np.nonzero(held & (score + rises <= worst))
        if not len(idle):
            break
        idle = idle[np.argsort(rises[idle] / weights[idle], kind="stable")]
        count = max(1, np.sum(rises[idle].cumsum() <= BATCH_SHARE * (worst[idle].min() - score)))
        stock[idle[:count]] -= 1
    return stock
