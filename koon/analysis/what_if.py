"""How a plan's downtime would move with other data or less stock, by its surrogate."""

import numpy as np

from koon.arrays import Ints
from koon.model.evaluation import Evaluation
from koon.model.plant import Model
from koon.model.system import RATE_AND_TIMES, Stock
from koon.optimization.greedy import without_idle_spares
from koon.optimization.scores import score_of_shares, shortfall_of
from koon.optimization.surrogate_factory import surrogate_of
from koon.optimization.tables import UNLIMITED_STOCK

FACTORS = (0.8, 1.2)
MOST_VARIED = 10  # parts whose data are varied one at a time
Sensitivities = dict[str | None, dict[str, list[float]]]


def sensitivities(result: Evaluation) -> Sensitivities:
    """By part and by field: the unavailability when that input is off by each of FACTORS.

    Under None all parts are off together. The others are those that cause most downtime.
    """
    model, stock, levels = result.system, result.stock, _indices(result.stock)
    # A surrogate's score is rough: only the difference between two of them is worth having.
    rough = surrogate_of(model, stock).score(levels)
    score = score_of_shares(result.unavailability, result.availability)

    def varied(name: str | None, **factor: float) -> float:
        other = model.with_parts(lambda p: p.scaled(**factor) if name in (None, p.name) else p)
        return float(shortfall_of(score + (surrogate_of(other, stock).score(levels) - rough)))

    worst = sorted(np.argsort(result.downtime_share, kind="stable")[::-1][:MOST_VARIED])
    return {
        name: {field: [varied(name, **{field: x}) for x in FACTORS] for field in RATE_AND_TIMES}
        for name in [None, *(model.parts[i].name for i in worst)]
    }


def spare_stock(model: Model, stock: Stock, may_fall: list[bool], room: float) -> Stock:
    """What some parts' stock can fall by, before the score has risen by ``room``."""
    surrogate, levels = surrogate_of(model, stock), _indices(stock)
    worst = np.where(may_fall, surrogate.score(levels) + room, -np.inf)
    return tuple((levels - without_idle_spares(surrogate, levels, worst)).tolist())


def _indices(stock: Stock) -> Ints:
    return np.where(np.isinf(stock), UNLIMITED_STOCK, stock).astype(np.intp)
