"""Crews, shared shelves, shocks, failed starts and wear, by every method."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp

import koon
from koon import workings
from koon.markov.exploration import explore
from koon.methods.listed_chain import solve_exactly
from koon.symbolic import PlantChain
from tests import oracles
from tests.general import odd_plant

UNIT = koon.Part("unit", 1, replacement_time=0.5, lead_time=0)
WORN = koon.System([replace(UNIT, lead_time=1, lifetime=koon.Distribution.weibull(2))], 2, 1)


@pytest.mark.parametrize("seed", range(25))
def test_the_general_rule_holds_the_papers_model(seed):
    system, stock = oracles.odd_system(seed, 800)
    general, tuned = (
        solve_exactly(system, tuple(stock), 10**4),
        koon.evaluate(system, stock, "exact"),
    )
    for name in ("failed", "outage_frequency", "backorders", "downtime_share", "fill_rate"):
        np.testing.assert_allclose(getattr(general, name), getattr(tuned, name), 1e-6, 1e-13)


@pytest.mark.parametrize("seed", range(60))
def test_the_chain_agrees_with_the_simulator(seed):
    model, stock = odd_plant(seed, 1500)
    exact = koon.evaluate(model, stock, "exact")
    renewal = ["part", "stream", "component"][seed % 3]
    run = koon.simulate(model, stock, horizon=1500, seed=seed, renewal=renewal)
    for name, (chain, runs) in {
        "plant": (exact, run),
        **{name: (exact.groups[name], run.groups[name]) for name in exact.groups},
    }.items():
        if runs.outages > 300:
            assert abs(runs.unavailability - chain.unavailability) < 4.5 * runs.standard_error, name
            assert runs.outage_frequency == pytest.approx(chain.outage_frequency, rel=0.2)
    np.testing.assert_allclose(run.backorders, exact.backorders, rtol=0.08, atol=2e-3)
    for found, expected in zip(run.fill_rate, exact.fill_rate, strict=True):
        assert found is None or abs(found - expected) < 0.03


@pytest.mark.parametrize("crews, down", [(1, 12.0040), (2, 4.3677), (3, 2.4660), (4, 2.1001)])
@pytest.mark.parametrize("method", ["exact", "refined"])
def test_tahas_machine_shop(crews, down, method):
    shop = koon.System([koon.Part("machine", 0.5, 0.2, 0)], 22, 22, crews=crews)
    assert np.arange(23) @ koon.evaluate(shop, 0, method).failed == pytest.approx(down, abs=2e-4)


def test_closed_forms():
    cold = koon.evaluate(koon.System([UNIT], 3, 1, crews=1))
    assert cold.failed == pytest.approx(np.array([8, 4, 2, 1]) / 15, rel=1e-12)
    lam, mu, beta, q = sp.symbols("lambda mu beta q", positive=True)
    shocked = PlantChain(koon.System([replace(UNIT, common_cause=0.1)], 2, 1, hot=1))
    one = (2 - beta) * lam / mu
    two = (one + beta) * lam / (2 * mu)
    assert sp.simplify(shocked.availability() - (1 + one) / (1 + one + two)) == 0
    sticky = PlantChain(koon.System([replace(UNIT, start_failure=0.1)], 2, 1))
    one, two = lam / mu, (lam / mu + q) * lam / (2 * mu)
    assert sp.simplify(sticky.availability() - (1 + one) / (1 + one + two)) == 0


@pytest.mark.parametrize("seed", range(12))
def test_the_symbols_give_the_numbers(seed):
    model, stock = odd_plant(seed, 60)
    chain = PlantChain(model, stock)
    rates = np.array(chain.generator.subs(chain.numbers), dtype=float)
    p = oracles.stationary(rates - np.diag(rates.diagonal()))
    most = [group.standbys for group in model.members]
    down = p @ [np.greater(chain.down(state), most).any() for state in chain.states]
    assert down == pytest.approx(koon.evaluate(model, stock, "exact").unavailability, rel=1e-6)


def test_a_stiff_chain_with_rare_outages_is_right_to_a_millionth():
    parts = koon.case_study().scaled(0.02).parts
    system, stock = koon.System([*parts[:2], parts[9]], 3, 1, crews=1), (1, 1, 0)
    result = koon.evaluate(system, stock, "exact")
    chain = explore(system, stock, 10**4, "")
    assert result.states > 300 and result.unavailability < 1e-7
    truth = oracles.stationary(chain.rates.toarray()) @ chain.is_down
    assert result.unavailability == pytest.approx(truth, rel=1e-6, abs=0)


def test_groups_that_share_nothing_multiply():
    other = koon.System([replace(UNIT, name="other")], 1, 1)
    plant = koon.Plant({"pumps": koon.tiny_plant(), "fan": other})
    apart, whole = koon.evaluate(plant, [1, 0, 0]), solve_exactly(plant, (1, 0, 0), 999)
    assert apart.availability == pytest.approx(0.85988 / 1.5, abs=1e-4)
    assert apart.outage_frequency == pytest.approx(whole.outage_frequency, rel=1e-7)


def test_measures_over_time():
    pair = koon.System([replace(UNIT, start_failure=0.1)], 2, 1, crews=1)
    # First steps: m0 = 1 + 0.9·m1, and m1 = (1 + 2·m0) / 3.
    assert koon.mean_time_to_failure(pair) == pytest.approx(1.3 / 0.4, rel=1e-7)
    times = np.linspace(0, 60, 601)
    assert np.trapezoid(koon.reliability(pair, 0, times), times) == pytest.approx(3.25, rel=1e-3)
    assert koon.point_availability(pair, 0, [99])[0] == pytest.approx(
        koon.evaluate(pair).availability
    )


@pytest.mark.parametrize(
    "ask",
    [
        lambda s: koon.evaluate(s, 1, "approximate"),
        lambda s: koon.optimize(s, 0.5, "greedy"),
        lambda s: koon.optimize(s, 0.5, measure="effectiveness"),
        lambda s: koon.optimize(s, 0.5, evaluator="approximate"),
        lambda s: koon.point_availability(s, 1, [1], "approximate"),
        lambda s: workings.generator(s, 1),
        lambda s: workings.log_factor(s, UNIT, 1),
        lambda s: workings.simulate_history(s, 1, 1, 1),
        lambda s: workings.enumerate_product_form(s, 1),
    ],
)
@pytest.mark.parametrize("model", [WORN, koon.Plant({"a": koon.tiny_plant()}, crews=1)])
def test_no_option_is_ignored(ask, model):
    with pytest.raises(koon.InputError, match="paper's model alone.*; use"):
        ask(model)


@pytest.mark.parametrize(
    "make, words",
    [
        (lambda: koon.evaluate(WORN, 1, "exact"), "no Markov chain"),
        (lambda: koon.to_prism(WORN), "no Markov chain"),
        (lambda: koon.reliability(WORN, 1, [1]), "no Markov chain"),
        (lambda: koon.simulate(WORN, horizon=1, lifetime="deterministic"), "keep one"),
        (lambda: koon.evaluate(koon.case_study().replace(crews=1), 2, "exact"), "past the limit"),
        (lambda: koon.Plant({"a": WORN.replace(crews=1)}, crews=1), "both have crews"),
        (lambda: koon.Plant({"a": WORN, "b": koon.System([UNIT], 1, 1)}), "must agree"),
        (lambda: koon.Plant({}), "groups is"),
        (lambda: WORN.replace(crews=0), "crews is 0"),
        (lambda: replace(UNIT, common_cause=1.5), "common_cause"),
        (
            lambda: koon.System([replace(UNIT, name=n, start_failure=0.6) for n in "ab"], 2, 1),
            "adds up",
        ),
    ],
)
def test_refusals(make, words):
    with pytest.raises(koon.InputError, match=words):
        make()


@pytest.mark.parametrize(
    "family, wears", [("weibull", False), ("gamma", False), ("lognormal", True)]
)
def test_a_life_that_is_exponential_by_another_name_is_no_wear(family, wears):
    part = koon.Part("a", 1, 0.05, 0.05, lifetime=koon.Distribution(family, 1))
    assert ("wear" in koon.System([part], 2, 1).features) == wears
