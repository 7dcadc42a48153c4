"""The best stock for a fixed N, by depth-first search from the dearest part to the cheapest."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.model.system import UNLIMITED
from koon.optimization.bounds import best_conceivable, tabulate
from koon.optimization.problem import SLACK, StockProblem

# Costs within this fraction of each other are equal.
COST_SLACK = 1e-12
NODE_OVERHEAD = 1_000  # a node's fixed cost, in terms of a convolution


@dataclass
class Effort:
    """The search left, in terms of a convolution. It is no clock, so results repeat."""

    left: float
    report: Callable[[float], object] = float

    def spend(self, terms: float) -> None:
        self.left -= terms
        self.report(terms)


class Search:
    """Looks for a stock that costs at most ``money`` and scores at most ``worst_score``.

    Each one found becomes ``best``, and tightens whichever limit is being minimised.
    """

    def __init__(self, problem: StockProblem, money: float, worst_score: float) -> None:
        self.problem, self.money, self.worst_score = problem, money, worst_score
        self.best: Ints | None = None
        self.finished = False

        prices, ample = problem.prices, problem.ample
        unlimited = np.array([problem.factor(i, UNLIMITED) for i in range(len(prices))])
        self.lowest = problem.free_stock()
        open_parts = np.flatnonzero((prices > 0) & (ample > 0))
        self.parts = open_parts[np.argsort(-prices[open_parts], kind="stable")]
        others = power_series.products_without_each(unlimited)
        for i in self.parts.tolist():  # what it needs even if no other part is ever short
            self.lowest[i] = problem.least_level(i, others[i], worst_score + SLACK, ample[i])
        self.committed = problem.stock_cost(self.lowest)
        highest = self.lowest.copy()
        affordable = max(money - self.committed, 0) / prices[self.parts]
        highest[self.parts] += np.minimum(affordable, (ample - highest)[self.parts]).astype(int)
        self.settled = power_series.product(
            np.delete(problem.factors(self.lowest), self.parts, axis=0)
        )
        self.choices = tabulate(problem, self.parts, self.lowest, highest)

    def bound(self, money: float) -> float:
        """No stock that costs at most ``money`` is good enough and scores below this."""
        if money < self.committed:
            return math.inf
        return best_conceivable(self.choices, 0, self.settled, money - self.committed, math.inf)

    def least_cost(self) -> float:
        """No stock that is good enough costs less than this."""
        low, high = min(self.committed, self.money), self.money
        for _ in range(40):
            middle = (low + high) / 2
            low, high = (middle, high) if self.bound(middle) > self.worst_score else (low, middle)
        return low

    def run(self, minimise_cost: bool, effort: Effort) -> None:
        for stock, cost, score in self.within_limits(effort):
            self.best = stock
            if minimise_cost:
                self.money = cost * (1 - COST_SLACK) if cost else -1.0
            else:
                self.worst_score = score - SLACK

    def within_limits(self, effort: Effort) -> Iterator[tuple[Ints, float, float]]:
        """Each (stock, cost, score) within the limits, which may be tightened meanwhile."""
        choices, depths = self.choices, len(self.parts)
        prices, first = choices.price.tolist(), choices.first.tolist()
        length = len(self.settled)
        # A node: its bound, the spares added so far above the lowest levels, their cost and the
        # product of the factors decided.
        stack: list[tuple[float, tuple[int, ...], float, Floats]] = [
            (self.bound(self.money), (), self.committed, self.settled)
        ]
        while stack and effort.left > 0:
            bound, added, spent, decided = stack.pop()
            if bound > self.worst_score or spent > self.money:
                continue
            depth = len(added)
            if depth == depths:
                stock = self.lowest.copy()
                stock[self.parts] += np.array(added, dtype=np.int64)
                yield stock, spent, bound
                continue
            children = []
            for extra in range(first[depth + 1] - first[depth]):
                cost = spent + extra * prices[depth]
                if cost > self.money:
                    break
                product = power_series.convolve(decided, choices.factors[first[depth] + extra])
                left = self.money - cost
                bound = best_conceivable(
                    choices, depth + 1, product, left, self.worst_score + SLACK
                )
                effort.spend(NODE_OVERHEAD + (depths - depth + length) * length**2 / 2)
                if bound <= self.worst_score:
                    children.append((bound, (*added, extra), cost, product))
            stack += sorted(children, key=lambda child: (child[0], child[2]), reverse=True)
        self.finished = not stack
