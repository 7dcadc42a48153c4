import math

import numpy as np
import pytest
from scipy import stats

import koon

pytestmark = pytest.mark.parametrize("method", ["exact", "approximate", "refined", "auto"])


def hot(installed, required, q):
    """Each unit is down a fraction q, through two parts that both wait and are fitted."""
    time = q / (1 - q)
    parts = [koon.Part("a", 0.4, 0.3 * time, 0.7 * time), koon.Part("b", 0.6, time / 2, time / 2)]
    return koon.System(parts, installed, required, hot=installed)


def test_hot_standby_is_binomial(method):
    failed = koon.evaluate(hot(6, 2, 0.03), 0, method).failed
    np.testing.assert_allclose(failed, stats.binom(6, 0.03).pmf(range(7)), rtol=1e-9, atol=0)


def test_the_two_that_other_tools_got_wrong(method):
    assert f"{koon.evaluate(hot(4, 3, 1e-5), 0, method).unavailability:.5e}" == "5.99992e-10"
    found = koon.evaluate(hot(3, 2, 0.2), 0, method).unavailability
    assert found == pytest.approx(0.104, rel=1e-10, abs=0)


@pytest.mark.parametrize("installed", [1, 3, 9])
def test_cold_one_out_of_n_is_erlang_b(method, installed):
    system = koon.System([koon.Part("a", 2, 0.01, 0.03), koon.Part("b", 1, 0.02, 0)], installed, 1)
    erlang = stats.poisson(0.1).pmf(installed) / stats.poisson(0.1).cdf(installed)
    assert koon.evaluate(system, 0, method).unavailability == pytest.approx(erlang, rel=1e-9, abs=0)


def test_with_ample_standbys_the_pipeline_is_poisson(method):
    result = koon.evaluate(koon.System([koon.Part("a", 2, 0.01, 0.4)], 25, 2), [3], method)
    pipeline = stats.poisson(1.6)
    assert result.fill_rate[0] == pytest.approx(pipeline.cdf(2), rel=1e-9, abs=0)
    backorders = pipeline.sf(np.arange(3, 60)).sum()
    assert result.backorders[0] == pytest.approx(backorders, rel=1e-9, abs=0)


@pytest.mark.parametrize("field", ["failure_rate", "replacement_time", "lead_time"])
def test_zero_is_the_limit_of_small(method, field):
    def result(value):
        numbers = {"failure_rate": 1, "replacement_time": 0.05, "lead_time": 0.3, field: value}
        parts = [koon.Part("a", **numbers), koon.Part("b", 1, 0.02, 0.2)]
        found = koon.evaluate(koon.System(parts, 3, 2, warm=1), 1, method)
        return [*found.failed, *found.fill_rate, *found.backorders]

    np.testing.assert_allclose(result(0), result(1e-9), rtol=1e-6, atol=1e-8)


def test_unlimited_stock_is_the_limit_of_ample(method):
    system = koon.case_study(3).replace(parts=koon.case_study().parts[:2])
    ample, unlimited = (koon.evaluate(system, s, method).failed for s in (25, math.inf))
    np.testing.assert_allclose(ample, unlimited, rtol=1e-8, atol=0)


def test_a_plant_that_cannot_go_down(method):
    parts = [koon.Part("a", 0, 1, 1), koon.Part("b", 5, 0, 0), koon.Part("c", 5, 0, 1)]
    result = koon.evaluate(koon.System(parts, 2, 2), [0, 0, math.inf], method)
    assert (result.availability, result.unavailability, result.failed) == (1, 0, (1, 0, 0))
    assert (result.outage_frequency, result.mean_outage_length) == (0, 0)
