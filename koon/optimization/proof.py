"""Solving every plan that could be better, where they are few. It assumes nothing."""

import numpy as np

from koon.arrays import Floats, Ints
from koon.optimization.designs import Design
from koon.optimization.judge import Judge

MOST_PLANS = 250
PROVING = 0.75  # seconds of exact chains


def prove(judge: Judge) -> bool:
    """Whether the exact chain has now shown the incumbent to be the best plan."""
    problem, best = judge.problem, judge.incumbent
    assert best
    if judge.is_surrogate or problem.confidence is not None:
        return False
    if not judge.evaluation(best.design, best.stock).states:
        return False
    money = float(problem.aim.affordable(best.objective, -np.inf))
    most = int(MOST_PLANS * problem.effort)
    if (designs := problem.designs.cheaper_than(money, most)) is None:
        return False
    plans: list[tuple[Design, Ints]] = []
    for design in designs:
        surrogate = judge.surrogates.of(design)
        # A spare cannot matter if nobody ever waits for it.
        prices = np.where(surrogate.ample > 0, surrogate.prices, np.inf)
        stocks = _stocks_within(prices, money - problem.designs.cost(design), most - len(plans))
        if stocks is None:
            return False
        plans += [(design, stock) for stock in stocks]
    work = 0.0
    for plan in plans:
        if (work := work + judge.cost(*plan)) > PROVING * problem.effort:
            return False
    for plan in plans:
        judge.verdict(*plan)
    return all(judge.evaluation(*plan).states for plan in plans)


def _stocks_within(prices: Floats, money: float, most: int) -> Ints | None:
    """None if there are more than ``most``."""
    stocks, left = np.zeros((1, len(prices)), np.intp), np.array([money])
    for item in np.flatnonzero(prices <= money):
        if not prices[item] or (counts := np.floor(left / prices[item]) + 1).sum() > most:
            return None
        row, level = np.nonzero(np.arange(counts.max()) < counts[:, None])
        stocks, left = stocks[row], left[row] - level * prices[item]
        stocks[:, item] = level
    return stocks
