import pickle
from dataclasses import replace

import pytest

import koon
from koon.analysis.study import Study
from koon.report import decision as plant_decision

STUDY = Study(koon.case_study(), (0,) * 10, 0.99)


def test_sensitivity_is_a_plain_evaluation_with_one_input_changed():
    system, parts = STUDY.plan.system, list(STUDY.system.parts)
    parts[4] = replace(parts[4], lead_time=1.2 * parts[4].lead_time)
    after, before = (
        koon.evaluate(plant, STUDY.plan.stock, "approximate").unavailability
        for plant in (system.replace(parts=parts), system)
    )
    found = STUDY.sensitivities["P5"]["lead_time"][1]
    assert found / STUDY.chosen.unavailability == pytest.approx(after / before, rel=1e-4, abs=0)


def test_with_no_target_an_optimal_plant_stays_as_it_is():
    again = Study(STUDY.plan.system, STUDY.plan.stock)
    assert (again.plan.installed, again.plan.stock) == (STUDY.plan.installed, STUDY.plan.stock)


def test_the_frontier_spans_the_plan():
    assert STUDY.cheaper.cost < STUDY.plan.to_pay < STUDY.safer.cost
    assert STUDY.cheaper.unavailability > 0.01 > STUDY.safer.unavailability
    assert len({result.method for result in STUDY.results.values()}) == 1


def test_surplus_is_what_the_target_can_do_without():
    study = Study(koon.tiny_plant(), (1, 9), 0.94)
    assert study.plan.stock[1] == 9 and study.surplus[0] == 0 and study.surplus[1] >= 5
    needed = [level - extra for level, extra in zip(study.plan.stock, study.surplus, strict=True)]
    assert koon.evaluate(study.plan.system, needed).availability >= 0.94


def test_no_plan_is_optimised_twice(monkeypatch):
    asked = []

    def spy(system, target, **options):
        asked.append((target, options.get("installed")))
        return koon.optimize(system, target, **options)

    monkeypatch.setattr("koon.analysis.study.optimize", spy)
    study = Study(koon.tiny_plant(), (0, 0), 0.98)
    study.complete()
    count, again = len(asked), pickle.loads(pickle.dumps(study))
    assert again.plan == study.plan and again.safer and len(set(asked)) == len(asked) == count


def test_with_a_confidence_every_choice_shows_its_own_chance(monkeypatch):
    tiny = koon.tiny_plant()
    unsure = tiny.replace(parts=[replace(part, rate_cv=0.4) for part in tiny.parts])
    study, tables = Study(unsure, (0, 0), 0.9, confidence=0.9), []
    monkeypatch.setattr(plant_decision, "table", lambda header, rows: tables.append(rows))
    plant_decision.decision(study)
    chances = {row[0]: int(row[4].split()[-1].rstrip("%")) for row in tables[0]}
    assert chances["Today"] <= chances["Next cheaper"] < 90 <= chances["Recommended"]
    assert chances["Recommended"] <= chances["Next safer"]


def test_a_confidence_needs_a_target():
    with pytest.raises(koon.InputError, match="give `target` too"):
        Study(koon.tiny_plant(), (0, 0), confidence=0.9)


def test_crews_with_a_price_need_todays_number():
    with pytest.raises(koon.InputError, match="with `crews`"):
        Study(koon.tiny_plant(), (0, 0), 0.9, crew_price=100)


def test_the_next_cheaper_choice_is_found_however_much_worse_it_is():
    seal = koon.Part("seal", 1, 14 / 8760, 84 / 365, 5000)
    system = koon.System([seal], 3, 2, component_price=100_000)
    study = Study(system, (1,), downtime_cost=1000 * 8760, carrying_rate=0.2)
    assert study.plan.stock == (3,) and study.cheaper.order.stock == (2,)


def test_a_free_part_may_be_held_without_limit():
    tiny = koon.tiny_plant()
    system = tiny.replace(parts=[replace(tiny.parts[0], price=0), tiny.parts[1]])
    study = Study(system, (koon.UNLIMITED, 0), 0.94)
    study.complete()
    assert study.plan.stock[0] == koon.UNLIMITED and study.surplus == (0, 0)
