"""What must hold of every plan, whatever the aim and the model, on seeded random plants."""

import random
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest

import koon
from koon.optimization import proof, verification
from koon.workings import random_general
from tests.optimization.plants import FEATURE_SETS, every_plan, small_plant

NUMBERS = "stock", "cost", "unavailability", "evaluator", "error", "standing", "note"


def essence(plan):
    return [g.installed for g in plan.system.members], *(getattr(plan, n) for n in NUMBERS)


@pytest.fixture
def unproved(monkeypatch):
    """The proof is brute force itself, so it would hide a fault of the search."""
    monkeypatch.setattr(proof, "PROVING", 0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("features", FEATURE_SETS, ids=str)
def test_every_aim_equals_brute_force(features, seed, unproved):
    model = small_plant(seed, features)
    plans = every_plan(model)
    chosen = random.Random(seed).choice(plans)
    target, worth = (
        1 - chosen.unavailability * (1 + 1e-6),
        0.3 * chosen.cost / chosen.unavailability,
    )

    plan = koon.optimize(model, target)
    assert plan.availability >= target
    assert plan.cost <= min(p.cost for p in plans if p.availability >= target)
    plan = koon.optimize(model, budget=chosen.cost)
    least = min(p.unavailability for p in plans if p.cost <= chosen.cost)
    assert plan.cost <= chosen.cost and plan.unavailability <= least * (1 + 1e-6)
    plan = koon.optimize(model, downtime_cost=worth, carrying_rate=1)
    assert plan.running_cost <= min(p.cost + worth * p.unavailability for p in plans) * (1 + 1e-7)


# The search takes a spare never to do harm, and the judge to differ smoothly from the surrogate.
UNEVEN_JUDGE = pytest.mark.xfail(
    strict=True, reason="beaten by 0.03% and 0.3%, where the judge's own error is 7% and 69%"
)


@pytest.mark.parametrize("seed", [0, 1, 2, pytest.param(3, marks=UNEVEN_JUDGE)])
@pytest.mark.parametrize("features", [("wear",), ("wear", "crews")], ids=str)
def test_with_wear_every_aim_equals_brute_force(features, seed):
    """Wear has no chain, so the refined method judges the plan and every rival."""
    model, options = small_plant(seed, features), {"evaluator": "refined", "check": False}
    plans = every_plan(model, method="refined")
    chosen = random.Random(seed).choice(plans)
    most = chosen.unavailability * (1 + chosen.error + 1e-6)
    plan = koon.optimize(model, 1 - most, **options)
    assert plan.cost <= min(p.cost for p in plans if p.unavailability * (1 + p.error) <= most)
    plan = koon.optimize(model, budget=chosen.cost, **options)
    least = min(p.unavailability for p in plans if p.cost <= chosen.cost)
    assert plan.cost <= chosen.cost and plan.unavailability <= least * (1 + 1e-6)
    worth = 0.3 * chosen.cost / chosen.unavailability
    plan = koon.optimize(model, downtime_cost=worth, carrying_rate=1, **options)
    assert plan.running_cost <= min(p.cost + worth * p.unavailability for p in plans) * (1 + 1e-7)


@pytest.mark.parametrize("features", FEATURE_SETS[:5], ids=str)
def test_a_confident_plan_equals_brute_force(features):
    model = small_plant(3, features).with_parts(lambda part: replace(part, rate_cv=0.4))
    plan = koon.optimize(model, 0.98, confidence=0.9, check=False)
    assert plan.chance_of_target >= 0.9
    for rival in (p for p in every_plan(model) if p.cost < plan.cost and p.availability > 0.98):
        risk = koon.uncertainty(rival.system, rival.stock)
        assert (1 - np.quantile(risk.availabilities, 0.1)) * (1 + risk.error / 2) > 0.02


@pytest.mark.parametrize("features", FEATURE_SETS[:5], ids=str)
def test_no_drop_or_swap_of_one_spare_beats_a_plan(features, unproved):
    model = small_plant(7, features, parts=4)
    plan = koon.optimize(model, 0.99, check=False)
    within = koon.optimize(model, budget=1.1 * plan.cost, check=False)
    for found in (plan, within):
        for more, fewer in permutations(np.eye(5, 4, dtype=int), 2):
            if min(stock := found.stock + more - fewer) < 0:
                continue
            cost = found.system.cost(stock)
            if cost < plan.cost if found is plan else cost <= 1.1 * plan.cost:
                other = koon.evaluate(found.system, stock)
                most = other.unavailability * (1 + other.error)
                assert most > (
                    0.01 if found is plan else within.unavailability * (1 - within.error)
                )


@pytest.mark.parametrize("features", FEATURE_SETS[:5], ids=str)
def test_targets_and_budgets_lie_on_one_rising_curve(features, unproved):
    model = small_plant(8, features, parts=3)
    plans = [koon.optimize(model, 1 - down, check=False) for down in np.geomspace(0.08, 0.01, 6)]
    assert all(a.cost <= b.cost for a, b in pairwise(plans))
    for plan in plans[::2]:
        within = koon.optimize(model, budget=plan.cost, check=False)
        assert within.unavailability == pytest.approx(plan.unavailability, rel=1e-6)


@pytest.mark.parametrize("number, target", [(0, 0.99), (6, 0.99), (8, 0.9999)])
def test_a_budget_buys_as_much_as_a_targets_plan_of_that_cost(number, target):
    plant, _ = random_general(77, number, ["groups"], groups=3, parts=5)
    options = {"evaluator": "refined", "check": False, "effort": 0.3}
    plan = koon.optimize(plant, target, **options)
    best = koon.optimize(plant, budget=plan.cost, **options)
    assert best.cost <= plan.cost
    assert 0.97 < best.unavailability / plan.unavailability <= 1.001


def test_a_lower_target_is_no_dearer_where_the_surrogate_is_pessimistic():
    parts = [koon.Part("a", 0.212, 0.0078, 0.504, 342), koon.Part("b", 0.548, 0.0142, 0.091, 131)]
    system = koon.System(parts, 4, 3, hot=1, crews=1)
    lower, higher = (koon.optimize(system, target, installed=4) for target in (0.943, 0.95))
    assert lower.cost <= higher.cost


def other_forms(system):
    """The same plant at any N, written in ways that used to lead to other code."""
    return [koon.Plant({"only": system}), system.replace(crews=300), koon.Plant({"a": system}, 300)]


@pytest.mark.parametrize(
    "options",
    [
        {"target": 0.999},
        {"budget": 6_050_000},
        {"downtime_cost": 3e6, "carrying_rate": 0.15},
        {"target": 0.99, "method": "greedy"},
        {"target": 0.99, "measure": "effectiveness"},
    ],
    ids=str,
)
def test_the_form_of_the_case_study_changes_no_plan(options):
    plan = koon.optimize(koon.case_study(), **options)
    assert options != {"target": 0.999} or plan.stock_cost == 46_030
    for form in other_forms(koon.case_study()):
        assert essence(koon.optimize(form, **options)) == essence(plan)


@pytest.mark.parametrize("features", [("common causes",), ("failed starts",)], ids=str)
def test_nor_does_the_form_of_a_general_plant(features):
    system = small_plant(1, features, parts=3)
    plan = koon.optimize(system, 0.995)
    for form in [*other_forms(system), system.replace(crews=40)]:
        assert essence(koon.optimize(form, 0.995)) == essence(plan)


@pytest.mark.parametrize("aim", [{"target": 0.99}, {"downtime_cost": 1e7, "carrying_rate": 0.2}])
@pytest.mark.parametrize("features", [(), ("crews",), ("wear",)], ids=str)
def test_a_check_only_adds_a_check(features, aim):
    model = random_general(3, 1, features, parts=4)[0]
    checked, plain = (koon.optimize(model, **aim, effort=0.2, check=x) for x in (True, False))
    assert checked.check.stock == checked.stock and plain.check is None
    assert replace(checked, check=None, note=plain.note) == plain


class TestVerification:
    """The check is made to find more downtime than the judge did."""

    MODEL = small_plant(2, ("crews",))

    def finding(self, monkeypatch, downtime):
        def second_opinion(result, seed):
            down = downtime(result.unavailability)
            return replace(result, unavailability=down, availability=1 - down, error=0.01)

        monkeypatch.setattr(verification, "second_opinion", second_opinion)

    @pytest.mark.parametrize("check", [True, False])
    def test_a_failed_check_makes_the_search_aim_higher(self, monkeypatch, check):
        first = koon.optimize(self.MODEL, 0.99)
        self.finding(monkeypatch, lambda down: 3 * down)
        plan = koon.optimize(self.MODEL, 0.99, check=check)
        assert first.unavailability > 0.01 / 3 >= plan.unavailability and plan.cost > first.cost
        assert not (plan.note or plan.optimal or plan.proved) and plan.lower_bound is None

    def test_a_plan_that_still_fails_says_so(self, monkeypatch):
        self.finding(monkeypatch, lambda down: 0.02)
        plan = koon.optimize(self.MODEL, 0.99)
        assert "misses its target" in plan.note and plan.note in plan._repr_html_()


def test_a_plan_that_nothing_could_check_says_so():
    plan = koon.optimize(koon.case_study().replace(crews=2), 1 - 1e-9, effort=0)
    assert plan.check.method == "simulation" and "nothing could check" in plan.note


def test_a_part_that_matters_only_beside_a_standby_is_stocked():
    starter = koon.Part("starter", 0, 0.001, 20, 10, start_failure=0.9)
    system = koon.System([koon.Part("a", 1, 0.05, 0, 100), starter], 1, 1, component_price=1000)
    assert koon.optimize(system, budget=2030).stock == (0, 3)
    options = {"downtime_cost": 30_000, "carrying_rate": 1}
    fixed = koon.optimize(system, installed=2, **options)
    assert koon.optimize(system, **options).running_cost <= fixed.running_cost


def test_a_target_between_the_surrogates_ceiling_and_the_true_one_takes_a_finite_stock():
    shocked = koon.Part("a", 1, 0.02, 0.3, 100, common_cause=0.1)
    system = koon.System([shocked, koon.Part("b", 2, 0.01, 0.1, 30, start_failure=0.05)], 3, 2)
    target = 1 - 1.001 * koon.evaluate(system, koon.UNLIMITED).unavailability
    plan = koon.optimize(system, target, installed=3)
    assert plan.availability >= target and max(plan.stock) < 15


def test_a_confident_plan_need_not_meet_its_target_at_the_mean_rates():
    system = koon.System([koon.Part("a", 1, 0.001, 0.3, 100, rate_cv=1.5)], 1, 1)
    plan = koon.optimize(system, 0.97, installed=1, confidence=0.6)
    assert plan.availability < 0.97 and plan.chance_of_target >= 0.6 and not plan.note


@pytest.mark.parametrize("budget, installed", [(5_000, 1), (15_000, 3)])
def test_free_spares_take_nothing_from_a_budget(budget, installed):
    parts = [koon.Part("seal", 1, 0.01, 0.25, 0), koon.Part("bearing", 2, 0.01, 0.1, 9000)]
    plan = koon.optimize(koon.System(parts, 1, 1, component_price=5000), budget=budget)
    assert (plan.installed, plan.cost) == (installed, budget) and plan.stock[0] > 2


def test_a_crew_is_swapped_for_a_machine_in_a_plant():
    shared = koon.Part("x", 0.01, 0.001, 0, 30_000)
    starter = koon.Part("q", 1, 0.003, 0.25, 30_000, start_failure=0.05)
    parts = {
        "a": [koon.Part("p", 1, 0.01, 0.5, 30_000, 2), shared],
        "b": [shared, starter, koon.Part("r", 2, 0.03, 0, 500)],
    }
    plant = koon.Plant({g: koon.System(parts[g], 3, 3, component_price=5000) for g in parts})
    plan = koon.optimize(plant, 0.9, crew_price=8000, held=1, evaluator="refined", check=False)
    assert (plan.installed, plan.crews) == ({"a": 8, "b": 5}, 1)
