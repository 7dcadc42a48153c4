"""Scoring plans by a sharper method than the one that guides the search."""

import math
from functools import lru_cache

from koon.errors import ConvergenceError, TooLargeError
from koon.markov.size import count_states
from koon.methods import chooser as choice
from koon.methods.evaluate import QUICK_STATES, evaluate, quick_method
from koon.model.evaluation import Evaluation, output_by_failed
from koon.model.plant import Model
from koon.model.system import Stock
from koon.optimization.redundancy import Candidate

EXACT_OVERHEAD = 8_000  # setting a chain up costs as much as solving this many states
PAIR_COST = 5_000


class Judge:
    """With "auto", the first plan decides the method for all, unless one proves too large."""

    def __init__(self, method: str, progress: bool = False) -> None:
        self.method, self.free, self.progress = method, method == "auto", progress
        self.work = 0.0  # in states of an exact chain

    def evaluation(self, plan: Candidate) -> Evaluation:
        return self.of(plan.problem.system, plan.problem.levels(plan.stock))

    def of(self, system: Model, stock: Stock) -> Evaluation:
        if self.method == "auto":
            self.method = quick_method(system, stock)
        method = self.method
        if self.free and method == "exact" and _far_too_large(system, stock):
            method = "auto"
        if self.free and method == "refined" and system.features:
            method = "auto"  # which turns to a simulation where that is surer
        try:
            result = remembered_evaluation(system, stock, method, self.progress)
        except (ConvergenceError, TooLargeError):
            if not self.free:
                raise
            result = remembered_evaluation(system, stock, "auto", self.progress)
        return result

    def score(self, plan: Candidate, cautious: bool = False) -> float:
        """A ``cautious`` score adds the method's own error, so that a target is truly met."""
        result = self.evaluation(plan)
        self.work += EXACT_OVERHEAD + (result.states or PAIR_COST * len(plan.stock) ** 2 / 2)
        doubt = math.log1p(result.error or 0) if cautious and not result.states else 0.0
        if plan.problem.capacity is None:
            short, reached = result.unavailability, result.availability
        else:
            output = output_by_failed(result.system, plan.problem.capacity)
            short = math.fsum((1 - f) * p for f, p in zip(output, result.failed, strict=True))
            reached = result.effectiveness(plan.problem.capacity)
        return math.log(max(short, 1e-300)) - math.log(max(reached, 1e-300)) + doubt


def _far_too_large(system: Model, stock: Stock) -> bool:
    if not system.features:
        return count_states(system, stock) > 3 * QUICK_STATES
    slow = quick_method(system, stock) != "exact"
    return slow and choice.likely_states(system, stock) > 2 * choice.QUICK_STATES


@lru_cache(maxsize=256)
def remembered_evaluation(system: Model, stock: Stock, method: str, progress: bool) -> Evaluation:
    # "auto" gives the paper's approximation an error, where nothing sharper is quick.
    return evaluate(system, stock, "auto" if method == "approximate" else method, progress=progress)
