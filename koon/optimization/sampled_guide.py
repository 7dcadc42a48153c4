"""The guide's downtime for many draws of the uncertain rates and lead times at once.

An item's factor depends only on its rate times its lead time, so it is solved at a few values of
that product and interpolated.
"""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import gammaincinv
from scipy.stats import qmc

from koon import power_series
from koon.arrays import Floats, Ints
from koon.model.plant import Model
from koon.model.system import Stock
from koon.optimization.guide import Guide, Shocks
from koon.optimization.problem import log_odds, scores_with

NODES = 7
LEAST_MULTIPLE = 1e-2  # a part that fails still less often hardly matters
NEAR_THE_QUANTILE = 24


def draw_shares(model: Model, count: int, seed: int) -> Floats:
    """[draw, rate or lead time, item]: the share of possible values that are lower."""
    kinds = 1 + any(part.lead_time_cv for part in model.parts)
    shares = np.full((count, 2, len(model.parts)), 0.5)
    points = qmc.Sobol(kinds * len(model.parts), seed=seed).random(count)
    shares[:, :kinds] = points.reshape(count, kinds, -1)
    return shares.clip(1e-9, 1 - 1e-9)


def multiples(cv: float, shares: Floats) -> Floats:
    """The true value over its mean."""
    return gammaincinv(cv**-2, shares) * cv**2 if cv > 1e-6 else np.ones(np.shape(shares))


class SampledGuide(Guide):
    """Its ``down`` is the downtime that is kept to with the probability ``confidence``."""

    def __init__(
        self, model: Model, near: Stock, shocks: Shocks, shares: Floats, confidence: float = 0.5
    ) -> None:
        super().__init__(model, near, shocks)
        self.confidence, self._sampled = confidence, dict[tuple[int, float], dict[int, Floats]]()
        self.multiples, self.fittings = [], []  # by group, and then [part or n, draw]
        for group in self.form.groups:
            pairs = zip(group.system.parts, group.items, strict=True)
            drawn = np.array([multiples(part.rate_cv, shares[:, 0, item]) for part, item in pairs])
            self.multiples.append(drawn)
            work = group.rates * group.times
            more = work @ drawn / work.sum() if work.any() else drawn[0] ** 0
            tilt = np.log(np.maximum(more, 1e-9))[:, None] * np.arange(len(group.fitting))
            self.fittings.append(group.fitting + tilt)
        self.shares = shares

    def _factors(self, item: int, level: float) -> dict[int, Floats]:
        """By group: [draw, n]."""
        if (item, level) not in self._sampled:
            users, plain = self.form.users[item], self._entry(item, level)
            parts = [group.system.parts[i] for group, i in users]
            longer = multiples(parts[0].lead_time_cv, self.shares[:, 1, item])
            loads = {
                cv: np.maximum(multiples(cv, self.shares[:, 0, item]) * longer, LEAST_MULTIPLE)
                for cv in {part.rate_cv for part in parts}
            }
            tables = {g: np.tile(entry[0], (len(self.shares), 1)) for g, entry in plain.items()}
            drawn = np.log(loads[max(loads)])
            if np.ptp(drawn) > 1e-9 and all(np.isfinite(t[0]).all() for t in tables.values()):
                nodes = np.linspace(drawn.min(), drawn.max(), NODES)
                by_user = np.exp(
                    [
                        np.interp(nodes, np.sort(drawn), np.log(np.sort(loads[p.rate_cv])))
                        for p in parts
                    ]
                )
                solved = [self.form.shelf(item, level, column) for column in by_user.T]
                for user, g in enumerate(plain):
                    tables[g] = CubicSpline(nodes, [row[user].log_factor for row in solved])(drawn)
            self._sampled[item, level] = tables
        return self._sampled[item, level]

    def _stack(self, g: int, stock: Floats, draws: Ints | slice) -> tuple[Floats, Floats]:
        """The factors as [part, draw, n], with the crews' last, and the shocks as [part, draw]."""
        levels = stock.tolist()
        tables = [self._factors(item, levels[item])[g] for item in self.form.groups[g].items]
        added = self._tables(g, levels)[1][:, None] * self.multiples[g][:, draws]
        return np.array([table[draws] for table in (*tables, self.fittings[g])]), added

    def downs(self, stock: Floats) -> Floats:
        """The unavailability in each draw."""
        hazard = np.zeros(len(self.shares))
        for g, weights in enumerate(self.weights):
            factors, added = self._stack(g, stock, slice(None))
            hazard += np.logaddexp(0, _scores(factors, weights)) + added.sum(axis=0)
        return -np.expm1(-hazard)

    def down(self, stock: Floats) -> float:
        return float(np.quantile(self.downs(stock), self.confidence))

    def gains(self, stock: Floats, steps: list[Ints]) -> Floats:
        """The mean gain in the draws that decide the quantile."""
        ranks = np.argsort(np.argsort(self.downs(stock)))
        draws = np.argsort(abs(ranks - self.confidence * len(ranks)))[:NEAR_THE_QUANTILE]
        gains = np.zeros((len(steps), len(stock)))
        for g, group in enumerate(self.form.groups):
            factors, added = self._stack(g, stock, draws)
            for row, step in zip(gains, steps, strict=True):
                moved, then_added = self._stack(g, stock + step, draws)
                change = _falls(factors, moved, self.weights[g])[:-1] + added - then_added
                row[group.items] += change.mean(axis=1)
        return gains


def _scores(factors: Floats, weights: Floats) -> Floats:
    scores = np.empty(factors.shape[1])
    for draw in range(len(scores)):
        scores[draw] = log_odds(power_series.product(factors[:, draw].copy()), weights)
    return scores


def _falls(factors: Floats, moved: Floats, weights: Floats) -> Floats:
    """[factor, draw]: the fall in −log(availability) if that factor alone is replaced."""
    falls = np.empty(factors.shape[:2])
    for draw in range(factors.shape[1]):
        now, then = factors[:, draw].copy(), moved[:, draw].copy()
        others = power_series.products_without_each(now)
        before, after = (np.logaddexp(0, scores_with(others, x, weights)) for x in (now, then))
        falls[:, draw] = before - after
    return falls
