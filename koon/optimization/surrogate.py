"""A quick estimate of one design's score for any stock: a product form for each group."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import cached_property

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.optimization.scores import hazard_of, score_of_hazard
from koon.optimization.tables import GroupTable, log_odds

NEAR_THE_QUANTILE = 24  # draws whose mean change stands for the quantile's


class Surrogate:
    """Stocks here are the spares bought, on top of those held.

    All groups are worked on at once, as arrays [part, ..., group, draw, n] padded to the largest.

    Attributes:
        prices: Of each item.
        has_bounds: Whether it is the paper's approximation, on which the bounds rest.
        confidence: With several draws, the score is the one kept to with this probability.
        offset: Added to every score, to bring it in line with the judge.
        scales: Multiply the groups' hazards, to give each its due share of the downtime.
    """

    def __init__(
        self,
        tables: Sequence[GroupTable],
        prices: Floats,
        ample: Callable[[], Ints],
        has_bounds: bool = False,
        confidence: float = 0.5,
    ) -> None:
        self.tables, self.prices, self._ample = tables, prices, ample
        self.has_bounds, self.confidence, self.offset = has_bounds, confidence, 0.0
        self.scales = np.ones(len(tables))

    @cached_property
    def ample(self) -> Ints:
        """For each item, the number past which another spare changes nothing."""
        return self._ample()

    def shifted(self, offset: float) -> "Surrogate":
        other = copy(self)
        other.offset = offset
        return other

    def stock_cost(self, stock: Ints) -> float:
        return float(stock @ self.prices)

    @cached_property
    def least_hazard(self) -> float:
        """With unlimited stock, and without the offset."""
        return float(self._quantile(self.scales @ [table.least_hazard for table in self.tables]))

    @property
    def best_score(self) -> float:
        return float(self.score_at(self.least_hazard))

    def score_at(self, hazard: Floats | float) -> Floats:
        return score_of_hazard(hazard) + self.offset

    def score(self, stock: Ints) -> float:
        return float(self.scores(stock[None])[0])

    def scores(self, stocks: Ints) -> Floats:
        return self.score_at(self._quantile(self.hazards(stocks)))

    def hazards(self, stocks: Ints) -> Floats:
        """[stock, draw]."""
        return self.scales @ self.group_hazards(stocks)

    def group_hazards(self, stocks: Ints) -> Floats:
        """[stock, group, draw], unscaled. What the stocks share is multiplied out once."""
        varies = (stocks != stocks[0]).any(axis=0)
        factors, added = self._gather(stocks[:1], ~varies)
        total, shocks = power_series.product(factors), added.sum(axis=0)
        if varies.any():
            factors, added = self._gather(stocks, varies)
            total = power_series.convolve(power_series.product(factors), total)
            shocks = shocks + added.sum(axis=0)
        hazards = hazard_of(log_odds(total, self._weights)) + shocks
        return np.broadcast_to(hazards, (len(stocks), *hazards.shape[1:]))

    def changes(self, stock: Ints, others: Ints) -> tuple[float, Floats]:
        """The stock's score, and [other, item]: its rise if that item alone is as in the other."""
        factors, added = self._gather(np.vstack([stock, others]), np.ones(len(stock), bool))
        weights = self._weights
        if sampled := weights.shape[1] > 1:
            (hazards,) = self.hazards(stock[None])
            ranks = np.argsort(np.argsort(hazards)) - self.confidence * len(hazards)
            draws = np.argsort(abs(ranks))[:NEAR_THE_QUANTILE]
            factors, added, weights = factors[..., draws, :], added[..., draws], weights[:, draws]
        rest = power_series.products_without_each(factors[:, 0])
        own = hazard_of(log_odds(power_series.convolve(rest[:, None], factors), weights))
        own, added = own * self.scales[:, None], added * self.scales[:, None]
        moved = own + added
        by_part = (moved[:, 1:] - moved[:, :1]).mean(axis=-1)
        rises = np.zeros(others.shape)
        for g, table in enumerate(self.tables):
            rises[:, table.items] += by_part[: len(table.items), :, g].T
        hazard = self._quantile(hazards) if sampled else own[0, 0].sum() + added[:, 0].sum()
        score = self.score_at(hazard)
        return float(score), self.score_at(np.maximum(hazard + rises, hazard * 1e-15)) - score

    def _gather(self, stocks: Ints, chosen: np.ndarray) -> tuple[Floats, Floats]:
        """The chosen items' factors [part, stock, group, draw, n], and their shocks' hazards."""
        parts = [np.flatnonzero(chosen[table.items]) for table in self.tables]
        groups, draws, _, length = self._weights.shape
        rows = np.zeros((max(map(len, parts)), len(stocks), groups, draws, length + 1))
        for g, (table, own) in enumerate(zip(self.tables, parts, strict=True)):
            found = table.rows(own[:, None], stocks[:, table.items[own]].T)
            rows[: len(own), :, g] = found[..., self._terms[g]]
            rows[len(own) :, :, g, :, 1:-1] = -np.inf
        return rows[..., :-1], rows[..., -1]

    @cached_property
    def _terms(self) -> list[Ints]:
        """A small group repeats its last term, which then has no weight."""
        lengths = [table.weights.shape[2] for table in self.tables]
        return [np.append(np.minimum(np.arange(max(lengths)), n - 1), n) for n in lengths]

    @cached_property
    def _weights(self) -> Floats:
        shape = len(self.tables), len(self.tables[0].weights), 2, len(self._terms[0]) - 1
        weights = np.full(shape, -np.inf)
        for row, table in zip(weights, self.tables, strict=True):
            row[..., : table.weights.shape[2]] = table.weights
        return weights

    def _quantile(self, hazards: Floats) -> Floats:
        """Over the draws, on the last axis."""
        ranked = np.sort(hazards)
        return ranked[..., int(np.ceil(self.confidence * (ranked.shape[-1] - 1)))]
