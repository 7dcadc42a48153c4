"""Sections 5.1 to 5.4: the numbers behind Figures 3 to 6, by the paper's own methods."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from koon.methods.evaluate import evaluate
from koon.model.system import System
from koon.optimization.greedy import greedy_path
from koon.optimization.optimize import optimize
from koon.optimization.scores import measure_of
from koon.optimization.surrogate_factory import surrogate_of

INSTALLED = (3, 4, 5, 6)
STOCK_LEVELS = range(6)
PRICE_FRACTIONS = (0.001, 0.01, 0.1, 1.0)  # of the component's price, in Figure 5
SPLITS = tuple(step / 20 for step in range(21))


class Step(NamedTuple):
    """A point on the path of Algorithm 4.1."""

    stock: tuple[int, ...]
    stock_cost: float
    cost: float
    availability: float
    unavailability: float


def greedy_steps(system: System, within: float = 0.005) -> list[Step]:
    """The greedy path, until its downtime is within this fraction of the least possible."""
    problem, steps = surrogate_of(system), []
    floor = measure_of(-problem.best_score)
    for stock, score in greedy_path(problem):
        spares = problem.stock_cost(stock)
        up, down = measure_of(score), measure_of(-score)
        steps.append(Step(tuple(stock.tolist()), spares, system.cost() + spares, up, down))
        if down <= floor * (1 + within):
            break
    return steps


def cost_curves(plant: System, numbers: Sequence[int] = INSTALLED) -> dict[int, list[Step]]:
    """Figure 4, and each panel of Figure 5: the greedy path for each N."""
    return {n: greedy_steps(plant.replace(installed=n)) for n in numbers}


def with_split(merged: System, alpha: float) -> System:
    """A one-part system with the fraction alpha of its repair time spent on replacement."""
    (part,) = merged.parts
    total = part.replacement_time + part.lead_time
    split = replace(part, replacement_time=alpha * total, lead_time=(1 - alpha) * total)
    return merged.replace(parts=[split])


@lru_cache(maxsize=16)  # the explorer redraws the same panel at each move of its slider
def split_curves(merged: System) -> dict[int, list[float]]:
    """A panel of Figure 6: for each stock level, the availability at each of SPLITS."""
    return {
        level: [evaluate(with_split(merged, a), level, "exact").availability for a in SPLITS]
        for level in STOCK_LEVELS
    }


def greedy_saving(plant: System, installed: int | None) -> float:
    """The share of its cost that a plant with no stock can save at the same availability."""
    today = evaluate(plant, 0, "approximate")
    plan = optimize(plant, today.availability, "greedy", installed=installed, check=False)
    return 1 - plan.cost / today.cost
