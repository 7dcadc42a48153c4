"""The best plans for a whole range of targets."""

from dataclasses import replace
from typing import Any

import numpy as np

from koon.errors import InputError, UnreachableTargetError
from koon.markov.size import count_states
from koon.methods.evaluate import sweep
from koon.model import checks
from koon.model.plant import Model
from koon.optimization.optimize import fraction, optimize
from koon.optimization.plan import Plan, measures_of
from koon.optimization.problem import measure_of, score_of
from koon.workers import progress_bar

SMALL_CHAIN = 30_000  # up to this size, each plan gets a search of its own under the exact method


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
    options = {"check": False, "evaluator": "auto", **options}
    if options["evaluator"] != "auto" or options.get("method") == "greedy":
        return _trace(system, lowest, highest, stride, progress, options)

    if system.features or options.get("crew_price"):
        plans = _trace(system, lowest, highest, stride, progress, options)
    else:
        first, rough = optimize(system, lowest, **options), options | {"evaluator": "approximate"}
        start = _reached(_judged_by("approximate", [first], options)[0]) * (1 - 1e-13)
        plans = [first, *_trace(system, min(start, highest), highest, stride, progress, rough)]
        if all(count_states(plan.system, plan.stock) <= SMALL_CHAIN for plan in plans):
            options["evaluator"] = "exact"
            return _trace(system, lowest, highest, stride, progress, options)
    efficient: list[Plan] = []
    for plan in _judged_by("auto", plans, options, progress):
        if efficient and _reached(efficient[-1]) >= highest:
            break
        if _reached(plan) >= (np.nextafter(_reached(efficient[-1]), 1) if efficient else lowest):
            efficient = [cheaper for cheaper in efficient if cheaper.to_pay < plan.to_pay] + [plan]
    return efficient


def _judged_by(
    method: str, plans: list[Plan], options: dict[str, Any], progress: bool = False
) -> list[Plan]:
    """They were the best under another method, which is all that is known of them under this."""
    results = sweep([(plan.system, plan.stock) for plan in plans], method, progress=progress)
    judged = []
    for plan, result in zip(plans, results, strict=True):
        measures = measures_of(result, None)
        if plan.effectiveness is not None:
            measures["effectiveness"] = result.effectiveness(options.get("capacity"))
        measures |= {"optimal": False, "proved": False, "gap": None, "lower_bound": None}
        judged.append(replace(plan, **measures))
    return judged


def _trace(
    system: Model,
    target: float,
    highest: float,
    stride: float,
    progress: bool,
    options: dict[str, Any],
) -> list[Plan]:
    plans: list[Plan] = []
    ceiling = None
    with progress_bar(progress, "frontier", unit=" plans") as bar:
        while True:
            try:
                plan = optimize(system, target, **options)
            except UnreachableTargetError as error:
                if not plans:
                    raise
                if ceiling is not None:
                    return plans
                # One last plan, a tenth of a step short of what unlimited stock would give.
                room = 0.3 if system.features else stride / 10  # for the method's own error
                ceiling = highest = target = measure_of(score_of(error.best) + room)
                if _reached(plans[-1]) >= target:
                    return plans
                continue
            plans = [cheaper for cheaper in plans if cheaper.to_pay < plan.to_pay] + [plan]
            bar.update()
            if _reached(plan) >= highest or target >= highest:
                return plans
            following = measure_of(score_of(_reached(plan)) - stride)
            target = min(highest, max(following, np.nextafter(target, 1)))


def _reached(plan: Plan) -> float:
    return plan.availability if plan.effectiveness is None else plan.effectiveness
