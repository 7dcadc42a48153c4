import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import stats

import koon
from koon.book.experiments.instances import example_plant
from koon.book.experiments.random_systems import random_system

TINY = koon.tiny_plant()


def unsure(model, cv):
    groups = [g.replace(parts=[replace(p, rate_cv=cv) for p in g.parts]) for g in model.members]
    return model.with_members(groups)


def test_one_pump_has_a_closed_form():
    pump = koon.System([koon.Part("a", 2, 0.01, 0, rate_cv=0.5)], 1, 1)
    risk, rate = koon.uncertainty(pump, 0, target=0.97), stats.gamma(4, scale=0.5)
    assert risk.chance_of_target == pytest.approx(rate.cdf(3 / 0.97), abs=2e-3)
    assert risk.interval == pytest.approx(1 / (1 + 0.01 * rate.ppf([0.95, 0.05])), abs=1e-4)


def test_an_unsure_lead_time_has_a_closed_form_too():
    pump = koon.System([koon.Part("a", 2, 0.01, 0.1, lead_time_cv=0.5)], 1, 1)
    risk, lead = koon.uncertainty(pump, 0, target=0.8), stats.gamma(4, scale=0.025)
    assert risk.chance_of_target == pytest.approx(lead.cdf(0.115), abs=3e-3)
    assert risk.interval == pytest.approx(1 / (1.02 + 2 * lead.ppf([0.95, 0.05])), abs=1e-3)


def test_unsure_rates_and_lead_times_together():
    pump = koon.System([koon.Part("a", 2, 0.05, 0.1, rate_cv=0.5, lead_time_cv=0.5)], 1, 1)
    rate, lead = np.random.default_rng(0).gamma(4, [[0.5], [0.025]], (2, 200_000))
    up = 1 / (1 + rate * (0.05 + lead))
    risk = koon.uncertainty(pump, 0, target=0.7)
    assert risk.chance_of_target == pytest.approx(np.mean(up >= 0.7), abs=0.01)
    assert risk.interval == pytest.approx(np.quantile(up, [0.05, 0.95]), abs=0.005)


@pytest.mark.parametrize("model", [TINY, example_plant()], ids=["system", "plant"])
def test_against_plain_draws(model):
    rng, downs = np.random.default_rng(0), []
    method = "refined" if model.features else "exact"
    for row in stats.gamma(4, scale=0.25).ppf(
        stats.qmc.Sobol(len(model.parts), seed=rng).random(64)
    ):
        factors = dict(zip((part.name for part in model.parts), row, strict=True))
        drawn = model.with_parts(lambda p, by=factors: p.scaled(failure_rate=by[p.name]))
        downs.append(koon.evaluate(drawn, 1, method).unavailability)
    risk = koon.uncertainty(unsure(model, 0.5), 1, target=1 - np.median(downs))
    assert 1 - risk.mean_availability == pytest.approx(np.mean(downs), rel=0.08)
    assert risk.chance_of_target == pytest.approx(0.5, abs=0.08)
    assert next(iter(risk.importance)) == "seal" and sum(risk.importance.values()) == pytest.approx(
        1
    )


def test_a_confident_plan_is_the_cheapest_that_is_sure_enough():
    system = unsure(TINY, 0.3)
    plan = koon.optimize(system, 0.9, confidence=0.9, installed=2)
    sure = [
        s
        for s in product(range(4), repeat=2)
        if koon.uncertainty(system, s, 0.9).chance_of_target >= 0.9
    ]
    assert plan.stock == min(sure, key=system.stock_cost) and plan.chance_of_target >= 0.9
    assert plan.cost > koon.optimize(system, 0.9, installed=2).cost


@pytest.mark.parametrize("seed", range(10))
def test_least_running_cost_against_brute_force(seed):
    system = random_system(4, seed)[0]
    system = system.replace(
        parts=system.parts[:3], component_price=5000, crews=1 if seed > 7 else None
    )
    cost = 10 ** random.Random(seed).uniform(3.5, 6.5)
    results = [
        koon.evaluate(system.replace(installed=system.required + more), stock, "exact")
        for more, *stock in product(range(2), range(3), range(3), range(3))
    ]
    plan = koon.optimize(system, downtime_cost=cost, carrying_rate=0.2)
    assert plan.running_cost == pytest.approx(0.2 * plan.cost + cost * plan.unavailability)
    assert plan.running_cost <= min(0.2 * r.cost + cost * r.unavailability for r in results) * (
        1 + 1e-7
    )


@pytest.mark.parametrize(
    "options, words",
    [
        ({"target": 0.9, "confidence": 0.9}, "no part has a rate_cv"),
        ({"budget": 1e6, "confidence": 0.9}, "needs a target"),
        ({"downtime_cost": 1e6}, "both downtime_cost and carrying_rate"),
        ({"target": 0.9, "downtime_cost": 1e6, "carrying_rate": 0.2}, "exactly one"),
        ({"downtime_cost": 1e6, "carrying_rate": 0.2, "method": "greedy"}, "use the defaults"),
    ],
)
def test_bad_requests(options, words):
    with pytest.raises(koon.InputError, match=words):
        koon.optimize(TINY, **options)


def test_where_the_fast_method_is_in_doubt_comparisons_turn_to_simulation():
    seal = koon.Part("seal", 1, 0.002, 0.2, lifetime=koon.Distribution.weibull(3), rate_cv=0.1)
    pair = koon.System([seal], 2, 1)
    high, low = stats.gamma(100, scale=0.01).ppf([0.95, 0.05])
    true = [koon.simulate(pair.scaled(x), 0, horizon=2e4).unavailability for x in (high, low)]
    assert 1 - np.array(koon.uncertainty(pair, 0).interval) == pytest.approx(true, rel=0.06)
