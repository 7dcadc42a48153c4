"""Everything that a report says about one plant."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

from koon.analysis.uncertainty import Uncertainty, uncertainty
from koon.analysis.what_if import FACTORS, Sensitivities, sensitivities, spare_stock
from koon.errors import InputError, UnreachableTargetError, option
from koon.methods.evaluate import evaluate, sweep
from koon.methods.simulated import REPLICATIONS, checking_horizon
from koon.model.evaluation import Evaluation
from koon.model.features import Feature
from koon.model.order import NOTHING, Held, Order, all_crews
from koon.model.plant import Model, Plant
from koon.model.simplify import simplified
from koon.model.system import Stock
from koon.optimization.optimize import optimize
from koon.optimization.plan import Plan
from koon.optimization.problem import unsure_parts
from koon.optimization.scores import measure_of, score_of
from koon.simulation.estimates import Simulation
from koon.simulation.replications import simulate

# Other plans are sought for these multiples of the downtime, by the most part types for each list.
RUNGS = {
    25: (10, 5, 3, 2, 1.5, 1.2, 0.8, 0.65, 0.5, 0.3, 0.2, 0.1, 0.03),
    300: (5, 2, 1.3, 0.75, 0.5, 0.2),
    math.inf: (2, 0.5),
}
PRICES = (1 / 3, 1, 3)  # of the downtime, as multiples of what was given
IDLE = 0.01  # spares are surplus if all of them together remove less of the downtime than this
WORTHWHILE = 0.95  # a cheaper choice costs less than this share of the plan


def unpriced(model: Model) -> Any:
    """Components that have no price keep their number. This says so, as ``installed``."""
    if not isinstance(model, Plant):
        return None if model.component_price else model.installed
    return {name: g.installed for name, g in model.groups.items() if not g.component_price} or None


def checked_by_simulation(model: Model, crew_price: float | None) -> bool:
    """Whether "auto" may turn to a simulation, which "refined" never does."""
    return bool(crew_price or simplified(model).features)


class Choice(NamedTuple):
    order: Order
    result: Evaluation

    @property
    def cost(self) -> float:
        return self.order.total

    @property
    def unavailability(self) -> float:
        return self.result.unavailability


@dataclass(frozen=True)
class Study:
    """Today's system and stock, and a target. Without one, today's availability is the target.

    What is there today is owned, unless the plant is planned ``from_scratch``.
    """

    system: Model
    stock: Stock
    target: float | None = None
    seed: int = 0
    from_scratch: bool = False
    currency: str = ""
    crew_price: float | None = None
    confidence: float | None = None
    downtime_cost: float | None = None  # of a whole year
    carrying_rate: float | None = None
    check: bool = True  # of the plan, by a second method and by simulation

    def __post_init__(self) -> None:
        if math.isinf(self.system.cost(self.stock)):
            raise InputError("today's stock is unlimited, so it has no cost; give the real levels")
        if self.confidence is not None and self.target is None:
            advice = " is the chance of meeting a target, so give " + option("target") + " too"
            raise InputError(option("confidence") + advice)
        if self.crew_price and not (all_crews(self.system) or self.from_scratch):
            advice = "so say how many you have today, with " + option("crews")
            raise InputError("crews have a price, " + advice)

    @property
    def held(self) -> Held:
        crews = all_crews(self.system) if self.crew_price else 0
        return NOTHING if self.from_scratch else Held(self.stock, self.system.installed, crews)

    @property
    def _method(self) -> str:
        avoided = not self.check and checked_by_simulation(self.system, self.crew_price)
        return "refined" if avoided else "auto"

    def _optimize(self, target: float | None, **options: Any) -> Plan:
        spares, components, crews = self.held
        owned = {"held": spares or None, "held_components": components, "held_crews": crews}
        options = {"installed": unpriced(self.system), "check": False} | owned | options
        return optimize(self.system, target, crew_price=self.crew_price, **options)

    @cached_property
    def goal(self) -> float:
        if self.target is not None:
            return self.target
        if self.downtime_cost is not None:
            return self.plan.availability
        # A plan must meet its target with room for the method's error, and so must today's.
        today = evaluate(self.system, self.stock, self._method)
        return max(1 - today.unavailability * (1 + (today.error or 0) + 1e-7), 1e-300)

    @cached_property
    def plan(self) -> Plan:
        return self._for_aim(check=self.check)

    def _for_aim(self, **options: Any) -> Plan:
        target = self.goal if self.downtime_cost is None else self.target
        costs = {"downtime_cost": self.downtime_cost, "carrying_rate": self.carrying_rate}
        options |= {"confidence": self.confidence, "evaluator": self._method}
        return self._optimize(target, **costs | options)

    @cached_property
    def plans_by_price(self) -> dict[float, Plan]:
        """The best plan for each of PRICES."""
        if (cost := self.downtime_cost) is None:
            return {}
        return {x: self.plan if x == 1 else self._for_aim(downtime_cost=x * cost) for x in PRICES}

    @cached_property
    def plan_with_todays_components(self) -> Plan | None:
        if self.plan.installed == self.system.installed:
            return self.plan
        try:
            return self._for_aim(installed=self.system.installed)
        except UnreachableTargetError:
            return None

    @cached_property
    def other_plans(self) -> list[Plan]:
        largest = max(group.installed for group in self.plan.system.members)
        size = len(self.system.parts) * max(1, largest / 20)
        evaluator = "auto"
        if simplified(self.plan.system).features:  # all are evaluated again, so none needs a check
            size, evaluator = size * 25 * len(self.system.members), "refined"
        plans, quick = [], {"effort": 0.1 if size <= min(RUNGS) else 0, "evaluator": evaluator}
        for factor in RUNGS[min(most for most in RUNGS if size <= most)]:
            target = measure_of(score_of(self.plan.availability) + math.log(factor))
            if 0 < target < 1 and (factor < 1 or self.plan.to_pay):
                with suppress(UnreachableTargetError):
                    plans.append(self._optimize(target, **quick))
        less = WORTHWHILE * self.plan.to_pay
        if less and not any(0 < plan.to_pay < less for plan in plans):
            with suppress(InputError):  # that may not buy the fewest machines
                plans.append(self._optimize(None, budget=less * (1 - 1e-9), **quick))
        return plans

    @property
    def _on_offer(self) -> list[Plan]:
        return [p for p in (self.plan, self.plan_with_todays_components, *self.other_plans) if p]

    @cached_property
    def results(self) -> dict[tuple[Model, Stock], Evaluation]:
        """Every plant that the report compares, by one method."""
        cases = [(p.system, p.stock) for p in (*self._on_offer, *self.plans_by_price.values())]
        higher = self.plan.system.scaled(FACTORS[1]), self.plan.stock
        cases = list(dict.fromkeys([(self.system, self.stock), *cases, higher]))
        return dict(zip(cases, sweep(cases, self._method), strict=True))

    def choice(self, plan: "Plan | Study") -> Choice:
        order = Order(plan.system, plan.stock, self.held, self.crew_price or 0)
        return Choice(order, self.results[plan.system, plan.stock])

    @property
    def today(self) -> Choice:
        return self.choice(self)

    @property
    def chosen(self) -> Choice:
        return self.choice(self.plan)

    @property
    def with_higher_rates(self) -> Evaluation:
        return self.results[self.plan.system.scaled(FACTORS[1]), self.plan.stock]

    @cached_property
    def frontier(self) -> list[Choice]:
        """The choices that no other beats in both money and downtime, cheapest first."""
        choices, efficient = [*map(self.choice, self._on_offer), self.today], list[Choice]()
        for choice in sorted(choices, key=lambda c: (c.cost, c.unavailability)):
            if not efficient or choice.unavailability < efficient[-1].unavailability:
                efficient.append(choice)
        return efficient

    @property
    def cheaper(self) -> Choice | None:
        """The next choice down, passing over those that save too little to matter."""
        below = [c for c in reversed(self.frontier) if c.cost < self.plan.to_pay]
        worthwhile = [c for c in below if 0 < c.cost < WORTHWHILE * self.plan.to_pay]
        return next(iter(worthwhile or below), None)

    @property
    def safer(self) -> Choice | None:
        down = self.chosen.unavailability
        return next((c for c in self.frontier if c.unavailability < 0.9 * down), None)

    @property
    def choices(self) -> dict[str, Choice]:
        """What the manager chooses between, by name."""
        others = {"Next cheaper": self.cheaper, "Next safer": self.safer}
        kept = self.plan_with_todays_components
        if kept and kept is not self.plan and self.choice(kept) not in others.values():
            others["With today's machines"] = self.choice(kept)
        found = {name: choice for name, choice in others.items() if choice}
        return {"Today": self.today, "Recommended": self.chosen} | found

    def yearly(self, choice: Choice) -> tuple[float, float]:
        """What owning everything costs in a year, and what the downtime does."""
        owned = choice.result.cost + choice.order.crews.wanted * choice.order.crew_price
        return owned * (self.carrying_rate or 0), choice.unavailability * (self.downtime_cost or 0)

    @cached_property
    def risks(self) -> dict[tuple[Model, Stock], Uncertainty]:
        """For the plan, and for all ``choices`` if the aim is a chance; none if data are sure."""
        if not unsure_parts(self.system):
            return {}
        choices = self.choices.values() if self.confidence else [self.chosen]
        cases = dict.fromkeys((c.result.system, c.result.stock) for c in choices)
        return {case: uncertainty(*case, self.target) for case in cases}

    def risk(self, choice: Choice) -> Uncertainty | None:
        return self.risks.get((choice.result.system, choice.result.stock))

    @cached_property
    def surplus(self) -> Stock:
        """Per part, the spares held that the plan could do without, the least useful first."""
        plan, result = self.plan, self.chosen.result
        room = score_of(self.goal) - score_of(result.availability)
        if self.confidence or self.downtime_cost is not None:
            room = IDLE / 5  # such a plan wants its margin
        room = min(IDLE, max(room - (result.error or 0), 0) / 2) if self.goal < 1 else 0
        return spare_stock(plan.system, plan.stock, [not count for count in plan.to_buy], room)

    @cached_property
    def sensitivities(self) -> Sensitivities:
        return sensitivities(self.chosen.result)

    @cached_property
    def simulations(self) -> list[Simulation]:
        """A miss is followed by a second simulation, twice as large, to tell chance from error."""
        if not self.check:
            return []
        system, stock = self.plan.system, self.plan.stock
        horizon = float(f"{checking_horizon(system, self.chosen.result.outage_frequency):.2g}")
        renewal = "part" if Feature.WEAR in simplified(system).features else "stream"
        run = partial(simulate, system, stock, horizon=horizon, renewal=renewal, confidence=0.99)
        first = run(replications=REPLICATIONS, seed=self.seed)
        if self.agrees(first) or first.note:
            return [first]
        return [first, run(replications=2 * REPLICATIONS, seed=self.seed + 1)]

    def agrees(self, run: Simulation) -> bool:
        result = self.chosen.result
        doubt = result.unavailability * (result.error or 0)
        return run.interval[0] - doubt <= result.availability <= run.interval[1] + doubt

    def complete(self, tell: Any = str) -> None:
        """Do all the long work now, and ``tell`` each step as it starts."""
        for step, names in {
            "Finding the plan": ("plan", "plan_with_todays_components"),
            "Finding cheaper and safer plans": ("other_plans", "plans_by_price"),
            "Comparing the plans": ("frontier",),
            "Varying the data": ("surplus", "sensitivities", "risks"),
            **({"Simulating the plan": ("simulations",)} if self.check else {}),
        }.items():
            tell(step)
            for name in names:
                getattr(self, name)
