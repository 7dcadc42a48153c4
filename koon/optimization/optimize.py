"""The entry points for choosing components and stock."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from koon.errors import InputError, UnreachableTargetError
from koon.methods.evaluate import evaluate
from koon.model import checks
from koon.model.evaluation import output_by_failed
from koon.model.system import System, stock_levels
from koon.optimization.branch_and_bound import Effort
from koon.optimization.plan import Plan
from koon.optimization.problem import measure_of, score_of
from koon.optimization.redundancy import cheapest, most_available, problems
from koon.workers import progress_bar

SEARCH_EFFORT = 2e8  # a few seconds


def optimize(
    system: System,
    target: float | None = None,
    method: str = "optimal",
    *,
    budget: float | None = None,
    installed: int | None = None,
    measure: str = "availability",
    capacity: Sequence[float] | None = None,
    effort: float | None = None,
    check: bool = True,
    progress: bool = False,
) -> Plan:
    """The cheapest plan that meets a target, or the best plan within a budget.

    Plans are compared under the paper's approximation, and the winner is checked by a sharper
    method. Give either ``target`` or ``budget``.

    Args:
        system: The system. Its own ``installed`` plays no part.
        target: The least availability (or effectiveness) to reach, as a fraction.
        method: "optimal" is branch and bound; "greedy" is the paper's Algorithm 4.1.
        budget: The most to spend on components and spares together.
        installed: Fix N, and choose only the stock.
        measure: "availability" or "effectiveness".
        capacity: For effectiveness: the fractions f₁, …, f_k; proportional by default.
        effort: For "optimal": search this many times as long as the default before settling for
            a bound and a gap. It counts steps and not seconds, so results repeat.
        check: Whether to fill in ``Plan.check``.
        progress: Show a bar on standard error during long work.

    Raises:
        UnreachableTargetError: Even unlimited stock falls short; it carries the best possible.

    >>> from koon import Part
    >>> seal = Part("seal", 1.0, replacement_time=14 / 8760, lead_time=84 / 365, price=5000)
    >>> plan = optimize(System([seal], 3, 3, component_price=1_500_000), target=0.99)
    >>> plan.installed, plan.stock, plan.cost
    (3, (3,), 4515000.0)
    """
    stock_levels(system, None)
    checks.one_of("method", method, ("optimal", "greedy"))
    if (target is None) == (budget is None):
        raise InputError(f"target is {target!r} and budget is {budget!r}; give exactly one of them")
    if effort is not None and method == "greedy":
        raise InputError(f"effort is {effort!r}; only method 'optimal' takes it")
    if checks.one_of("measure", measure, ("availability", "effectiveness")) == "effectiveness":
        capacity = output_by_failed(system, capacity)[-2::-1][: system.required]
    elif capacity is not None:
        raise InputError(f"capacity is {capacity!r}; only measure 'effectiveness' takes it")
    if budget is not None and installed is None and not system.component_price:
        raise InputError(
            "component_price is 0, so any budget buys components without end; "
            "give their price, or fix installed"
        )
    options = problems(system, installed, capacity)
    steps = SEARCH_EFFORT * (1 if effort is None else checks.number("effort", effort))

    lower_bound = upper_bound = gap = None
    style = "{l_bar}{bar}| [{elapsed}]"
    with progress_bar(progress, "searching", steps, bar_format=style) as bar:

        def report(spent: float) -> None:
            bar.update(min(spent, steps - bar.n))

        allowance = Effort(steps, report) if method == "optimal" else None
        if target is not None:
            best, least = cheapest(options, _fraction("target", target), allowance)
            if allowance:
                lower_bound, gap = least, 1 - least / best.cost if best.cost else 0.0
        else:
            best, bound = most_available(options, checks.number("budget", budget), allowance)
            if allowance:
                upper_bound = measure_of(best.score if bound is None else bound)
                gap = 0.0 if bound is None else 1 - measure_of(-bound) / measure_of(-best.score)

    chosen, stock = best.problem.system, tuple(best.stock.tolist())
    result = evaluate(chosen, stock, "approximate")
    return Plan(
        installed=chosen.installed,
        stock=stock,
        cost=chosen.cost(stock),
        stock_cost=chosen.stock_cost(stock),
        availability=result.availability,
        unavailability=result.unavailability,
        effectiveness=None if capacity is None else result.effectiveness(capacity),
        method=method,
        evaluator=result.method,
        optimal=gap == 0,
        lower_bound=lower_bound,
        upper_bound=upper_bound,
        gap=gap,
        check=evaluate(chosen, stock, progress=progress) if check else None,
        system=chosen,
    )


def frontier(
    system: System,
    lowest: float = 0.5,
    highest: float = 0.9999,
    *,
    step: float = 0.15,
    progress: bool = False,
    **options: Any,
) -> list[Plan]:
    """The cost–availability frontier: best plans, each dearer and better than the one before.

    It runs from the cheapest plan that reaches ``lowest`` to the first that reaches ``highest``,
    or as near as any can get. The plans carry no check unless you pass ``check=True``.

    Args:
        system: The system.
        lowest: The first target.
        highest: The last target.
        step: Each target cuts the odds of being down, in the plan before it, by this fraction.
            With 0 no efficient plan is skipped, which can take long.
        progress: Show a bar on standard error during long work.
        options: Passed to ``optimize``, such as ``installed``, ``method`` or ``measure``.
    """
    target = _fraction("lowest", lowest)
    highest = checks.number("highest", highest, target, 1 - 1e-15)
    stride = max(-np.log1p(-checks.number("step", step, 0, 0.999)), 1e-9)
    plans: list[Plan] = []
    ceiling = None
    with progress_bar(progress, "frontier", unit=" plans") as bar:
        while True:
            try:
                plan = optimize(system, target, **{"check": False, **options})
            except UnreachableTargetError as error:
                if not plans:
                    raise
                if ceiling is not None:
                    return plans
                # One last plan, a tenth of a step short of what unlimited stock would give.
                ceiling = highest = target = measure_of(score_of(error.best) + stride / 10)
                if _reached(plans[-1]) >= target:
                    return plans
                continue
            plans = [cheaper for cheaper in plans if cheaper.cost < plan.cost] + [plan]
            bar.update()
            if _reached(plan) >= highest or target >= highest:
                return plans
            following = measure_of(score_of(_reached(plan)) - stride)
            target = min(highest, max(following, np.nextafter(target, 1)))


def _reached(plan: Plan) -> float:
    return plan.availability if plan.effectiveness is None else plan.effectiveness


def _fraction(field: str, value: float) -> float:
    try:
        return checks.number(field, value, 1e-300, 1)
    except InputError:
        raise InputError(
            f"{field} is {value!r}; it must be a fraction above 0 and at most 1, such as 0.99"
        ) from None
