"""How a plan's downtime would move with other data or less stock, by its surrogate."""

from dataclasses import replace
from typing import Any

import numpy as np

from koon.arrays import Ints
from koon.model.plant import Model
from koon.model.system import Stock
from koon.optimization.greedy import without_idle_spares
from koon.optimization.surrogate_factory import surrogate_of
from koon.optimization.tables import UNLIMITED_STOCK


def with_part_scaled(model: Model, name: str, field: str, factor: float) -> Model:
    def changed(part: Any) -> Any:
        return (
            replace(part, **{field: getattr(part, field) * factor}) if part.name == name else part
        )

    return model.with_members([g.replace(parts=list(map(changed, g.parts))) for g in model.members])


def rough_score(model: Model, stock: Stock) -> float:
    """The log-odds of being down. Only the difference between two of them is worth having."""
    return surrogate_of(model, stock).score(_indices(stock))


def spare_stock(model: Model, stock: Stock, may_fall: list[bool], room: float) -> Stock:
    """What some parts' stock can fall by, before the score has risen by ``room``."""
    surrogate, levels = surrogate_of(model, stock), _indices(stock)
    worst = np.where(may_fall, surrogate.score(levels) + room, -np.inf)
    return tuple((levels - without_idle_spares(surrogate, levels, worst)).tolist())


def _indices(stock: Stock) -> Ints:
    return np.where(np.isinf(stock), UNLIMITED_STOCK, stock).astype(np.intp)
