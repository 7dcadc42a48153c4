import math

import numpy as np
import pytest
from scipy import stats

import koon
from koon.book.experiments import instances, printed
from koon.book.experiments.random_systems import random_plant, random_system
from koon.book.experiments.refinement import compare, recorded_large_case
from koon.methods.enumeration import enumerate_product_form
from koon.methods.refined import solve as refined
from tests import oracles


@pytest.mark.parametrize("seed", range(60))
def test_the_convolution_is_algorithm_3_1(seed):
    system, stock = oracles.odd_system(seed, 10**6)
    listed = enumerate_product_form(system, stock)
    assert len(listed) == math.comb(system.installed + len(stock), len(stock))
    failed = np.bincount([sum(n) for n in listed], list(listed.values()))
    result = koon.evaluate(system, stock, "approximate")
    np.testing.assert_allclose(result.failed, failed, rtol=1e-10, atol=0)


def test_algorithm_3_1_refuses_what_it_cannot_list():
    with pytest.raises(koon.TooLargeError, match="96,560,646"):
        enumerate_product_form(*instances.table_3_case(100, 5))


@pytest.mark.parametrize("seed", range(60))
def test_where_each_approximation_is_exact(seed):
    system, stock = oracles.odd_system(seed, 5000)
    for method, parts in (("approximate", 1), ("refined", 2)):
        few, levels = system.replace(parts=system.parts[:parts]), stock[:parts]
        exact, found = (koon.evaluate(few, levels, m).failed for m in ("exact", method))
        np.testing.assert_allclose(found, exact, rtol=1e-6, atol=0)
    exact, found = (koon.evaluate(system, 0, m) for m in ("exact", "approximate"))
    for measure in ("failed", "backorders", "downtime_share", "outage_frequency"):
        np.testing.assert_allclose(getattr(found, measure), getattr(exact, measure), 1e-8, 0)


def test_a_fleet_far_outside_a_doubles_range():
    parts = [koon.Part(str(i), 0.01, 0.001, 0.004) for i in range(20)]
    result = koon.evaluate(koon.System(parts, 200, 150, hot=200), 0, "approximate")
    truth = stats.binom(200, 0.001 / 1.001).sf(50)
    assert result.unavailability == pytest.approx(truth, rel=1e-9, abs=0) and truth < 1e-100


def test_one_stocked_part_in_a_large_fleet_matches_the_cut_equations():
    system, weights = koon.System([koon.Part("a", 1, 0, 0.2)], 100, 60), [1.0]
    for orders in range(1, 106):
        weights.append(weights[-1] * min(60, 106 - orders) * 0.2 / orders)
    found = koon.evaluate(system, 5, "approximate").unavailability
    assert found == pytest.approx(sum(weights[46:]) / sum(weights), rel=1e-10, abs=0)


def test_refined_on_tables_1_and_2():
    cases = [instances.table_1_case(*key) for key in printed.TABLE_1]
    cases += [instances.table_2_case(*key) for key in printed.TABLE_2]
    assert len(cases) == 30
    assert max(abs(compare(*case).points("refined")) for case in cases) <= 0.05


def test_refined_on_500_random_systems():
    found = [compare(*random_system(2016, number)) for number in range(500)]
    assert max(abs(c.points("refined")) for c in found) <= 0.1
    assert max(c.points("approximate") for c in found) <= 1e-8  # observed, not proved
    assert {len(c.exact.stock) for c in found} == {3, 4, 5, 6}
    availabilities = [c.exact.availability for c in found]
    assert min(availabilities) < 0.32 and max(availabilities) > 0.99998


def test_refined_against_the_recorded_case_study():
    record = recorded_large_case()
    system = koon.case_study(record["installed"])
    assert koon.count_states(system, record["stock"]) == record["states"] == 61_877_536
    found = koon.evaluate(system, record["stock"], "refined").unavailability
    assert found == pytest.approx(record["unavailability"], rel=1e-3, abs=0)


def test_a_negative_coefficient_is_never_returned(monkeypatch):
    case = instances.table_2_case(3, 1)
    monkeypatch.setattr(refined.power_series, "divide", lambda a, b: 0 * a + [1, -9, 0, 0, 0])
    result = koon.evaluate(*case, "refined")
    assert min(result.failed) > 0 and result.error > 0
    assert abs(result.availability - koon.evaluate(*case, "exact").availability) < 0.002


@pytest.mark.parametrize("seed", range(80))
def test_refined_gives_a_distribution_on_awkward_systems(seed):
    result = koon.evaluate(*oracles.odd_system(seed, 10**6, decades=3), "refined")
    assert min(result.failed) >= 0 and math.fsum(result.failed) == pytest.approx(
        1, rel=1e-12, abs=0
    )


def test_auto_says_what_it_chose():
    cases = [(koon.case_study(4), 0), (koon.case_study(), 1), (random_plant(25, 100, 80), 1)]
    assert [koon.evaluate(*case).method for case in cases] == ["exact", "refined", "refined"]
