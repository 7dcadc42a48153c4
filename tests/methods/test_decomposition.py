"""The product form's terms, against exact chains and closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import koon
from koon import power_series
from koon.book.experiments.random_plants import FEATURES, random_general
from koon.methods.decomposition import shelves
from koon.methods.decomposition.product_form import ProductForm

SEAL = koon.Part("seal", 0.7, replacement_time=0, lead_time=0.3)


def exact_downtime(model, level):
    return koon.evaluate(model, level, method="exact").unavailability


@pytest.mark.parametrize("multiple", [1e-3, 1, 20])
def test_a_shared_shelf_is_exact_if_fitting_takes_no_time(multiple):
    groups = {
        "a": koon.System([SEAL], 3, 2),
        "b": koon.System([replace(SEAL, failure_rate=0.2)], 4, 2, hot=1),
        "c": koon.System([replace(SEAL, failure_rate=1.5)], 1, 1),
    }
    plant, levels = koon.Plant(groups), np.array([3, 0, 1.0])
    form = ProductForm(plant, (2,))
    exact = [koon.evaluate(plant.scaled(multiple), int(s), method="exact") for s in levels]
    for g, name in enumerate(groups):
        factors = form.waiting_factors(g, np.zeros(3, np.intp), levels, np.full(3, multiple))
        found = power_series.probabilities(factors + form.log_weights(g)[0].diagonal())
        truth = np.array([result.groups[name].failed for result in exact])
        assert found == pytest.approx(truth, rel=1e-5, abs=0)


@pytest.mark.parametrize("peakedness", [1.05, 2, 4, 13])
def test_bunched_demand_keeps_its_mean(peakedness):
    """The orders of a deep shelf are negative binomial, with the true mean and this variance."""
    pipeline, level = 3.0, 200
    columns = [pipeline], [peakedness], [1.0], [[1.0, 0.0]], [[0.0]]
    found = shelves.waiting(shelves.Shelves(*map(np.array, columns)), np.array([level]))
    orders = stats.nbinom(pipeline / (peakedness - 1), 1 / peakedness)
    assert found.log_factor[0, 1] == pytest.approx(orders.logpmf(level + 1), abs=1e-3)


def test_an_entry_does_not_depend_on_its_batch():
    form = ProductForm(*random_general(3, 0, FEATURES, groups=3, parts=4))
    parts = np.array([0, 1, 0, 2, 3, 0, 2, 0])
    levels = np.array([0, 2, math.inf, 1, 50_000, 2, 1, 50_000])
    for ask in (ProductForm.waiting_factors, ProductForm.shock_downtime):
        alone = ProductForm(form.model, form.stock)
        singly = [ask(alone, 1, parts[[e]], levels[[e]])[0] for e in range(len(parts))]
        assert ask(form, 1, parts, levels) == pytest.approx(np.array(singly), rel=1e-8)
        assert len(ask(form, 1, parts[:0], levels[:0])) == 0


@pytest.mark.parametrize(("installed", "required", "crews"), [(4, 2, None), (5, 3, 1), (24, 21, 2)])
def test_the_shocks_of_a_single_part_are_exact(installed, required, crews):
    part = replace(SEAL, failure_rate=0.02, replacement_time=0.01, start_failure=0.02)
    plain = koon.System([part], installed, required, warm=1, crews=crews)
    struck, levels = plain.replace(parts=[replace(part, common_cause=0.2)]), [0, 3, math.inf]
    added = ProductForm(struck, (1,)).shock_downtime(0, np.zeros(3, np.intp), np.array(levels))
    truth = [exact_downtime(struck, level) - exact_downtime(plain, level) for level in levels]
    assert added == pytest.approx(truth, rel=1e-3)


@pytest.mark.parametrize("fitting", [0, 1e-9])
@pytest.mark.parametrize("crews", [None, 1])
def test_a_fitting_that_takes_no_time_adds_no_downtime_after_a_shock(fitting, crews):
    part = replace(SEAL, replacement_time=fitting, common_cause=0.2)
    system = koon.System([part], 3, 2, hot=1, crews=crews)
    added = ProductForm(system, (12,)).shock_downtime(0, np.zeros(1, np.intp), np.array([12]))
    truth = exact_downtime(system, 12) - exact_downtime(system.replace(parts=[SEAL]), 12)
    assert added[0] == pytest.approx(truth, rel=1e-3, abs=0)
