"""The approximations and the optimiser, with no part's factor remembered between runs."""

import math
from functools import partial

import numpy as np

import koon
from benchmarks.measuring import from_cold, markdown_table
from koon.book.experiments.random_systems import random_plant


def evaluation() -> str:
    cases = [
        ("refined", koon.case_study(), "case study"),
        ("refined", random_plant(100), "N = 6, M = 100"),
        ("refined", random_plant(50, 150, 120).replace(hot=30), "N = 150, M = 50"),
        ("approximate", random_plant(20, 100, 80), "N = 100, M = 20"),
        *(("approximate", random_plant(m), f"N = 6, M = {m:,}") for m in (500, 1000, 2000)),
        ("approximate", random_plant(200, 100, 80), "N = 100, M = 200"),
        ("approximate", random_plant(2000, 100, 80), "N = 100, M = 2,000"),
    ]
    koon.evaluate(koon.case_study(), 1, "refined")
    rows = []
    for method, system, name in cases:
        repeats = 1 if system.installed * len(system.parts) > 50_000 else 3
        _, seconds = from_cold(partial(koon.evaluate, system, 1, method), repeats)
        per_part = f"{1000 * seconds / len(system.parts):.2f}"
        rows.append([method, name, f"{seconds:.3f}", per_part])
    return markdown_table(["Method", "System", "Seconds", "ms per part"], rows)


def optimisation() -> str:
    plant = koon.case_study()
    koon.optimize(plant, 0.99)
    jobs = [(1 - 10**-nines, None) for nines in np.linspace(0.05, 15, 40)]
    for installed in range(3, 9):
        best = koon.evaluate(plant.replace(installed=installed), math.inf).availability
        jobs += [(best - 10**-nines, installed) for nines in np.linspace(0.3, 13, 10)]
    runs = [from_cold(partial(koon.optimize, plant, t, installed=n), 1) for t, n in jobs]
    slowest, widest = max(s for _, s in runs), max(plan.gap or 0 for plan, _ in runs)
    name, total = f"Case study, slowest of {len(jobs)} targets", sum(plan.cost for plan, _ in runs)
    rows = [[name, f"{slowest:.2f}", f"{total:,.0f}", f"{widest:.2%}", ""]]

    large = random_plant(200)
    for target in (0.9, 0.99, 0.999, 0.99999):
        plan, seconds = from_cold(partial(koon.optimize, large, target), 1)
        greedy = koon.optimize(large, target, "greedy", check=False)
        saving = f"{1 - plan.stock_cost / greedy.stock_cost:.1%}"
        rows.append([f"200 parts, target {target}", *_figures(plan, seconds), saving])
    fleet = random_plant(200, 100, 80)
    for name, system, installed in (
        ("cold, N free", fleet, None),
        ("hot, N = 100", fleet.replace(hot=20), 100),
    ):
        plan, seconds = from_cold(partial(koon.optimize, system, 0.99, installed=installed), 1)
        rows.append([f"200 parts, k = 80, {name}", *_figures(plan, seconds), ""])
    return markdown_table(["Problem", "Seconds", "Cost", "Gap", "Stock saved on greedy"], rows)


def _figures(plan: koon.Plan, seconds: float) -> list[str]:
    return [f"{seconds:.2f}", f"{plan.cost:,.0f}", "" if plan.gap is None else f"{plan.gap:.2%}"]
