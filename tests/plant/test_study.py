from dataclasses import replace

import pytest

import koon
from koon.plant.study import Study

STUDY = Study(koon.case_study(), (0,) * 10, 0.99)


def test_sensitivity_is_a_plain_evaluation_with_one_input_changed():
    system, parts = STUDY.plan.system, list(STUDY.system.parts)
    parts[4] = replace(parts[4], lead_time=1.2 * parts[4].lead_time)
    expected = koon.evaluate(system.replace(parts=parts), STUDY.plan.stock, "approximate")
    found = STUDY.sensitivity_by_part()["P5"]["lead_time"][1]
    assert found == pytest.approx(expected.unavailability, rel=1e-10, abs=0)


def test_with_no_target_an_optimal_plant_stays_as_it_is():
    again = Study(STUDY.plan.system, STUDY.plan.stock)
    assert (again.plan.installed, again.plan.stock) == (STUDY.plan.installed, STUDY.plan.stock)


def test_the_frontier_spans_the_plan():
    assert STUDY.frontier[0].cost < STUDY.plan.cost < STUDY.frontier[-1].cost
