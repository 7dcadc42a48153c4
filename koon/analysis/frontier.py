"""The best plans for a whole range of targets."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from koon.errors import InputError, UnreachableTargetError
from koon.methods.evaluate import sweep
from koon.model import checks
from koon.model.plant import Model
from koon.optimization.optimize import optimize
from koon.optimization.plan import Plan, measures_of, without_standing
from koon.optimization.problem import checked_capacity, fraction
from koon.optimization.scores import measure_of, score_of
from koon.workers import progress_bar


def frontier(
    system: Model,
    lowest: float = 0.5,
    highest: float = 0.9999,
    *,
    step: float = 0.15,
    progress: bool = False,
    **options: Any,
) -> list[Plan]:
    """The cost–availability frontier: best plans, each dearer and better than the one before.

    It runs from the cheapest plan that reaches ``lowest`` to the first that reaches ``highest``,
    or as near as any can get. One method judges them all. The plans carry no check
    unless you pass ``check=True``.

    Args:
        system: The system.
        lowest: The first target.
        highest: The last target.
        step: Each target cuts the odds of being down, in the plan before it, by this fraction.
            With 0 no efficient plan is skipped, which can take long.
        progress: Show a bar on standard error during long work.
        options: Passed to ``optimize``, such as ``installed``, ``held`` or ``measure``.
    """
    for aim in ("target", "budget", "downtime_cost", "carrying_rate", "confidence"):
        if options.pop(aim, None) is not None:
            raise InputError(
                f"a frontier takes no {aim}: it runs over the targets from lowest to highest; "
                "call optimize for one plan"
            )
    lowest = fraction("lowest", lowest)
    highest = checks.number("highest", highest, lowest, 1 - 1e-15)
    stride = max(-np.log1p(-checks.number("step", step, 0, 0.999)), 1e-9)
    cheapest = partial(optimize, system, check=options.pop("check", False), **options)
    plans: list[Plan] = []
    with progress_bar(progress, "frontier", unit=" plans") as bar:
        for plan in _trace(cheapest, lowest, highest, stride):
            plans = [cheaper for cheaper in plans if cheaper.to_pay < plan.to_pay] + [plan]
            bar.update()
    if len({plan.evaluator for plan in plans}) == 1:
        return plans
    measure = options.get("measure", "availability")
    capacity, efficient = checked_capacity(system, measure, options.get("capacity")), list[Plan]()
    results = sweep([(plan.system, plan.stock) for plan in plans], progress=progress)
    for plan, result in zip(plans, results, strict=True):
        if plan.evaluator != result.method:
            plan = replace(without_standing(plan), **measures_of(result, capacity))
        if not efficient or _reached(plan) > _reached(efficient[-1]):
            efficient.append(plan)
    return efficient


def _trace(
    cheapest: Callable[[float], Plan], target: float, highest: float, stride: float
) -> Iterator[Plan]:
    yield (plan := cheapest(target))
    try:
        while max(target, _reached(plan)) < highest:
            following = measure_of(score_of(_reached(plan)) - stride)
            target = min(highest, max(following, np.nextafter(target, 1)))
            yield (plan := cheapest(target))
    except UnreachableTargetError as error:
        # One last plan, a tenth of a step and the method's error short of the ceiling.
        target = measure_of(score_of(error.best) + (stride / 10 + 2 * (plan.error or 0)))
        if _reached(plan) < target:
            with suppress(UnreachableTargetError):
                yield cheapest(target)


def _reached(plan: Plan) -> float:
    return plan.availability if plan.effectiveness is None else plan.effectiveness
