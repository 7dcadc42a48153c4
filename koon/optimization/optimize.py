"""The entry point for choosing components and stock."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from koon.model import checks
from koon.model.order import Held
from koon.model.plant import Model
from koon.model.system import StockLike
from koon.optimization.plan import Plan
from koon.optimization.problem import (
    Problem,
    checked_aim,
    checked_capacity,
    checked_designs,
    checked_evaluator,
)
from koon.optimization.verification import verified_plan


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

    A quick surrogate proposes plans, and a sharper method judges them. ``Plan.standing`` says how
    good the winner is known to be. Give one of ``target``, ``budget`` and ``downtime_cost``.

    Beyond the paper's model, or with a confidence, there are no bounds: unless the plant is tiny,
    the search is local. There the measure is availability, and under the evaluator "auto" the exact
    chain or a simulation verifies a target's plan. If that finds a miss, the search aims higher.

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
        check: Whether to fill in ``Plan.check``. The plan itself is the same either way.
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
    problem = Problem(
        checked_designs(system, installed, owned, crew_price),
        checked_aim(target, budget, downtime_cost, carrying_rate),
        method,
        checked_evaluator(method, evaluator, effort),
        checked_capacity(system, measure, capacity),
        None if confidence is None else checks.number("confidence", confidence, 0.01, 0.995),
        1.0 if effort is None else checks.number("effort", effort),
    )
    plan = verified_plan(problem, check, progress)
    if downtime_cost is None or carrying_rate is None:
        return plan
    yearly = carrying_rate * plan.cost + downtime_cost * plan.unavailability
    return replace(plan, running_cost=yearly)
