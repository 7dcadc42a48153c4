"""The choice of stock for a fixed N, scored by the paper's approximation.

A plan's score is its log-odds of falling short, log((1 − A)/A), where A is availability or
effectiveness. Lower is better, and it stays accurate as A nears either 0 or 1.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.limits import MAX_STOCK
from koon.markov.paper.cut import FLEET
from koon.markov.paper.single_part import ample_stock
from koon.markov.size import can_wait
from koon.methods.convolution import log_factor, log_factors
from koon.model.evaluation import output_by_failed
from koon.model.order import NOTHING, Held, Order
from koon.model.system import Stock, System

# Scores this close count as equal: the same plan, multiplied out in another order, differs less.
SLACK = 1e-11
MANY_TERMS = 200_000


class StockProblem:
    """A stock here is the spares to buy, on top of those ``held``.

    Args:
        system: With its N.
        capacity: None scores availability; a list of fractions scores effectiveness.
        held: The spares and the components that are owned already.
        rarely: If given, the scores only guide a sharper method. They may then take short cuts,
            and ignore shortages that are this rare.
    """

    def __init__(
        self,
        system: System,
        capacity: Sequence[float] | None = None,
        held: Held = NOTHING,
        rarely: float | None = None,
    ) -> None:
        self.system, self.capacity, self.rarely = system, capacity, rarely
        self.loads = system.loads
        self.prices = np.array([part.price for part in system.parts])
        self.held = held.spares or (0,) * len(system.parts)
        self.component_cost = Order(system, (), held).component_cost
        up_or_down = [0.0] * (system.required - 1) + [1.0]
        output = np.array(output_by_failed(system, up_or_down if capacity is None else capacity))
        log_c = power_series.log_load_product(np.array(self.loads))
        self.plain_weights = log_c + power_series.log_of(np.array([1 - output, output]))
        self._factors: dict[tuple[int, float], Floats] = {}
        self.offset = 0.0  # added to every score, to bring it in line with a sharper method

    @property
    def weights(self) -> Floats:
        return self.plain_weights + [[self.offset], [0]]

    @property
    def terms(self) -> float:
        """The work of scoring one more spare of each part."""
        return 1.5 * len(self.prices) * len(self.loads) ** 2 + 200 * len(self.prices)

    @property
    def hurried(self) -> bool:
        return self.rarely is not None and self.terms > MANY_TERMS

    @cached_property
    def ample(self) -> Ints:
        """Per part, the number past which another spare changes nothing."""
        pipelines = [
            can_wait(part, 0) * self.loads[0] * part.component_rate * part.lead_time
            for part in self.system.parts
        ]
        rarely = self.rarely or 1e-20
        levels = [x and min(ample_stock(min(x, MAX_STOCK), rarely), MAX_STOCK) for x in pipelines]
        return np.maximum(np.subtract(levels, self.held), 0).astype(np.int64)

    def levels(self, stock: Ints) -> Stock:
        return tuple(had + more for had, more in zip(self.held, stock.tolist(), strict=True))

    def factor(self, part: int, level: float) -> Floats:
        if (logs := self._factors.get((part, level))) is None:
            arguments = self.system.parts[part], self.held[part] + level, self.loads
            if self.rarely is None or len(self.loads) <= FLEET + 1:
                logs = log_factor(*arguments)
            else:
                (logs,) = log_factors(*zip(arguments[:2]), self.loads, self.system.standbys)  # type: ignore
            self._factors[part, level] = logs
        return logs

    def factors(self, stock: Ints) -> Floats:
        return np.array([self.factor(i, level) for i, level in enumerate(stock.tolist())])

    def score(self, stock: Ints) -> float:
        return log_odds(power_series.product(self.factors(stock)), self.weights)

    @cached_property
    def best_score(self) -> float:
        """With unlimited stock only replacement takes time: the Erlang loss system of remark 1."""
        offered = math.fsum(p.component_rate * p.replacement_time for p in self.system.parts)
        return log_odds(power_series.poisson_series(offered, len(self.loads)), self.plain_weights)

    def stock_cost(self, stock: Ints) -> float:
        return math.fsum((self.prices * stock).tolist())

    def free_stock(self) -> Ints:
        """Ample stock of the parts that cost nothing, and none of the rest."""
        return np.where(self.prices == 0, self.ample, 0)

    def without_idle_spares(self, stock: Ints, worst_score: float, parts: Ints) -> Ints:
        """Lower these parts' stock, in turn, as far as the score allows."""
        stock, chosen = stock.copy(), parts[stock[parts] > 0]
        factors = self.factors(stock)
        later = [power_series.product(np.delete(factors, chosen, axis=0))]
        for i in chosen[:0:-1]:
            later.append(power_series.convolve(later[-1], factors[i]))
        earlier = power_series.unit(len(self.loads))
        for i, rest in zip(chosen.tolist(), reversed(later), strict=False):
            others = power_series.convolve(earlier, rest)
            stock[i] = self.least_level(i, others, worst_score, int(stock[i]))
            earlier = power_series.convolve(earlier, self.factor(i, int(stock[i])))
        return stock

    def least_level(self, part: int, others: Floats, worst_score: float, most: int) -> int:
        """The least stock of a part, up to ``most``, that is good enough beside these others."""

        def good_enough(level: int) -> bool:
            total = power_series.convolve(others, self.factor(part, level))
            return log_odds(total, self.weights) <= worst_score

        return bisect_left(range(most), True, key=good_enough)


def log_odds(total: Floats, weights: Floats) -> float:
    """The score of the product of all parts' factors."""
    return power_series.log_sum(total + weights[0]) - power_series.log_sum(total + weights[1])


def scores_with(others: Floats, factors: Floats, weights: Floats) -> Floats:
    """The score of each row of ``others`` times the same row of ``factors``."""
    scores = np.empty(len(factors))
    for i in range(len(factors)):
        scores[i] = log_odds(power_series.convolve(others[i], factors[i]), weights)
    return scores


def score_of(measure: float) -> float:
    return math.log1p(-measure) - math.log(measure) if measure < 1 else -math.inf


def measure_of(score: float) -> float:
    return math.exp(-np.logaddexp(0, score))
