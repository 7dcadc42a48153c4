import math

import numpy as np
import pytest
from scipy.linalg import expm

import koon
from koon.markov.solvers import exponential
from tests import oracles

TIMES = [0, 1e-4, 0.03, 0.5, 4, 60]


@pytest.fixture(params=["squaring", "projection"])
def solver(request, monkeypatch):
    if request.param == "projection":
        monkeypatch.setattr(exponential, "MAX_DENSE_STATES", 0)


def test_one_machine(solver):
    system, t = koon.System([koon.Part("a", 2, 0.1, 0)], 1, 1), np.array(TIMES)
    expected = (10 + 2 * np.exp(-12 * t)) / 12
    np.testing.assert_allclose(koon.point_availability(system, 0, t), expected, rtol=0, atol=1e-8)
    np.testing.assert_allclose(koon.reliability(system, 0, t), np.exp(-2 * t), rtol=0, atol=1e-8)
    assert koon.mean_time_to_failure(system) == 0.5


@pytest.mark.parametrize("rate", [2, 1e-3, 1e-7])
def test_a_cold_pair_however_rarely_it_fails(rate):
    found = koon.mean_time_to_failure(koon.System([koon.Part("a", rate, 0.1, 0)], 2, 1))
    assert found == pytest.approx((2 * rate + 10) / rate**2, rel=1e-8, abs=0)


@pytest.mark.parametrize("seed", range(40))
def test_against_a_dense_exponential(solver, seed):
    system, stock = oracles.odd_system(seed, 150)
    _, rates, down = oracles.explore(system, stock)
    q, up = rates - np.diag(rates.sum(axis=1)), down <= system.standbys
    point = [expm(q * t)[0] @ up for t in TIMES]
    survival = [expm(q[up][:, up] * t)[0].sum() for t in TIMES]
    np.testing.assert_allclose(koon.point_availability(system, stock, TIMES), point, 0, 1e-8)
    np.testing.assert_allclose(koon.reliability(system, stock, TIMES), survival, 0, 1e-8)
    mean = math.inf if up.all() else np.linalg.solve(-q[up][:, up], np.ones(up.sum()))[0]
    if not 1e8 < mean < math.inf:  # past that the dense solve loses its own digits
        assert koon.mean_time_to_failure(system, stock) == pytest.approx(mean, rel=1e-5, abs=0)


def test_the_stiff_part_acts_as_if_its_lead_time_were_zero():
    stiff = koon.case_study(4)
    limit = stiff.replace(parts=[*stiff.parts[:9], koon.Part("P10", 1, 5 / 8760, 0)])
    for measure in (koon.point_availability, koon.reliability):
        found, expected = (measure(s, {"P1": 1}, [0.01, 0.3, 2]) for s in (stiff, limit))
        np.testing.assert_allclose(found, expected, rtol=0, atol=5e-8)
    (late,) = koon.point_availability(stiff, 0, [1e4])
    assert late == pytest.approx(koon.evaluate(stiff, 0).availability, rel=0, abs=1e-8)


def test_against_simulation():
    system, stock = koon.case_study(4), {"P1": 1, "P2": 1}
    run = koon.simulate(system, stock, horizon=10, replications=4000, warmup=0, seed=3)
    first = np.array(run.first_outages)
    error = first.std() / math.sqrt(len(first))
    assert abs(first.mean() - koon.mean_time_to_failure(system, stock)) < 4 * error
    for t, p in zip([0.1, 0.4], koon.reliability(system, stock, [0.1, 0.4]), strict=True):
        assert abs((first > t).mean() - p) < 4 * math.sqrt(p * (1 - p) / len(first))
    brief = koon.simulate(system, stock, horizon=1e-6, replications=4000, warmup=0.3, seed=4)
    (point,) = koon.point_availability(system, stock, [0.3])
    assert abs(brief.availability - point) < 4 * brief.standard_error


def test_bad_input():
    with pytest.raises(koon.InputError, match="a time is -1"):
        koon.reliability(koon.case_study(), 0, [-1])
    with pytest.raises(koon.TooLargeError, match="method='approximate'"):
        koon.point_availability(koon.case_study(8).scaled(5), 3, [1])
