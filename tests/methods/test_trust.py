"""The default method on fleets, and its estimate of its own error."""

import numpy as np
import pytest

import koon
from koon import workings
from koon.methods import chooser, transient
from koon.methods.refined.solve import refine

ALIKE = [koon.Part(f"P{i}", 0.25, 8 / 8760, 60 / 365) for i in range(20)]
HOT_FLEET = koon.System(ALIKE, installed=100, required=80, hot=20)


def test_a_hot_fleet_agrees_with_its_simulation():
    result = koon.evaluate(HOT_FLEET, 4)
    run = koon.simulate(HOT_FLEET, 4, horizon=400, renewal="stream")
    assert abs(result.unavailability / run.unavailability - 1) < 0.03
    assert koon.evaluate(HOT_FLEET, 4, "approximate").unavailability > 1.5 * run.unavailability
    assert koon.evaluate(HOT_FLEET, 5).unavailability == pytest.approx(0.00091, rel=0.05, abs=0)


@pytest.mark.parametrize("modes", [{"hot": 4}, {"warm": 4}, {}])
@pytest.mark.parametrize("scale", [0.1, 1])
def test_chains_that_are_cut_short_agree_with_the_exact_one(modes, scale):
    parts = [
        koon.Part("a", 0.3, 0.01, 0.3),
        koon.Part("b", 0.6, 0, 0.1),
        koon.Part("c", 1, 0, 0.05),
    ]
    system = koon.System(parts, 24, 20, **modes).scaled(scale)
    result, exact = (koon.evaluate(system, [2, 1, 2], m) for m in ("refined", "exact"))
    assert abs(result.unavailability / exact.unavailability - 1) <= result.error < 0.02


def test_the_error_covers_the_truth_and_is_not_much_larger():
    compared = [workings.compare(*workings.random_system(7, number)) for number in range(60)]
    claimed, actual = np.array([(c.refined.error, abs(c.relative("refined"))) for c in compared]).T
    assert np.mean(actual <= claimed) >= 0.95 and np.median(claimed / (actual + 1e-15)) < 10


@pytest.mark.parametrize("family, number", [("small", 0), ("large", 1), ("fleet", 1), ("fleet", 5)])
def test_the_recorded_trials_are_those_of_this_code(family, number):
    trial = [t for t in workings.recorded_trials() if t["family"] == family][number]
    if family == "fleet":
        case = workings.random_fleet(2016, number)
    else:
        case = workings.random_system(2016, number, family == "large")
    result = koon.evaluate(*case, "refined")
    assert result.unavailability == pytest.approx(trial["refined"], rel=1e-3, abs=0)
    assert result.error == pytest.approx(trial["error"], rel=0.1, abs=0)


def test_pairs_that_were_not_solved_count_as_error():
    rough, sharp = refine(HOT_FLEET, (4,) * 20, largest_group=1), koon.evaluate(HOT_FLEET, 4)
    assert 0.05 < rough.failed[21:].sum() / sharp.unavailability - 1 < rough.error


def test_the_last_resort_owns_up_to_its_error(monkeypatch):
    fleet = HOT_FLEET.replace(installed=40, required=32)
    sharp = koon.evaluate(fleet, 2)
    monkeypatch.setattr(chooser, "FIRST_CHOICES", chooser.FIRST_CHOICES[2:])
    monkeypatch.setattr(chooser, "DOUBTFUL", np.inf)
    rough = koon.evaluate(fleet, 2)
    assert rough.method == "approximate" and "the error may be up to" in rough.note
    assert 1 < rough.error / (rough.unavailability / sharp.unavailability - 1) < 10
    assert "estimated error" in rough._repr_html_()


def test_a_sweep_uses_one_method():
    cases = [(koon.case_study(4), stock) for stock in (0, 2)]
    assert [koon.evaluate(*case).method for case in cases] == ["exact", "refined"]
    assert [result.method for result in koon.sweep(cases)] == ["refined", "refined"]


def test_the_likely_states_give_the_curve_of_the_whole_chain(monkeypatch):
    plant, stock, times = koon.case_study(3), (2, 1, 0, 0, 0, 0, 0, 0, 0, 0), [0.1, 0.3]
    whole = koon.point_availability(plant, stock, times)
    monkeypatch.setattr(transient, "MANY_STATES", 0)
    likely = koon.point_availability(plant, stock, times)
    assert likely != whole and likely == pytest.approx(whole, rel=0, abs=1e-6)
    rough = koon.point_availability(plant, stock, times, "approximate")
    assert rough == pytest.approx(whole, rel=0, abs=0.05 * (1 - whole[-1]))
