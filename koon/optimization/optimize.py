"""The entry point for choosing components and stock."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from koon.analysis.uncertainty import require_unsure_inputs
from koon.errors import InputError, UnreachableTargetError
from koon.methods.evaluate import METHODS, evaluate
from koon.model import checks
from koon.model.evaluation import Evaluation, output_by_failed
from koon.model.order import Held, Order
from koon.model.plant import Model, Plant
from koon.model.system import StockLike, papers_model
from koon.optimization.aim import Aim
from koon.optimization.branch_and_bound import Effort
from koon.optimization.designs import Designs
from koon.optimization.general import search_locally
from koon.optimization.judge import Judge
from koon.optimization.plan import Plan, make_plan
from koon.optimization.problem import measure_of
from koon.optimization.redundancy import Found, cheapest, most_available, problems
from koon.optimization.running_cost import least_running_cost
from koon.optimization.sharpen import Problems, Sharpener
from koon.workers import progress_bar

SEARCH_EFFORT = 2e8  # a few seconds


class _Request(NamedTuple):
    target: float | None
    budget: float | None
    installed: Any
    owned: Held
    capacity: Sequence[float] | None
    method: str
    evaluator: str
    patience: float


def optimize(
    system: Model,
    target: float | None = None,
    method: str = "optimal",
    *,
    budget: float | None = None,
    confidence: float | None = None,
    downtime_cost: float | None = None,
    carrying_rate: float | None = None,
    installed: int | Mapping[str, int] | None = None,
    held: StockLike = None,
    held_components: int | Mapping[str, int] = 0,
    crew_price: float | None = None,
    held_crews: int = 0,
    measure: str = "availability",
    capacity: Sequence[float] | None = None,
    effort: float | None = None,
    evaluator: str = "auto",
    check: bool = True,
    progress: bool = False,
) -> Plan:
    """The cheapest plan for a target, the best within a budget, or the least costly to run.

    The paper's approximation guides the search, and a sharper method judges the plans that it puts
    forward. ``Plan.standing`` says how good the winner is known to be. Give one of ``target``,
    ``budget`` and ``downtime_cost``.

    Beyond the paper's model, or with a confidence, the search is local, and for availability only.
    Its plan is checked by the exact chain or by a simulation.

    Args:
        system: A system or a plant. Its own ``installed`` plays no part.
        target: The least availability (or effectiveness) to reach, as a fraction.
        method: "optimal" is branch and bound; "greedy" is the paper's Algorithm 4.1.
        budget: The most new money to spend, on components and spares together.
        confidence: Meet the target with this probability, given the parts' ``rate_cv`` and
            ``lead_time_cv``.
        downtime_cost: What it costs to be down for one whole unit of time.
        carrying_rate: With it: what owning costs per unit of time, as a fraction of the price.
        installed: Fix N, and choose only the stock. For a plant, a mapping fixes those groups.
        held: The spares that are owned already, given as for ``evaluate``. They cost nothing, and
            the plan keeps them all.
        held_components: The components that are owned already. Unless you fix N, all are kept.
            For a plant, a mapping by group.
        crew_price: With it the number of crews is chosen too. They are the plant's, unless its
            groups have their own. Without it they stay as they are, and cost nothing.
        held_crews: The crews that are paid for already.
        measure: "availability" or "effectiveness".
        capacity: For effectiveness: the fractions f₁, …, f_k; proportional by default.
        effort: For "optimal": search this many times as long as the default before settling for
            a bound and a gap. It counts steps and not seconds, so results repeat.
        evaluator: The method that judges plans: "exact", "refined", "approximate", or "auto" for
            the sharpest that is quick. Under "refined" a plan meets its target with room for the
            method's estimated error. "approximate" is the paper's, which "greedy" always uses.
        check: Whether to fill in ``Plan.check``.
        progress: Show a bar on standard error during long work.

    Raises:
        UnreachableTargetError: Even unlimited stock falls short; it carries the best possible.

    >>> from koon import Part, System
    >>> seal = Part("seal", 1.0, replacement_time=14 / 8760, lead_time=84 / 365, price=5000)
    >>> plan = optimize(System([seal], 3, 3, component_price=1_500_000), target=0.99)
    >>> plan.installed, plan.stock, plan.cost
    (3, (3,), 4515000.0)
    """
    owned = Held.checked(system, held, held_components, held_crews)
    if crew_price is not None:
        crew_price = checks.number("crew_price", crew_price, 1e-30)
    elif held_crews:
        raise InputError(f"held_crews is {held_crews!r}; it has no effect without crew_price")
    unusual = (method, measure, evaluator == "approximate") != ("optimal", "availability", False)
    general = bool(system.features) or crew_price is not None
    if general and unusual:
        asked = f"method {method!r} with measure {measure!r} and evaluator {evaluator!r}"
        papers_model(system if system.features else system.replace(crews=1), asked, "the defaults")
    checks.one_of("method", method, ("optimal", "greedy"))
    if [target, budget, downtime_cost].count(None) != 2:
        raise InputError(
            f"target is {target!r}, budget is {budget!r} and downtime_cost is {downtime_cost!r}; "
            "give exactly one of them"
        )
    if (downtime_cost is None) != (carrying_rate is None):
        raise InputError("give both downtime_cost and carrying_rate, or neither")
    if confidence is not None:
        if target is None:
            raise InputError(f"confidence is {confidence!r}; it needs a target")
        confidence = checks.number("confidence", confidence, 0.01, 0.995)
        require_unsure_inputs(system, "confidence")
    if unusual and (confidence, downtime_cost) != (None, None):
        raise InputError(
            "confidence and downtime_cost go with method 'optimal', measure 'availability' and "
            "an evaluator sharper than 'approximate'; use the defaults"
        )
    if effort is not None and method == "greedy":
        raise InputError(f"effort is {effort!r}; only method 'optimal' takes it")
    if checks.one_of("measure", measure, ("availability", "effectiveness")) == "effectiveness":
        capacity = output_by_failed(system, capacity)[-2::-1][: system.members[0].required]
    elif capacity is not None:
        raise InputError(f"capacity is {capacity!r}; only measure 'effectiveness' takes it")
    if isinstance(system, Plant):
        installed = system.by_group("installed", {} if installed is None else installed)
        free = [group for name, group in system.groups.items() if name not in installed]
    else:
        free = [system] * (installed is None)
    if installed is not None:
        system.replace(installed=installed)  # checks it
    if target is None and not all(group.component_price for group in free):
        raise InputError(
            "component_price is 0, so nothing limits the number of components; "
            "give their price, or fix installed"
        )
    checks.one_of("evaluator", evaluator, METHODS)
    if method == "greedy" and evaluator not in ("auto", "approximate"):
        raise InputError(
            f"evaluator is {evaluator!r}; method 'greedy' is the paper's, and always uses "
            "'approximate', so take method 'optimal'"
        )
    target = None if target is None else fraction("target", target)
    budget = None if budget is None else checks.number("budget", budget)
    patience = 1 if effort is None else checks.number("effort", effort)
    if general or confidence is not None or downtime_cost is not None:
        designs = Designs(system, installed, owned, crew_price)
        options = confidence, patience, check, progress
        if downtime_cost is None:
            aim = Aim(1 - target) if target is not None else Aim(budget=budget or 0)
            return search_locally(designs, aim, Judge(evaluator), *options)
        rate = checks.number("carrying_rate", carrying_rate, 1e-30)
        if math.isinf(system.stock_cost(owned.spares)):
            raise InputError("held is unlimited, so it has no running cost; give the real levels")
        aim = Aim(worth=checks.number("downtime_cost", downtime_cost) / rate)
        plan = search_locally(designs, aim, Judge(evaluator), *options)
        if not general:
            same: dict[str, Any] = {
                "held": held,
                "held_components": held_components,
                "evaluator": plan.evaluator,
            }
            for_target = partial(
                optimize, system, installed=installed, effort=patience / 20, **same
            )
            plan = least_running_cost(plan, aim, designs.cost(designs.least), for_target)
        return replace(plan, running_cost=rate * plan.cost + downtime_cost * plan.unavailability)

    request = _Request(target, budget, installed, owned, capacity, method, evaluator, patience)
    try:
        return _search_the_product_form(system, request, check, progress)
    except UnreachableTargetError as error:
        if error.best < (target or 0) or method == "greedy" or evaluator == "approximate":
            raise
    # The target is a hair under the ceiling, where shelves are never empty and all methods agree.
    request = request._replace(evaluator="approximate")
    return _search_the_product_form(system, request, check, progress)


def _search_the_product_form(system: Any, request: _Request, check: bool, progress: bool) -> Plan:
    target, budget, installed, owned, capacity, method, evaluator, patience = request

    sharp = method == "optimal" and evaluator != "approximate"
    rarely = max(1e-7 * (1 - (target or 1)), 1e-20) if sharp else None
    options = problems(system, installed, capacity, owned, rarely)

    steps, style = SEARCH_EFFORT * patience, "{l_bar}{bar}| [{elapsed}]"
    with progress_bar(progress, "searching", steps, bar_format=style) as bar:

        def report(spent: float) -> None:
            bar.update(min(spent, steps - bar.n))

        allowance, proved = Effort(steps, report), False
        if sharp:
            judge = Judge(evaluator, progress)
            found, proved = Sharpener(
                Problems(options), judge, allowance, patience, target, budget
            ).run()
        elif target is not None:
            found = cheapest(options, target, allowance if method == "optimal" else None)
        else:
            found = most_available(options, budget or 0, allowance if method == "optimal" else None)

    chosen, stock = found.best.problem.system, found.best.problem.levels(found.best.stock)
    result = judge.evaluation(found.best) if sharp else evaluate(chosen, stock, "approximate")
    standing = _standing(found, result, capacity, target is not None, method == "optimal")
    plan = make_plan(
        Order(chosen, stock, owned), result, capacity, method=method, proved=proved, **standing
    )

    if not check:
        return plan
    sharpest = sharp and evaluator != "refined"
    return replace(plan, check=result if sharpest else evaluate(chosen, stock, progress=progress))


def _standing(
    found: Found,
    result: Evaluation,
    capacity: Sequence[float] | None,
    for_target: bool,
    searched: bool,
) -> dict[str, Any]:
    lower = upper = gap = None
    if searched and for_target:
        cost = found.best.cost
        saving = 0.0 if found.bound is None else max(cost - found.bound, 0.0)
        in_question = cost - min(found.settled, found.best.problem.component_cost)
        lower, gap = cost - saving, saving and min(saving / in_question, 1.0)
    elif searched:
        reached = result.availability if capacity is None else result.effectiveness(capacity)
        short = result.unavailability if capacity is None else 1 - reached
        least = short if found.bound is None else min(measure_of(-found.bound), short)
        upper, gap = reached + (short - least), 1 - least / short if short else 0.0
    return {"optimal": gap == 0, "lower_bound": lower, "upper_bound": upper, "gap": gap}


def fraction(field: str, value: float) -> float:
    try:
        return checks.number(field, value, 1e-300, 1)
    except InputError:
        raise InputError(
            f"{field} is {value!r}; it must be a fraction above 0 and at most 1, such as 0.99"
        ) from None
