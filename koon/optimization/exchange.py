"""The stocks near a given one that serve the aim best.

Each item's effect is found as if it alone moved, and the effects are added: a knapsack problem.
"""

import numpy as np

from koon.arrays import Floats, Ints
from koon.optimization.aims import Aim, Objective
from koon.optimization.knapsack import Knapsack
from koon.optimization.surrogate import Surrogate

CORE = 80  # the items that may move at once: those whose levels are the closest calls
MOST_ADDED = 5  # of one item; a higher level has a larger chain, and gains less
POWERS = np.linspace(0.05, 1, 20)
PROBED = 4  # spares that are dropped together, to see how their effects combine


class Exchanges:
    """Around the stock ``centre``, which has this ``cost``. An item moves by up to ``reach``."""

    def __init__(
        self, surrogate: Surrogate, aim: Aim, centre: Ints, cost: float, reach: int
    ) -> None:
        self.aim, self.centre, self.cost, self.prices = aim, centre, cost, surrogate.prices
        # From the lightest step, in a knapsack that holds either the score or the money.
        self.holds_score = aim.most_score < np.inf
        steps = np.arange(-reach, reach + 1)[:: -1 if self.holds_score else 1]
        wanted = centre + steps[:, None]
        highest = np.where(
            self.prices > 0, surrogate.ample.clip(centre, centre + MOST_ADDED), centre
        )
        self.levels = np.clip(wanted, np.where(self.prices > 0, 0, centre), highest)
        self.allowed, self.costs = self.levels == wanted, (self.levels - centre) * self.prices
        self.items = np.flatnonzero(self.levels[0] != self.levels[-1])
        self.ceiling = surrogate.best_score
        self.score, rises = surrogate.changes(centre, self.levels)
        self.power = self._additive_power(surrogate, rises[steps == -1][0])
        self.effects = self._effects(rises)

    def _additive_power(self, surrogate: Surrogate, rises: Floats) -> float:
        """The power of the odds of being down in which the effects add up most nearly.

        It is 1 if each outage is one part's doing, and less if outages need several parts at once.
        """
        probed = np.argsort(-rises)[:PROBED]
        stock = self.centre - np.isin(np.arange(len(rises)), probed[rises[probed] > 0])
        apart = np.expm1(np.outer(POWERS, rises[probed].clip(0, 300))).sum(axis=1)
        misses = np.log1p(apart) / POWERS - (surrogate.score(stock) - self.score)
        return float(POWERS[np.argmin(abs(misses))])

    def _effects(self, rises: Floats | float) -> Floats:
        return np.expm1(np.minimum(self.power * rises, 300))

    def _scores(self, effects: Floats) -> Floats:
        return self.score + np.log1p(np.maximum(effects, 1e-9 - 1)) / self.power

    def _knapsack(self, room: float = 0) -> Knapsack:
        if self.holds_score:
            return Knapsack(self.effects, self.costs, room)
        return Knapsack(self.costs, self.effects, room)

    def _in_fractions(self) -> tuple[Floats, Floats]:
        """The costs and scores of the best stocks, between which spares could come in fractions."""
        curve = self._knapsack().relaxation(self.items)
        costs, effects = curve[::-1] if self.holds_score else curve
        return self.cost + costs, self._scores(effects)

    def may_beat(self, incumbent: Objective) -> bool:
        """Beyond the steps, further spares might reach the ceiling."""
        costs, scores = self._in_fractions()
        costs, scores = (
            costs[order := np.argsort(costs)],
            np.append(scores[order][1:], self.ceiling),
        )
        return bool((scores <= self.aim.limit(incumbent, costs)).any())

    def best(self, count: int) -> tuple[Floats, Floats, Ints]:
        """Up to ``count`` stocks: their costs, their estimated scores, and themselves."""
        if self.holds_score:
            room = float(self._effects(self.aim.most_score - self.score))
        elif self.aim.most_money < np.inf:
            room = self.aim.most_money - self.cost
        else:
            costs, scores = self._in_fractions()
            room = costs[self.aim.choose(costs, scores)] - self.cost
        knapsack = self._knapsack(room)
        core = knapsack.closest_calls(self.items, CORE)
        core = core[np.argsort(-self.prices[core], kind="stable")]
        steps = knapsack.combinations(core, self.allowed, count)
        stocks = np.tile(self.centre, (len(steps), 1))
        stocks[:, core] = self.levels[steps, core]
        costs, effects = (table[steps, core].sum(axis=1) for table in (self.costs, self.effects))
        return self.cost + costs, self._scores(effects), stocks
