"""From a search to a Plan: how good it is known to be, and whether another method agrees."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from koon.errors import UnreachableTargetError
from koon.methods.chooser import second_opinion
from koon.model.evaluation import Evaluation
from koon.optimization.aims import Budget, Target
from koon.optimization.draws import sampled_downtime
from koon.optimization.plan import Plan, measures_of, purchases_of, without_standing
from koon.optimization.problem import Problem
from koon.optimization.scores import shortfall_of
from koon.optimization.search import Outcome, Search
from koon.text import error_in_words, method_in_words, percent
from koon.workers import progress_bar

RETRIES = 2
NO_CHECK = 0.5  # a check with a larger relative error shows nothing
MOST_CAUTION = 0.3  # of a check's error, that a new search allows for


def verified_plan(problem: Problem, check: bool, progress: bool) -> Plan:
    """Under "auto" a target is verified whether or not the ``check`` is wanted."""
    plan, result = _searched(problem, progress)
    # A check gives the availability at the mean rates, and can refute no other promise.
    plain = problem.capacity is None and problem.confidence is None
    target = problem.aim.least if plain and isinstance(problem.aim, Target) else 0.0
    retries = RETRIES if target and problem.evaluator == "auto" else 0
    if not (check or retries):
        return plan
    second = second_opinion(result, seed=1)
    for attempt in range(retries):
        if not _misses(second, target):
            break
        # The judge was too hopeful by this factor, so the aim is raised by as much.
        found = second.unavailability * (1 + min(second.error or 0, MOST_CAUTION))
        judged = result.unavailability * (1 + (result.error or 0))
        raised = Target(1 - (1 - target) * judged / found)
        try:
            plan, result = _searched(replace(problem, aim=raised), progress)
        except UnreachableTargetError:
            break
        plan, second = without_standing(plan), second_opinion(result, seed=2 + attempt)
    return replace(plan, check=second if check else None, note=_warning(second, target))


def _misses(check: Evaluation, target: float) -> bool:
    """Beyond all doubt."""
    return max(check.availability, 1 - check.unavailability * (1 - (check.error or 0))) < target


def _warning(check: Evaluation, target: float) -> str:
    method = method_in_words(check.method)
    if _misses(check, target):
        return f"this plan misses its target: {method} gives only {percent(check.availability, 3)}"
    if (check.error or 0) <= NO_CHECK:
        return ""
    if check.method == "simulation":
        return (
            "nothing could check this plan: its outages are too rare to simulate, and it has no "
            "exact chain that is small enough"
        )
    return f"nothing could check this plan: {method} may be out by {error_in_words(check.error)}"


def _searched(problem: Problem, progress: bool) -> tuple[Plan, Evaluation]:
    with progress_bar(progress, "searching", unit=" designs") as bar:
        search = Search(problem, progress, bar.update)
        outcome = search.run()
    best, judge = outcome.best, search.judge
    result = judge.evaluation(best.design, best.stock)
    fields = purchases_of(problem.designs.order(best.design, result.stock))
    fields |= measures_of(result, problem.capacity)
    fields |= _standing(problem, outcome, fields)
    if isinstance(problem.aim, Target) and problem.confidence is not None:
        downs = sampled_downtime(result.system, result.stock, 0)[0]
        fields["chance_of_target"] = float(np.mean(downs <= 1 - problem.aim.least))
    return Plan(method=problem.method, check=None, **fields), result


def _standing(problem: Problem, outcome: Outcome, plan: dict[str, Any]) -> dict[str, Any]:
    lower = upper = gap = None
    best, finished = outcome.best, math.isinf(outcome.settled)
    if outcome.bounded and isinstance(problem.aim, Target):
        saving = max(plan["to_pay"] - outcome.least_cost, 0.0)
        in_question = plan["to_pay"] - min(outcome.settled, problem.designs.cost(best.design))
        lower, gap = plan["to_pay"] - saving, saving and min(saving / in_question, 1.0)
    elif outcome.bounded and isinstance(problem.aim, Budget):
        reached = plan["availability"] if problem.capacity is None else plan["effectiveness"]
        short = float(shortfall_of(best.score))
        least = float(shortfall_of(min(outcome.best_score, best.score)))
        upper, gap = reached + (short - least), 1 - least / short
    elif outcome.bounded and finished:
        gap = 0.0
    return {
        "optimal": gap == 0,
        "proved": outcome.proved,
        "local": gap is None and problem.method != "greedy",
        "lower_bound": lower,
        "upper_bound": upper,
        "gap": gap,
    }
