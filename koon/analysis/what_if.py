"""How a plan's downtime would move with other data or less stock, by the quickest method."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from koon import power_series
from koon.arrays import Ints
from koon.methods.decomposition.solve import refine
from koon.model.plant import Model
from koon.model.system import Stock
from koon.optimization.guide import Guide
from koon.optimization.problem import StockProblem, log_odds, score_of


def with_part_scaled(model: Model, name: str, field: str, factor: float) -> Model:
    def changed(part: Any) -> Any:
        return (
            replace(part, **{field: getattr(part, field) * factor}) if part.name == name else part
        )

    return model.with_members([g.replace(parts=list(map(changed, g.parts))) for g in model.members])


class ByProductForm:
    """Scores are log-odds of being down. Only their differences are used."""

    most_parts = 50

    def __init__(self, system: Any, stock: Stock) -> None:
        self.system, self.stock = system, np.array(stock)
        self.problem = StockProblem(system, rarely=1e-20)
        self.rest = power_series.products_without_each(self.problem.factors(self.stock))
        self.score = self.problem.score(self.stock)

    def with_all(self, field: str, factor: float) -> float:
        return StockProblem(self.system.scaled(**{field: factor}), rarely=1e-20).score(self.stock)

    def with_one(self, i: int, field: str, factor: float) -> float:
        part = self.system.parts[i]
        alone: Any = with_part_scaled(self.system.replace(parts=[part]), part.name, field, factor)
        changed = StockProblem(alone, rarely=1e-20).factor(0, int(self.stock[i]))
        return log_odds(power_series.convolve(self.rest[i], changed), self.problem.weights)

    def least_stock(self, parts: Ints, room: float) -> Ints:
        return self.problem.without_idle_spares(self.stock, self.score + room, parts)


class ByRefinedMethod:
    most_parts = 5

    def __init__(self, model: Model, stock: Stock) -> None:
        self.model, self.stock = model, stock
        self.score = self._score(model)

    def _score(self, model: Model) -> float:
        result = refine(model, self.stock)
        return score_of(1 - max(min(result.unavailability, 1 - 1e-15), 1e-15))

    def with_all(self, field: str, factor: float) -> float:
        return self._score(self.model.scaled(**{field: factor}))

    def with_one(self, i: int, field: str, factor: float) -> float:
        return self._score(with_part_scaled(self.model, self.model.parts[i].name, field, factor))

    def least_stock(self, parts: Ints, room: float) -> Ints:
        guide, stock = Guide(self.model, self.stock, {}), np.array(self.stock, dtype=float)
        most = guide.down(stock) * math.exp(room)
        for i in parts:
            while stock[i] and guide.down(stock - (np.arange(len(stock)) == i)) <= most:
                stock[i] -= 1
        return stock.astype(np.int64)
