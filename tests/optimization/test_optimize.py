import math
import random
from dataclasses import replace
from functools import partial
from itertools import pairwise

import pytest

import koon
from koon.book.experiments.random_systems import random_plant
from tests import oracles

PLANT = koon.case_study()
optimize = partial(koon.optimize, evaluator="approximate")
frontier = partial(koon.frontier, evaluator="approximate")


def small(seed):
    """A problem, and every plan with N up to k + 2 and up to four spares of a part."""
    system = oracles.odd_system(seed, 10**9, decades=0.5)[0]
    system = system.replace(
        parts=system.parts[:3], component_price=random.Random(seed).randint(20, 90)
    )
    numbers = range(system.required, system.required + 3)
    plans = [p for n in numbers for p in oracles.every_plan(system.replace(installed=n), 4)]
    return system, plans


def listed(plan):
    return max(plan.stock) <= 4 and plan.installed <= plan.system.required + 2


@pytest.mark.parametrize("measure", ["availability", "effectiveness"])
@pytest.mark.parametrize("seed", range(25))
def test_against_brute_force(seed, measure):
    system, plans = small(seed)
    scored = [
        (p.cost, p.effectiveness() if measure == "effectiveness" else p.availability) for p in plans
    ]
    for cost, score in random.Random(seed).sample(scored, 6):
        target = score * (1 - 1e-9)
        plan = optimize(system, target, measure=measure, check=False)
        cheapest = min(c for c, s in scored if s >= target)
        assert getattr(plan, measure) >= target and plan.optimal and plan.lower_bound == plan.cost
        assert plan.cost == cheapest if listed(plan) else plan.cost <= cheapest
        for rough in ({"method": "greedy"}, {"effort": 0}):
            other = optimize(system, target, measure=measure, check=False, **rough)
            assert (other.lower_bound or 0) <= plan.cost <= other.cost

        plan = optimize(system, budget=cost, measure=measure, check=False)
        best = max(s for c, s in scored if c <= cost)
        assert plan.cost <= cost and getattr(plan, measure) >= best - 1e-10
        cut = optimize(system, budget=cost, measure=measure, check=False, effort=0)
        assert cut.upper_bound >= best - 1e-10


@pytest.mark.parametrize("seed", range(300))
def test_a_spare_never_lowers_the_approximation(seed):
    """The generous bound assumes this."""
    system, stock = oracles.odd_system(seed, 10**9, decades=1.5)
    before = koon.evaluate(system, stock, "approximate")
    for i in range(len(stock)):
        after = koon.evaluate(system, [s + (i == j) for j, s in enumerate(stock)], "approximate")
        for n in range(1, system.installed + 1):
            assert sum(after.failed[n:]) <= sum(before.failed[n:]) * (1 + 1e-12)


@pytest.mark.parametrize(
    "installed, target, greedy, optimal",
    [
        (3, 0.922, 88_040, 86_030),
        (4, 0.9, 12_030, 9_030),
        (4, 0.99, 83_040, 66_020),
        (6, 0.98, 7_030, 4_020),
    ],
)
def test_the_case_study(installed, target, greedy, optimal):
    plans = [optimize(PLANT, target, m, installed=installed) for m in ("greedy", "optimal")]
    assert [plan.stock_cost for plan in plans] == [greedy, optimal]
    assert plans[1].evaluator == "approximate" and plans[1].check.method in ("exact", "refined")
    assert plans[1].check.availability >= target


@pytest.mark.parametrize("method", ["greedy", "optimal"])
def test_an_unreachable_target_gives_the_best_possible(method):
    with pytest.raises(koon.UnreachableTargetError, match=r"93\.46%") as caught:
        koon.optimize(PLANT, 0.95, method, installed=3)
    with pytest.raises(koon.UnreachableTargetError, match="below 100%"):
        koon.optimize(PLANT, 1, method)
    for target in (caught.value.best, math.nextafter(caught.value.best, 0)):
        try:  # at the very edge either answer is right, so long as there is one
            assert koon.optimize(PLANT, target, method, installed=3).availability > target - 1e-14
        except koon.UnreachableTargetError as error:
            assert error.best == caught.value.best


@pytest.mark.parametrize("method", ["greedy", "optimal"])
def test_free_parts_are_stocked_but_not_hoarded(method):
    system = PLANT.replace(parts=[replace(p, price=0) for p in PLANT.parts])
    plan = koon.optimize(system, 0.99, method)
    assert (plan.installed, plan.stock_cost) == (4, 0) and plan.availability >= 0.99
    for name in (p.name for p, level in zip(system.parts, plan.stock, strict=True) if level):
        fewer = [s - (p.name == name) for p, s in zip(system.parts, plan.stock, strict=True)]
        assert koon.evaluate(plan.system, fewer, plan.evaluator).availability < 0.99


def test_gains_that_underflow():
    system = koon.System([koon.Part("a", 40, 0, 1, 3), koon.Part("b", 20, 0, 1, 1)], 200, 200)
    system = system.replace(installed=200).scaled(lead_time=0.8)
    assert koon.evaluate(system, 0, "approximate").availability == 0
    plan = optimize(system, 1e-290, "greedy", installed=200, check=False)
    assert plan.availability >= 1e-290


def test_two_hundred_parts_get_a_plan_a_bound_and_a_gap():
    system = random_plant(200)
    plan, greedy = (optimize(system, 0.999, m, check=False) for m in ("optimal", "greedy"))
    assert plan.availability >= 0.999 and plan.lower_bound <= plan.cost <= greedy.cost
    assert (
        plan.gap == pytest.approx((plan.cost - plan.lower_bound) / plan.stock_cost)
        and plan.gap < 0.03
    )


def test_the_full_frontier_is_every_efficient_plan():
    system = PLANT.replace(parts=PLANT.parts[:3:2], installed=4)
    efficient = []
    for plan in sorted(oracles.every_plan(system, 8), key=lambda p: (p.cost, p.unavailability)):
        if not efficient or plan.availability > efficient[-1].availability < 0.999:
            efficient.append(plan)
    found = frontier(system, 0.1, 0.999, step=0, installed=4)
    assert [plan.stock for plan in found] == [plan.stock for plan in efficient]


def test_a_frontier_rises_and_stops_at_the_ceiling():
    plans = frontier(PLANT, installed=3)
    assert all(a.cost < b.cost and a.availability < b.availability for a, b in pairwise(plans))
    assert 0.933 < plans[-1].availability < 0.9347


@pytest.mark.parametrize(
    "options, words",
    [
        ({}, "exactly one"),
        ({"target": 0.9, "budget": 1e7}, "exactly one"),
        ({"target": 99}, "such as 0.99"),
        ({"budget": 100}, "must cover 3 components"),
        ({"target": 0.9, "method": "greedy", "effort": 2}, "effort"),
        ({"target": 0.9, "capacity": [0, 0, 1]}, "capacity"),
        ({"target": 0.9, "installed": 2}, "required is 3"),
    ],
)
def test_bad_requests(options, words):
    with pytest.raises(koon.InputError, match=words):
        optimize(PLANT, **options)


@pytest.mark.parametrize("lead_time, held", [(0, None), (0.1, koon.UNLIMITED)])
@pytest.mark.parametrize("evaluator", ["auto", "approximate"])
def test_a_budget_where_no_spare_matters(lead_time, held, evaluator):
    parts = [koon.Part("a", 0.3, 0.005, lead_time, 3), koon.Part("b", 0.6, 0.005, lead_time, 3)]
    system = koon.System(parts, 3, 2, component_price=20)
    plan = koon.optimize(system, budget=70, held=held, evaluator=evaluator)
    assert (plan.installed, plan.to_buy, plan.to_pay) == (3, (0, 0), 60)
