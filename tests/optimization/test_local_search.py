import random
from dataclasses import replace
from itertools import product

import pytest

import koon
from koon.book.experiments.instances import example_plant
from koon.model.order import Held
from koon.optimization.aims import Budget
from koon.optimization.designs import Designs
from koon.optimization.problem import Problem
from koon.optimization.search import Search
from tests.general import odd_plant

TINY = koon.tiny_plant()


@pytest.mark.parametrize("seed", range(12))
def test_small_plants_against_brute_force(seed):
    model, _ = odd_plant(seed, 200)
    stocks = product(range(3), repeat=len(model.parts))
    plans = [koon.evaluate(model, stock, "exact") for stock in stocks]
    for chosen in random.Random(seed).sample(plans, 2):
        target = 1 - chosen.unavailability * (1 + 1e-6)
        plan = koon.optimize(model, target, installed=model.installed)
        assert plan.availability >= target
        assert plan.cost <= min(p.cost for p in plans if p.availability >= target)
        plan = koon.optimize(model, budget=chosen.cost, installed=model.installed)
        least = min(p.unavailability for p in plans if p.cost <= chosen.cost)
        assert plan.cost <= chosen.cost and plan.unavailability <= least * (1 + 1e-6)


@pytest.mark.parametrize("price, target", [(500, 0.93), (30_000, 0.93), (4000, 0.98)])
def test_components_crews_and_stock_together(price, target):
    choices = [
        result.cost + crews * price
        for n, crews, *stock in product((2, 3, 4), (1, 2, 3), range(4), range(3))
        if (result := koon.evaluate(TINY.replace(installed=n, crews=crews), stock)).availability
        >= target
    ]
    plan = koon.optimize(TINY, target, crew_price=price)
    assert plan.cost == plan.to_pay <= min(choices) and plan.crews == plan.system.crews
    assert plan.availability >= target and plan.optimal == plan.proved
    assert ("local search" in plan.standing) != plan.proved


def test_a_plant_with_what_is_held_is_confirmed_by_simulation():
    plant = example_plant()
    plan = koon.optimize(
        plant, 0.9999, held=1, held_components=plant.installed, installed={"feed": 4}
    )
    assert plan.installed["feed"] == 4 and plan.components_to_buy["feed"] == 1
    assert plan.to_pay == plan.cost - plant.cost(1)
    assert plan.check.method == "simulation" and plan.check.unavailability < 1e-4 * (
        1 + plan.check.error
    )


def test_shocks_set_a_floor_that_hot_standbys_hardly_lower():
    parts = [replace(part, common_cause=0.3) for part in TINY.parts]
    with pytest.raises(koon.UnreachableTargetError, match="common causes") as caught:
        koon.optimize(TINY.replace(parts=parts, hot=300, crews=1), 0.9999)
    assert 0.5 < caught.value.best < 0.999


def test_a_frontier_with_crews():
    plans = koon.frontier(TINY.replace(crews=1), 0.8, 0.95, step=0.5)
    assert len(plans) > 1 and plans[-1].availability >= 0.95


def test_a_crew_can_replace_a_machine_that_the_guide_prefers():
    shocked = koon.Part("b", 0.55, 0.05, 0.1, 5, common_cause=0.1, start_failure=0.05)
    parts = [koon.Part("a", 1.21, 0.15, 0.1, 20), shocked]
    plan = koon.optimize(
        koon.System(parts, 1, 1, component_price=300, crews=1), 0.99, crew_price=50
    )
    assert (plan.installed, plan.crews, plan.cost) == (3, 2, 1000) and plan.availability >= 0.99


def test_a_swamped_crew_reaches_its_target_slowly():
    system = koon.System([koon.Part("a", 1, 0.6, 0.2, 10)], 3, 2, component_price=200, crews=1)
    plan = koon.optimize(system, 0.72)
    fewer = system.replace(installed=plan.installed - 1)
    assert plan.availability >= 0.72 > koon.evaluate(fewer, koon.UNLIMITED).availability


def best_of_fixed_designs(model, held, budget, most):
    """The least downtime, with the numbers of machines fixed in every way that the money allows."""
    downs = []
    for added in product(range(most + 1), repeat=len(held)):
        prices = (group.component_price for group in model.members)
        if sum(count * price for count, price in zip(added, prices, strict=True)) <= budget:
            numbers = {name: held[name] + count for name, count in zip(held, added, strict=True)}
            options = {"held_components": held, "evaluator": "refined", "check": False, "effort": 0}
            downs.append(koon.optimize(model, budget=budget, installed=numbers, **options))
    return min(plan.unavailability for plan in downs)


def one_seal_group(rate, price):
    return koon.System([koon.Part("seal", rate, 0.02, 0.1, 1000)], 2, 1, component_price=price)


@pytest.mark.parametrize("budget", [20_000, 25_000, 35_000])
@pytest.mark.parametrize("order", ["ab", "ba"])
def test_cheap_machines_do_not_use_up_the_budget_for_the_bottleneck(budget, order):
    groups = {"a": one_seal_group(0.3, 5000), "b": one_seal_group(2, 20_000)}
    plant, held = koon.Plant({name: groups[name] for name in order}), {"a": 2, "b": 1}
    plan = koon.optimize(plant, budget=budget, held_components=held, evaluator="refined")
    least = best_of_fixed_designs(plant, {name: held[name] for name in order}, budget, 3)
    assert plan.installed["b"] == 2 and plan.to_pay <= budget
    assert plan.unavailability <= least * 1.001


@pytest.mark.parametrize("start", [(5, 1), (1, 2), (1, 1)])
def test_one_dear_machine_is_traded_for_several_cheap_ones_and_back(start):
    plant = koon.Plant({"a": one_seal_group(0.3, 5000), "b": one_seal_group(2, 20_000)})
    for rates, best in ((1, 1), (1, 2)), ((30, 0.01), (5, 1)):
        scaled = plant.with_members(
            [g.scaled(x) for g, x in zip(plant.members, rates, strict=True)]
        )
        designs = Designs(scaled, None, Held((koon.UNLIMITED,)), None)
        search = Search(Problem(designs, Budget(45_000)), False, int)
        assert search.design_search.best_from(start, search._stock_for).design == best


@pytest.mark.parametrize(
    "parts, crews, price, budget",
    [
        # The guide overrates the downtime of three machines by half.
        (
            [koon.Part("a", 0.3, 0, 0.3, 10, start_failure=0.05), koon.Part("b", 1, 0.02, 0, 1)],
            1,
            20,
            65,
        ),
        # One standby is no use against a shock, and two are.
        ([koon.Part("a", 2, 0, 0.1, 10, common_cause=0.4, start_failure=0.05)], None, 5, 42),
    ],
)
def test_a_budget_against_brute_force_where_single_steps_mislead(parts, crews, price, budget):
    system = koon.System(parts, 2, 2, component_price=price, crews=crews)
    sized = [system.replace(installed=n) for n in range(2, 7)]
    cases = product(sized, product(range(4), repeat=len(parts)))
    least = min(koon.evaluate(s, x).unavailability for s, x in cases if s.cost(x) <= budget)
    assert koon.optimize(system, budget=budget).unavailability <= least * (1 + 1e-6)


def test_components_with_no_price_are_no_more_than_needed():
    system = koon.System([koon.Part("a", 1, 0.005, 0.2, 5)], 3, 2, crews=1)
    plan = koon.optimize(system, 0.99)
    fewer = koon.evaluate(system.replace(installed=plan.installed - 1), 0)
    assert plan.cost == 0 and plan.availability >= 0.99 > fewer.availability


@pytest.mark.parametrize("aim", ["target", "budget", "downtime_cost", "confidence"])
def test_a_frontier_refuses_an_aim_by_its_name(aim):
    with pytest.raises(koon.InputError, match=f"a frontier takes no {aim}"):
        koon.frontier(TINY, **{aim: 0.9})


def test_a_target_out_of_reach_names_the_group_that_holds_it_back():
    plant = koon.Plant({"a": one_seal_group(0.3, 5000), "b": one_seal_group(2, 0)})
    with pytest.raises(koon.UnreachableTargetError, match="more components in 'b'") as caught:
        koon.optimize(plant, 0.999, installed={"b": 1})
    assert "crews" not in str(caught.value) and "causes" not in str(caught.value)
