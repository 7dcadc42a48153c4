"""A good stock for one design, under its surrogate: marginal analysis, and then exchanges."""

from dataclasses import dataclass, field

import numpy as np

from koon.arrays import Floats, Ints
from koon.optimization.aims import SAME_COST, Aim, Objective
from koon.optimization.designs import Design
from koon.optimization.exchange import Exchanges
from koon.optimization.greedy import greedy_path, without_idle_spares
from koon.optimization.scores import PERFECT, SAME_SCORE
from koon.optimization.surrogate import Surrogate

FAILED_ROUNDS = 5  # rounds of exchanges that may fail to find what they promised
COMBINATIONS = 256  # kept in each round
# Of those, ranked by nearness to the one that looks best, these are scored properly.
TRIED = np.unique(np.geomspace(1, COMBINATIONS, 32).astype(np.intp)) - 1


@dataclass(frozen=True, order=True)
class Candidate:
    objective: Objective
    design: Design
    stock: Ints = field(compare=False)
    score: float = field(compare=False)


@dataclass(frozen=True)
class Stocking:
    """One design's problem. ``prices`` are the spares', with a token one if they are free."""

    design: Design
    surrogate: Surrogate
    aim: Aim
    fixed_cost: float
    prices: Floats

    def cost(self, stocks: Ints) -> Floats:
        return self.fixed_cost + stocks @ self.prices

    def candidate(self, stock: Ints, score: float | None = None) -> Candidate:
        score = self.surrogate.score(stock) if score is None else score
        objective = Objective(*map(float, self.aim.objective(self.cost(stock), score)))
        return Candidate(objective, self.design, stock, score)

    @property
    def bound(self) -> Objective:
        """What it would reach if unlimited spares were free."""
        best = self.aim.objective(self.fixed_cost, self.surrogate.best_score)
        return Objective(*map(float, best))

    def by_greedy(self, batched: bool) -> Candidate:
        """The best stock on the greedy path."""
        aim, ceiling, best = self.aim, self.surrogate.best_score, None
        money = aim.most_money * (1 + SAME_COST) - self.fixed_cost
        for stock, score in greedy_path(self.surrogate, money, aim.goal, batched):
            found = self.candidate(stock, score)
            best = found if best is None else min(best, found)
            if self.cost(stock) > aim.affordable(best.objective, ceiling):
                break
        assert best
        return best

    def improved(self, best: Candidate, rival: Objective | None) -> Candidate:
        """Greedy buying ends badly: it overshoots a target, or leaves part of a budget over.

        A stock that looked better and was not is the next centre, since near it the sums are right.
        No work is spent where even fractions of spares would not beat another design's ``rival``.
        """
        centre, seen, failed = best.stock, set[bytes](), 0
        while centre.tobytes() not in seen and failed < FAILED_ROUNDS:
            seen.add(centre.tobytes())
            exchanges = self.exchanges(centre)
            if not exchanges.may_beat(min(best.objective, rival or best.objective)):
                break
            costs, guesses, stocks = exchanges.best(COMBINATIONS)
            limits = self.aim.limit(best.objective, costs)
            if not len(open_ := np.flatnonzero(limits > -np.inf)):
                break
            likeliest = open_[self.aim.choose(costs[open_], guesses[open_])]
            ranked = open_[np.argsort(abs(guesses[open_] - guesses[likeliest]), kind="stable")]
            tried = ranked[TRIED[: np.searchsorted(TRIED, len(ranked))]]
            scores = self.surrogate.scores(stocks[tried])
            first = self.aim.choose(costs[tried], scores)
            if (found := self.candidate(stocks[tried[first]], float(scores[first]))) < best:
                best, centre = found, found.stock
            elif guesses[likeliest] <= limits[likeliest]:
                centre, failed = stocks[likeliest], failed + 1
        return best

    def exchanges(self, centre: Ints, reach: int = 2) -> Exchanges:
        return Exchanges(self.surrogate, self.aim, centre, float(self.cost(centre)), reach)

    def trimmed(self, found: Candidate, takes_back: bool = True) -> Candidate:
        """Without the spares that the aim does not need.

        The paper's rule never ``takes_back`` a spare that has a price, unless it does nothing.
        """
        worst = np.full(len(self.prices), self.aim.tolerable(found.score))
        if not takes_back:
            worst[self.surrogate.prices > 0] = min(worst[0], max(found.score + SAME_SCORE, PERFECT))
        stock = without_idle_spares(self.surrogate, found.stock, worst)
        return found if (stock == found.stock).all() else self.candidate(stock)
