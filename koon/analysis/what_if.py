"""How a plan's downtime would move with other data or less stock, by its surrogate."""

from dataclasses import replace
from typing import Any

import numpy as np

from koon.model.plant import Model
from koon.model.system import Stock
from koon.optimization.greedy import without_idle_spares
from koon.optimization.surrogate_factory import surrogate_of


def with_part_scaled(model: Model, name: str, field: str, factor: float) -> Model:
    def changed(part: Any) -> Any:
        return (
            replace(part, **{field: getattr(part, field) * factor}) if part.name == name else part
        )

    return model.with_members([g.replace(parts=list(map(changed, g.parts))) for g in model.members])


def rough_score(model: Model, stock: Stock) -> float:
    """The log-odds of being down. Only the difference between two of them is worth having."""
    return surrogate_of(model, stock).score(np.array(stock, np.intp))


def least_stock(model: Model, stock: Stock, may_fall: list[bool], room: float) -> Stock:
    """With some parts' stock lowered, for as long as the score rises by less than ``room``."""
    surrogate, levels = surrogate_of(model, stock), np.array(stock, np.intp)
    worst = np.where(may_fall, surrogate.score(levels) + room, -np.inf)
    return tuple(without_idle_spares(surrogate, levels, worst).tolist())
