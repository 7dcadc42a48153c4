"""The inner loop of Algorithm 4.1: buy the spare with the best gain for its price."""

import math
from collections.abc import Iterator

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.optimization.problem import StockProblem, log_odds, scores_with


def greedy_path(
    problem: StockProblem,
    money: float = math.inf,
    start: Ints | None = None,
    goal: float = -math.inf,
) -> Iterator[tuple[Ints, float]]:
    """(stock, score) at the start and after each purchase, until no affordable spare helps.

    A free part has no ratio of gain to price, so it starts with ample stock. A hurried problem
    buys several spares in a step, while the end of the money and the ``goal`` are far off.
    """
    stock = problem.free_stock() if start is None else start.copy()
    current = problem.factors(stock)
    raised = problem.factors(np.minimum(stock + 1, problem.ample))
    log_prices = power_series.log_of(problem.prices)
    while True:
        others = power_series.products_without_each(current)
        score = log_odds(power_series.convolve(others[0], current[0]), problem.weights)
        yield stock.copy(), score
        after = scores_with(others, raised, problem.weights)
        affordable = problem.stock_cost(stock) + problem.prices <= money
        (useful,) = np.nonzero((after < score) & (stock < problem.ample) & affordable)
        if not len(useful):
            return
        value = log_gain(score, after[useful]) - log_prices[useful]
        order = np.argsort(-value, kind="stable")
        count = 1
        if problem.hurried:
            near_best = value[order] > value[order[0]] - 1
            gains, costs = np.cumsum(score - after[useful[order]]), problem.prices[useful[order]]
            left = money - problem.stock_cost(stock)
            fits = near_best & (gains < min(score - goal, 6) / 3) & (costs.cumsum() < left / 3)
            count = max(1, int(fits.sum()))
        for i in useful[order[:count]].tolist():
            stock[i] += 1
            current[i], raised[i] = raised[i], problem.factor(i, int(stock[i]) + 1)


def log_gain(before: float, after: Floats) -> Floats:
    """log(A′ − A) from the two scores. The gain itself underflows at very low availability."""
    return np.log(-np.expm1(after - before)) - np.logaddexp(0, after) - np.logaddexp(0, -before)


def greedy_for_target(problem: StockProblem, worst_score: float) -> Ints | None:
    """The first stock on the greedy path that is good enough, if there is one."""
    path = greedy_path(problem, goal=worst_score)
    return next((stock for stock, score in path if score <= worst_score), None)


def greedy_for_budget(problem: StockProblem, money: float, good_enough: float) -> Ints:
    """The last stock on the greedy path within the money, or the first that is good enough."""
    for stock, score in greedy_path(problem, money):
        if score <= good_enough:
            return stock
    return stock
