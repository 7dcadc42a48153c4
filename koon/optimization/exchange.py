"""Improving a greedy stock before the search, so that a search cut short still ends well."""

import numpy as np

from koon import power_series
from koon.arrays import Ints
from koon.optimization.greedy import greedy_path
from koon.optimization.problem import StockProblem, scores_with

TRIES = 12
HURRIED_TERMS = 2e8


def cheapen(problem: StockProblem, stock: Ints, worst_score: float) -> Ints:
    """Drop a spare and buy the loss back with less money, for as long as that works.

    Greedy buying overshoots the target, often with a dear last spare.
    """
    steps = HURRIED_TERMS / problem.terms if problem.hurried else np.inf
    for _ in range(4 * TRIES):
        current = problem.factors(stock)
        lowered = problem.factors(np.maximum(stock - 1, 0))
        scores = scores_with(power_series.products_without_each(current), lowered, problem.weights)
        (held,) = np.nonzero((stock > 0) & (problem.prices > 0))
        loss = (scores[held] - worst_score) / problem.prices[held]
        money = problem.stock_cost(stock) * (1 - 1e-9)
        for part in held[np.argsort(loss, kind="stable")[:TRIES]]:
            start = stock.copy()
            start[part] -= 1
            cheaper = None
            for found, score in greedy_path(problem, money, start, worst_score):
                if (steps := steps - 1) < 0:
                    return stock
                if score <= worst_score:
                    cheaper = found
                    break
            if cheaper is not None:
                stock = cheaper
                break
        else:
            break
    return stock
