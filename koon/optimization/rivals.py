"""The stocks of one design that may beat the incumbent, allowing for the surrogate's error."""

from itertools import permutations

import numpy as np

from koon.arrays import Floats, Ints
from koon.optimization.aims import Objective
from koon.optimization.branch_and_bound import BranchAndBound
from koon.optimization.stocking import Stocking

# Without bounds: how many stocks are looked at, and how far an item may be from the centre.
MOST_NEARBY = 2_000
REACH = 10
# A spare's true effect over the surrogate's, at most. Failed starts are the hardest to follow.
MOST_GOOD_IN_THE_PAPER = 2
MOST_GOOD = 5


class Rivals:
    """With bounds these are all such stocks. Without, they are those near the ``centre``.

    Attributes:
        floors: For each, a score that it is unlikely to beat.
        complete: Whether no stock outside the list can be better by less than the margin.
    """

    def __init__(
        self, stocking: Stocking, incumbent: Objective, centre: Ints, margin: float, terms: float
    ) -> None:
        self.stocking, self.centre, self.margin = stocking, centre, margin
        self.complete = False
        stocks = [centre[None], _one_spare_away(centre)] if margin else [centre[None]]
        if stocking.surrogate.has_bounds:
            self.tree = BranchAndBound(stocking, incumbent, margin)
            listed, self.complete = self.tree.better_stocks(terms)
            stocks.append(listed)
        elif margin:
            stocks.append(self._nearby(incumbent))
        self.stocks = np.unique(np.concatenate(stocks), axis=0)
        self.stocks = self.stocks[
            stocking.aim.limit(incumbent, stocking.cost(self.stocks)) > -np.inf
        ]
        self.costs = stocking.cost(self.stocks)
        self.guesses = stocking.surrogate.scores(self.stocks) if len(self.stocks) else self.costs
        self.floors = self.guesses - margin

    def _nearby(self, incumbent: Objective) -> Ints:
        costs, guesses, stocks = self.stocking.exchanges(self.centre, REACH).best(MOST_NEARBY)
        rough_margin = 2 * self.margin  # these guesses are rougher than the surrogate's
        return stocks[guesses - rough_margin <= self.stocking.aim.limit(incumbent, costs)]

    def learn(self, stocks: Ints, errors: Floats) -> None:
        """Raise the floors, given the surrogate's errors at some stocks.

        Between two stocks, a part's further spares do at most so many times the good that the
        surrogate says, and spares given up do no good.
        """
        if not len(self.stocks):
            return
        surrogate, both = self.stocking.surrogate, np.concatenate([stocks, self.stocks])
        low, high = both.min(axis=0), both.max(axis=0)
        levels = np.minimum(low + np.arange((high - low).max() + 1)[:, None], high)
        effects = surrogate.changes(self.centre, levels)[1][both - low, np.arange(len(low))]
        most = MOST_GOOD_IN_THE_PAPER if surrogate.has_bounds else MOST_GOOD
        for known, error in zip(effects, errors, strict=False):
            changes = effects[len(stocks) :] - known
            better = changes.clip(min=0).sum(axis=1) - (most - 1) * changes.clip(max=0).sum(axis=1)
            self.floors = np.maximum(self.floors, self.guesses - surrogate.offset + error - better)

    def hopeful(self, incumbent: Objective) -> tuple[Ints, Floats]:
        """The places of those that may still win, and how far each seems to be over the limit."""
        limits = self.stocking.aim.limit(incumbent, self.costs)
        (places,) = np.nonzero(self.floors <= limits)
        return places, self.guesses[places] - limits[places]

    def open_bounds(self, incumbent: Objective) -> tuple[float, float] | None:
        """Given bounds: the least cost and score of any better stock that was not judged."""
        if self.complete:
            places, _ = self.hopeful(incumbent)
            return (self.costs[places].min(), self.floors[places].min()) if len(places) else None
        cost, score = self.tree.least_cost(), self.tree.best_score(self.tree.money)
        return (cost, score) if cost <= self.stocking.aim.affordable(incumbent, score) else None


def _one_spare_away(stock: Ints) -> Ints:
    """With one spare dropped, added, or swapped for another."""
    one = np.eye(len(stock) + 1, len(stock), dtype=np.intp)
    stocks = np.array([stock - a + b for a, b in permutations(one, 2)])
    return stocks[(stocks >= 0).all(axis=1)]
