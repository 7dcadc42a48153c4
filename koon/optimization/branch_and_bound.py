"""Every stock of one design that beats an incumbent, from the dearest part to the cheapest.

All the branches at one depth are bounded together.
"""

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.optimization.aims import Objective
from koon.optimization.bounds import Bounds
from koon.optimization.scores import SAME_SCORE
from koon.optimization.stocking import Stocking
from koon.optimization.tables import UNLIMITED_STOCK, log_odds

NODE_OVERHEAD = 100  # a branch's fixed cost, in terms of a convolution
WIDEST = 3_000  # branches at one depth
BURST = 6  # a depth may take this many even shares of the work; once that is spent, so many fewer


class BranchAndBound:
    """With a ``margin``, each stock's score is taken to be that much better than it seems."""

    def __init__(self, stocking: Stocking, incumbent: Objective, margin: float = 0.0) -> None:
        self.stocking, self.incumbent, surrogate = stocking, incumbent, stocking.surrogate
        (self._table,), self._shift = surrogate.tables, surrogate.offset - margin
        prices, ample = surrogate.prices, surrogate.ample
        (open_,) = np.nonzero((prices > 0) & (ample > 0))
        self.parts = open_[np.argsort(-prices[open_], kind="stable")]
        self.lowest = np.where(prices == 0, ample, 0)
        self.lowest[self.parts] = self._least_levels()
        self.committed = stocking.fixed_cost + surrogate.stock_cost(self.lowest)
        self.money = float(stocking.aim.affordable(incumbent, surrogate.best_score - margin))

        room = np.clip(self.money - self.committed, 0, None) / prices[self.parts]
        counts = 1 + np.minimum(room, (ample - self.lowest)[self.parts]).astype(np.intp)
        parts, first = self.parts.repeat(counts), counts.cumsum() - counts
        rows = self._factors(
            parts, self.lowest[parts] + np.arange(len(parts)) - first.repeat(counts)
        )
        self.factors = np.split(rows, first[1:]) if len(parts) else []
        settled = np.setdiff1d(self._table.parts, self.parts)
        total = power_series.product(self._factors(settled, self.lowest[settled]))
        self.weights = power_series.correlate(self._table.weights, total)
        self.bounds = Bounds(self.factors, prices[self.parts], len(total))

    def _factors(self, parts: Ints, stock: Ints) -> Floats:
        return self._table.rows(parts, stock)[:, 0, :-1]

    def _least_levels(self) -> Ints:
        """What each part needs even if no other is ever short, by bisection."""
        table, stocking = self._table, self.stocking
        worst = stocking.aim.limit(self.incumbent, stocking.fixed_cost) - self._shift + SAME_SCORE
        unlimited = self._factors(table.parts, np.full(len(table.parts), UNLIMITED_STOCK))
        others = power_series.products_without_each(unlimited)[self.parts]
        low, high = np.zeros(len(self.parts), np.intp), stocking.surrogate.ample[self.parts]
        while len(open_ := np.flatnonzero(low < high)):
            middle = (low[open_] + high[open_]) // 2
            total = power_series.convolve(others[open_], self._factors(self.parts[open_], middle))
            enough = log_odds(total, table.weights) <= worst
            high[open_[enough]], low[open_[~enough]] = middle[enough], middle[~enough] + 1
        return low

    def best_score(self, cost: float) -> float:
        """No stock that beats the incumbent and costs at most this has a lower score."""
        if cost < self.committed:
            return np.inf
        left = np.array([cost - self.committed])
        return float(self.bounds.best_conceivable(0, self.weights, left)[0]) + self._shift

    def least_cost(self) -> float:
        """No stock that beats the incumbent costs less than this."""
        low, high = min(self.committed, self.money), self.money
        for _ in range(40):
            middle = (low + high) / 2
            hopeless = self.stocking.aim.affordable(self.incumbent, self.best_score(middle)) <= 0
            low, high = (middle, high) if hopeless else (low, middle)
        return low

    def better_stocks(self, terms: float) -> tuple[Ints, bool]:
        """And whether these are all, or only the most promising that this work could follow.

        The work is counted in terms of convolutions.
        """
        weights, choices, complete = self.weights, [], True
        spent, most = np.array([self.committed]), np.array([self.money])
        alive = self._alive(0, weights, spent, most)
        even_share = terms / max(len(self.parts), 1)
        for depth, factors in enumerate(self.factors):
            each = (NODE_OVERHEAD + factors.shape[1] ** 2) * len(factors)
            share = even_share * BURST if terms > 0 else even_share / BURST
            width = min(int(share / each), WIDEST)
            complete, alive = complete and len(alive) <= width, alive[:width]
            if not len(alive):
                break
            costs = self.stocking.surrogate.prices[self.parts[depth]] * np.arange(len(factors))
            row, extra = np.nonzero(spent[alive, None] + costs <= most[alive, None])
            choices.append((self.parts[depth], parent := alive[row], extra))
            weights = power_series.correlate(weights[parent], factors[extra, None])
            spent, most = spent[parent] + costs[extra], most[parent]
            alive = self._alive(depth + 1, weights, spent, most)
            terms -= len(row) * each / len(factors)
        stocks = np.tile(self.lowest, (len(alive[:WIDEST]), 1))
        nodes = alive[:WIDEST]
        for part, parent, extra in reversed(choices):
            stocks[:, part] += extra[nodes]
            nodes = parent[nodes]
        return stocks, complete and len(alive) <= WIDEST

    def _alive(self, depth: int, weights: Floats, spent: Floats, most: Floats) -> Ints:
        """The branches that may still win, the best bound first. It lowers ``most`` to suit."""
        scores = self.bounds.best_conceivable(depth, weights, most - spent) + self._shift
        np.minimum(most, self.stocking.aim.affordable(self.incumbent, scores), out=most)
        (alive,) = np.nonzero(spent <= most)
        return alive[np.argsort(scores[alive], kind="stable")]
