"""The default evaluator, against brute force on the exact chain and against simulation."""

import random
from itertools import pairwise, product

import pytest

import koon
from koon.book.experiments.random_systems import random_system
from koon.optimization import proof


@pytest.mark.parametrize("seed", range(12))
def test_the_search_alone_equals_brute_force(seed, monkeypatch):
    monkeypatch.setattr(proof, "PROVING", 0)
    system = random_system(5, seed)[0]
    system = system.replace(parts=system.parts[:3], component_price=1e4)
    plans = [
        koon.evaluate(system.replace(installed=system.required + more), stock, "exact")
        for more in (0, 1)
        for stock in product(range(4), repeat=3)
    ]
    for chosen in random.Random(seed).sample(plans, 5):
        target = 1 - chosen.unavailability * (1 + 1e-6)
        plan = koon.optimize(system, target)
        assert plan.cost <= min(p.cost for p in plans if p.availability >= target) * (1 + 1e-12)
        assert plan.evaluator == "exact" and plan.availability >= target
        plan = koon.optimize(system, budget=chosen.cost)
        least = min(p.unavailability for p in plans if p.cost <= chosen.cost)
        assert plan.cost <= chosen.cost * (1 + 1e-12) and plan.unavailability <= least * (1 + 1e-6)


def test_only_a_plan_whose_rivals_were_all_solved_is_called_proved():
    tiny = koon.tiny_plant()
    true, rough = (
        koon.optimize(tiny, 0.945, installed=2, evaluator=e) for e in ("auto", "approximate")
    )
    assert (true.stock, true.proved, rough.stock, rough.proved) == ((2, 1), True, (3, 1), False)
    assert "best found" in koon.optimize(koon.case_study(), 0.99).standing


def test_a_fleet_meets_its_target_with_little_slack_and_an_honest_gap():
    fleet = koon.case_study().replace(installed=100, required=80, hot=20)
    plan = koon.optimize(fleet, 0.99, installed=100)
    run = koon.simulate(fleet, plan.stock, horizon=600, renewal="stream")
    assert 0.008 < run.unavailability < 0.01 + 3 * run.standard_error
    assert plan.gap == pytest.approx((plan.cost - plan.lower_bound) / plan.stock_cost, rel=1e-9)
    assert plan.gap > 0.1 and not plan.optimal


@pytest.mark.parametrize("system", [koon.tiny_plant(), koon.case_study()])
def test_one_method_judges_a_frontier(system):
    plans = koon.frontier(system, 0.8, 0.995, step=0.4)
    assert len({plan.evaluator for plan in plans}) == 1 and plans[0].evaluator != "approximate"
    assert all(a.cost < b.cost and a.availability < b.availability for a, b in pairwise(plans))


def test_greedy_refuses_another_evaluator():
    with pytest.raises(koon.InputError, match="take method 'optimal'"):
        koon.optimize(koon.tiny_plant(), 0.9, "greedy", evaluator="exact")


def test_a_target_a_hair_under_the_ceiling_is_reached():
    target = koon.evaluate(koon.case_study(3), koon.UNLIMITED).availability - 1e-12
    assert koon.optimize(koon.case_study(), target, installed=3).availability >= target
