"""The speed of the general model, from one large chain to ten groups of 500 parts."""

from functools import partial

import numpy as np

import koon
from benchmarks.measuring import from_cold, markdown_table, timed
from koon.book.experiments.random_plants import FEATURES, random_general

HEADER = ["Task", "Seconds", "Cost", "Availability", "Its check"]


def large_plant(parts: int) -> koon.Plant:
    """Ten groups with so many parts each, on partly shared shelves, with three crews."""
    rng = np.random.default_rng(89)
    spans = (-3.4, -2.2), (-1.4, -0.5), (2, 4.3)
    fitting, lead, price = (10 ** rng.uniform(*span, 5 * parts) for span in spans)

    def part(i: int) -> koon.Part:
        rate = 10 ** rng.uniform(-1.5, -0.5) * 20 / parts
        return koon.Part(f"p{i}", rate, fitting[i], lead[i], round(price[i]))

    groups = {}
    for number, required in enumerate((1, 2, 2, 3, 4) * 2):
        own = [part(i) for i in rng.choice(5 * parts, parts, replace=False)]
        groups[f"g{number}"] = koon.System(own, required + 1, required, component_price=200_000)
    return koon.Plant(groups, crews=3)


def plan_row(task: str, plan: koon.Plan, seconds: float) -> list[str]:
    check = f"{plan.check.availability:.3%}" if plan.check else "none"
    return [task, f"{seconds:.1f}", f"{plan.cost:,.0f}", f"{plan.availability:.3%}", check]


def exact_chain() -> str:
    system, stock = koon.case_study(4).replace(crews=1), (2, 2, 2, 1, 0, 0, 0, 0, 0, 0)
    koon.evaluate(system, 0, "exact")  # loads the libraries
    result, seconds = timed(partial(koon.evaluate, system, stock, "exact"))
    row = ["N = 4, one crew", f"{result.states:,}", f"{result.availability:.10f}", f"{seconds:.1f}"]
    return markdown_table(["Case study", "States", "Availability", "Seconds"], [row])


def five_groups() -> str:
    koon.simulate(koon.case_study(), horizon=1)  # compiles
    rows = []
    for name, features in (
        ("shared shelves and crews", ("groups", "crews")),
        ("every feature", FEATURES),
    ):
        plant, stock = random_general(2017, 0, features, groups=5, parts=20)
        result, seconds = from_cold(partial(koon.evaluate, plant, stock), 1)
        task = f"Evaluate 5 groups of 20 parts, {name} ({result.method})"
        rows.append([task, f"{seconds:.1f}", "", f"{result.availability:.3%}", ""])
        plan, seconds = from_cold(partial(koon.optimize, plant, 0.99), 1)
        rows.append(plan_row("Optimise it for 99%", plan, seconds))
        best, seconds = from_cold(partial(koon.optimize, plant, budget=plan.cost), 1)
        rows.append(plan_row("Optimise it within that plan's cost", best, seconds))
    return markdown_table(HEADER, rows)


def ten_groups(parts: int) -> str:
    koon.simulate(koon.case_study(), horizon=1)  # compiles
    plan, seconds = from_cold(partial(koon.optimize, large_plant(parts), 0.995, progress=True), 1)
    task = f"Optimise 10 groups of {parts} parts for 99.5%"
    return markdown_table(HEADER, [plan_row(task, plan, seconds)])
