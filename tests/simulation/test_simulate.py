import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pytest
from scipy import stats

import koon
from koon.simulation.history import simulate_history
from tests import oracles

PLANT = koon.case_study(4)
SHAPES = [koon.Distribution("deterministic")] + [
    koon.Distribution(family, scv)
    for family in ("gamma", "weibull", "lognormal")
    for scv in (0.3, 2)
]


@pytest.mark.parametrize("renewal", ["part", "component", "stream"])
@pytest.mark.parametrize("seed", range(25))
def test_exponential_times_agree_with_the_chain(seed, renewal):
    system, stock = oracles.odd_system(seed, 5000, decades=0.5)
    exact = koon.evaluate(system, stock, "exact")
    run = koon.simulate(system, stock, horizon=2000, seed=seed, renewal=renewal)
    expected_outages = exact.outage_frequency * 2000 * 30
    assert abs(run.outages - expected_outages) <= 8 * math.sqrt(expected_outages) + 2 * bool(
        expected_outages
    )
    if run.outages >= 100:
        assert abs(run.availability - exact.availability) < 4 * run.standard_error
    np.testing.assert_allclose(run.backorders, exact.backorders, rtol=0.05, atol=1e-3)
    for part, found, expected in zip(system.parts, run.fill_rate, exact.fill_rate, strict=True):
        assert abs(found - expected) < 0.02 if part.failure_rate else found is None


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_with_no_stock_only_mean_repair_times_matter(shape):
    run = koon.simulate(PLANT, 0, horizon=1000, replacement_time=shape, lead_time=shape)
    assert abs(run.availability - koon.evaluate(PLANT, 0).availability) < 4 * run.standard_error


@pytest.mark.parametrize("shape", SHAPES[1:], ids=str)
def test_each_lifetime_has_its_mean_and_variability(shape):
    system = koon.System([koon.Part("a", 0.5, 1e3, 0)], 1, 1)
    lives = koon.simulate(system, horizon=1e3, replications=3000, lifetime=shape).first_outages
    _, scale, form = shape.sampler(2)
    law = {
        "gamma": stats.gamma(form, scale=scale),
        "weibull": stats.weibull_min(1 / form, scale=scale),
        "lognormal": stats.lognorm(form, scale=scale),
    }[shape.family]
    assert (law.mean(), law.var() / 4) == pytest.approx((2, shape.scv), rel=1e-9, abs=0)
    assert stats.kstest(lives, law.cdf).pvalue > 1e-3


@pytest.mark.parametrize("modes, first", [({}, 2), ({"warm": 1}, 1.5), ({"hot": 1}, 1)])
def test_a_standby_ages_at_the_speed_of_its_mode(modes, first):
    system = koon.System([koon.Part("a", 1, 10, 0)], 2, 1, **modes)
    fixed = dict.fromkeys(["lifetime", "replacement_time"], "deterministic")
    assert koon.simulate(system, horizon=5, replications=2, **fixed).first_outages == (first, first)


def test_thousands_of_open_orders_all_arrive():
    """Far more than the calendar has room for at first."""
    system = koon.System([koon.Part("a", 100, 0, 20)], 1, 1)
    run = koon.simulate(system, 2000, horizon=2000, lead_time="deterministic")
    # The machine stops with 2,001 open, so their number is a truncated Poisson one.
    expected = stats.poisson.pmf(2001, 2000) / stats.poisson.cdf(2001, 2000)
    assert abs(run.unavailability - expected) < 4 * run.standard_error < 0.2 * expected


HOT = PLANT.replace(hot=1)


@pytest.mark.parametrize("lifetime", [None, koon.Distribution.weibull(2)])
@pytest.mark.parametrize("horizon", [1, 300])  # a widened interval, and Student's
@pytest.mark.parametrize(
    "same",
    [
        HOT.replace(crews=300),
        koon.Plant({"only": HOT}),
        koon.Plant({"only": HOT}, crews=4),
        HOT.replace(parts=[replace(part, start_failure=0.1) for part in HOT.parts]),
    ],
)
def test_an_option_that_changes_nothing_changes_no_result(same, horizon, lifetime):
    plain, run = (koon.simulate(m, 1, horizon=horizon, lifetime=lifetime) for m in (HOT, same))
    assert replace(run, groups={}) == plain
    assert run.groups == ({"only": plain} if isinstance(same, koon.Plant) else {})


def test_a_lifetime_is_the_same_given_to_the_part_or_to_the_run():
    """A shock to a lone component is an ordinary failure only if the part does not age."""
    part, life = koon.Part("a", 1, 0.1, 0.2, common_cause=0.5), koon.Distribution.weibull(3)
    own = koon.simulate(koon.System([replace(part, lifetime=life)], 2, 1), horizon=3)
    assert koon.simulate(koon.System([part], 2, 1), horizon=3, lifetime=life) == own


def test_instant_and_very_rare_repairs_overflow_nothing():
    system = koon.System([koon.Part("instant", 1, 0, 0), koon.Part("rare", 1e-12, 1, 0)], 1, 1)
    run = koon.simulate(system, horizon=10)
    assert run.availability == 1 and not run.trusted


def test_the_interval_is_students():
    run = koon.simulate(PLANT, 1, horizon=500, replications=7, confidence=0.9)
    expected = stats.t.interval(0.9, 6, np.mean(run.availabilities), stats.sem(run.availabilities))
    assert run.interval == pytest.approx(expected, rel=1e-12, abs=0)


def test_any_workers_give_the_same_result():
    options = {"horizon": 100, "replications": 6, "seed": 5}
    alone = koon.simulate(PLANT, 1, workers=1, **options)
    assert koon.simulate(PLANT, 1, workers=3, **options) == alone
    assert koon.simulate(PLANT, 1, **options | {"seed": 6}).availability != alone.availability
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert koon.simulate(PLANT, 1, executor=pool, **options) == alone


def test_a_dask_cluster_gives_the_same_results():
    from distributed import Client, LocalCluster

    cases, options = [(PLANT, 0), (PLANT, 2)], {"horizon": 100, "replications": 6}
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        executor = client.get_executor()
        assert koon.simulate(PLANT, 1, executor=executor, **options) == koon.simulate(
            PLANT, 1, **options
        )
        assert koon.sweep(cases, executor=executor) == koon.sweep(cases)


def test_a_history_tells_the_same_story_as_the_chain():
    past = simulate_history(PLANT, 1, 800, seed=1)
    exact = koon.evaluate(PLANT, 1, "refined")
    assert past.availability == pytest.approx(exact.availability, rel=0, abs=0.01)
    waiting = sum(s.end - s.start for s in past.spells if s.activity == "waiting")
    assert waiting / 800 == pytest.approx(sum(exact.backorders), rel=0.1, abs=0)
    for spell in past.spells:  # nobody waits for a part that is on its shelf
        empty = any(a <= spell.start and spell.end <= b for a, b in past.empty[spell.part])
        assert empty or spell.activity == "fitting"
    bare = sum(end - start for start, end in past.empty["P1"]) / 800
    assert bare == pytest.approx(1 - exact.fill_rate[0], rel=0.1, abs=0)


@pytest.mark.parametrize(
    "options, words",
    [
        ({"horizon": 0}, "horizon"),
        ({"horizon": 1e12}, "past the limit"),
        ({"horizon": 1, "replications": 1}, "replications"),
        ({"horizon": 1, "lifetime": "gamma"}, "scv"),
        ({"horizon": 1, "lead_time": ["exponential"]}, "one per part"),
        ({"horizon": 1, "seed": -1}, "seed"),
    ],
)
def test_bad_requests(options, words):
    with pytest.raises(koon.InputError, match=words):
        koon.simulate(PLANT, **options)
