"""The general model's fast method, and the error that it states."""

import math
from dataclasses import replace

import numpy as np
import pytest

import koon
from koon import workings
from koon.book.experiments.random_plants import FEATURES, random_small
from tests.general import odd_plant

SHOCKS = koon.System(
    [
        koon.Part("a", 0.426, 0.00653, 0.11, common_cause=0.1),
        koon.Part("b", 0.274, 0.00095, 0.027, common_cause=0.001),
    ],
    installed=6,
    required=2,
    crews=1,
)
STARTS = koon.System(
    [
        koon.Part("a", 0.133, 0.00441, 0.043, start_failure=0.1),
        koon.Part("b", 0.035, 0.0168, 0.236),
        koon.Part("c", 0.199, 0.00303, 0.171, start_failure=0.002),
    ],
    installed=3,
    required=1,
    hot=1,
    crews=2,
)


def true_and_stated_error(model, stock):
    fast, truth = (koon.evaluate(model, stock, method) for method in ("refined", "exact"))
    return abs(fast.unavailability / truth.unavailability - 1), fast.error


def test_the_error_covers_rare_outages_and_is_not_far_too_large():
    families = [[name] for name in FEATURES[:4]] + [FEATURES[:2], FEATURES[2:4]]
    plants = [random_small(11, number, features) for features in families for number in range(3)]
    true, stated = np.array([true_and_stated_error(*plant) for plant in plants]).T
    assert np.sum(true > stated) <= 2
    assert np.median(stated / true) <= 6


@pytest.mark.parametrize("system, stock", [(SHOCKS, [3, 1]), (STARTS, [1, 0, 4])])
def test_idle_parts_change_nothing(system, stock):
    idle = [koon.Part(f"idle{i}", 1e-9, 1e-4, 1e-3) for i in range(7)]
    padded = koon.evaluate(system.replace(parts=[*system.parts, *idle]), stock + [1] * 7, "refined")
    plain, truth = (koon.evaluate(system, stock, method) for method in ("refined", "exact"))
    assert padded.unavailability == pytest.approx(plain.unavailability, rel=1e-5, abs=0)
    assert padded.error == pytest.approx(plain.error, abs=1e-5)
    assert abs(padded.unavailability / truth.unavailability - 1) <= padded.error


@pytest.mark.parametrize("seed", range(150))
def test_the_fast_method_gives_a_sound_result_on_awkward_plants(seed):
    model, stock = odd_plant(seed, 600)
    result, truth = (koon.evaluate(model, stock, method) for method in ("refined", "exact"))
    for group in result.groups.values() or [result]:
        assert min(group.failed) >= 0 and math.fsum(group.failed) == pytest.approx(1)
    # The error is a 95% limit, so a few of these plants pass it, but only by a little.
    allowed = min(2 * result.error + 1e-6, 0.25)
    assert result.unavailability == pytest.approx(truth.unavailability, rel=allowed, abs=1e-12)


@pytest.mark.parametrize("features", [*((name,) for name in FEATURES), FEATURES])
def test_the_fast_method_against_simulation(features):
    misses = []
    for number in range(5):
        model, stock = workings.random_general(7, number, features)
        result = koon.evaluate(model, stock, "refined")
        run = koon.simulate(model, stock, horizon=2e4 / model.most_failures)
        noise = 3 * run.standard_error / run.unavailability
        misses.append(abs(result.unavailability / run.unavailability - 1) - noise)
        assert misses[-1] < result.error
    assert sorted(misses)[-2] < (0.1 if len(features) == 1 else 0.25)


def test_downtime_that_groups_share_through_a_busy_crew_counts_once():
    plant, stock = workings.random_general(1, 2, ("groups", "crews"), groups=5, parts=8)
    result = koon.evaluate(plant, stock, "refined")
    run = koon.simulate(plant, stock, horizon=3e4 / plant.most_failures, seed=1)
    as_if_independent = 1 - math.prod(group.availability for group in result.groups.values())
    assert as_if_independent > 1.25 * run.unavailability
    assert abs(result.unavailability / run.unavailability - 1) <= min(result.error, 0.1)


def test_a_part_with_little_downtime_is_tried_if_its_shelf_often_runs_out():
    bare = [koon.Part(f"p{i}", 0.01, 0.01, 0.1) for i in range(7)]
    system = koon.System([*bare, koon.Part("stocked", 0.01, 0.02, 0.3)], 4, 3, crews=3)
    true, stated = true_and_stated_error(system, [0] * 7 + [1])
    assert true <= stated < 1e-3


def test_deep_shelves():
    parts = [koon.Part(name, 6, 0.002, 0.8, start_failure=0.03) for name in "ab"]
    true, stated = true_and_stated_error(koon.System(parts, 4, 3), [22, 25])
    assert true <= stated < 0.15


def test_a_shock_that_is_over_at_once_leaves_the_other_downtime():
    parts = [koon.Part(f"p{i}", 1, 0.01 * i, 0.1 * i, common_cause=0.1) for i in range(4)]
    true, stated = true_and_stated_error(koon.System(parts, 3, 2), 1)
    assert true <= stated < 0.05


@pytest.mark.parametrize("modes", [{"hot": 10}, {"start_failure": 0.003}])
def test_shocks_in_a_fleet(modes):
    fleet = workings.random_plant(6, 40, 30, seed=1).scaled(0.2).replace(hot=modes.get("hot", 0))
    risk = modes.get("start_failure", 0)
    fleet = fleet.replace(
        parts=[replace(p, common_cause=0.01, start_failure=risk) for p in fleet.parts]
    )
    result, run = koon.evaluate(fleet, 2, "refined"), koon.simulate(fleet, 2, horizon=500)
    assert result.unavailability == pytest.approx(run.unavailability, rel=0.15)


@pytest.mark.parametrize("installed, hot, beta", [(4, 2, 0.5), (3, 1, 0.2), (2, 0, 1), (4, 1, 0.5)])
def test_a_failed_start_after_a_shock_finds_the_shelf_empty(installed, hot, beta):
    part = koon.Part("a", 1, 0.05, 0.05, common_cause=beta, start_failure=0.1)
    system = koon.System([part], installed, 1, hot=hot, crews=1)
    fast, truth = (koon.evaluate(system, 2, method) for method in ("refined", "exact"))
    assert abs(fast.unavailability / truth.unavailability - 1) <= min(fast.error, 0.25)


def test_shocks_cause_no_downtime_if_repairs_take_no_time():
    parts = [koon.Part(name, 1, 0, 0.2, common_cause=0.1) for name in "ab"]
    assert koon.evaluate(koon.System(parts, 2, 2), koon.UNLIMITED, "refined").unavailability == 0


def test_the_age_of_the_standbys_that_ride_out_a_shock_counts_in_the_error():
    seal = koon.Part("seal", 1, 14 / 8760, 84 / 365, common_cause=0.2)
    young = koon.Part("bearing", 0.8, 8 / 8760, 60 / 365, lifetime=koon.Distribution.weibull(0.6))
    system = koon.System([seal, young], 5, 2, hot=1)
    fast = koon.evaluate(system, 12, "refined")
    run = koon.simulate(system, 12, horizon=20_000, seed=1)
    assert abs(fast.unavailability / run.unavailability - 1) <= fast.error


def test_a_long_job_fills_the_queue_for_a_shared_crew_that_is_mostly_idle():
    def group(name):
        quick, slow = koon.Part(f"{name}1", 5, 0.002, 0), koon.Part(f"{name}2", 0.1, 0.4, 0)
        return koon.System([quick, slow], 9, 1)

    plant = koon.Plant({name: group(name) for name in "abcd"}, crews=1)
    fast, run = koon.evaluate(plant, 0, "refined"), koon.simulate(plant, 0, horizon=2000)
    assert fast.groups["a"].unavailability == pytest.approx(
        run.groups["a"].unavailability, rel=0.15
    )
