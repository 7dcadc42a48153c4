"""One chooser serves every caller, and it sees the model only after it has been simplified."""

import math
from dataclasses import replace

import pytest

import koon
from koon.book.experiments.random_plants import FEATURES
from koon.markov import rule
from koon.methods import chooser, listed_chain
from koon.methods.method import METHODS
from koon.model.features import Feature
from koon.model.simplify import simplified
from koon.simulation import setup
from koon.workings import random_general, random_system
from tests.general import odd_plant

NUMBERS = "unavailability", "outage_frequency", "fill_rate", "method", "error", "states", "note"


def numbers(result):
    return [getattr(result, name) for name in NUMBERS]


def with_parts(system, **changes):
    return system.replace(parts=[replace(part, **changes) for part in system.parts])


@pytest.mark.parametrize("seed", range(120))
def test_simplifying_leaves_the_rules_own_answer(seed):
    model, stock = odd_plant(seed, 400)
    assert simplified(simplified(model)) == simplified(model)
    plain, simple = (
        listed_chain.solve_exactly(m, stock, 10**4) for m in (model, simplified(model))
    )
    for name in ("unavailability", "outage_frequency", "backorders"):
        assert getattr(simple, name) == pytest.approx(getattr(plain, name), rel=1e-6, abs=1e-14)


@pytest.mark.parametrize("method", ["auto", "exact", "refined", "approximate"])
@pytest.mark.parametrize("seed", range(4))
def test_an_option_that_changes_nothing_changes_no_result(seed, method):
    system, stock = random_system(3, seed)
    hot, lone = system.replace(hot=300), system.replace(required=1, hot=0, warm=0)
    pairs = [
        (system, system.replace(crews=system.installed)),
        (system, koon.Plant({"only": system}, crews=300)),
        (hot, with_parts(hot, start_failure=0.05)),
        (lone, with_parts(lone, common_cause=0.2)),
    ]
    for plain, dressed in pairs:
        result = koon.evaluate(dressed, stock, method)
        assert numbers(result) == numbers(koon.evaluate(plain, stock, method))
        assert result.system is dressed and list(result.groups) == [*getattr(dressed, "groups", ())]


@pytest.mark.parametrize("features", [(), *((name,) for name in FEATURES), FEATURES], ids=str)
def test_a_sweep_of_one_case_is_its_evaluation(features):
    model, stock = random_general(4, 2, features)
    for case in (model, stock), (model, math.inf):
        assert koon.sweep([case]) == [koon.evaluate(*case)]


@pytest.mark.parametrize("feature", Feature)
def test_every_feature_can_be_calculated_and_checked(feature):
    names = {method.name for method in METHODS if feature in method.supports}
    assert names >= {"refined", "simulation"}


def test_where_the_first_choice_is_in_doubt_auto_turns_elsewhere_and_says_so(monkeypatch):
    monkeypatch.setattr(chooser, "DOUBTFUL", 0)
    monkeypatch.setattr(chooser, "FIRST_CHOICES", [("refined", math.inf)])
    crewed = koon.evaluate(random_general(4, 0, ["crews"], parts=6)[0], 0)
    assert crewed.method == "exact" and "could not be trusted" in crewed.note
    unit = koon.Part("unit", 1, 0.5, 1, lifetime=koon.Distribution.weibull(2))
    worn = koon.evaluate(koon.System([unit], 2, 1), 1)
    assert worn.method == "simulation" and "from a simulation" in worn.note and worn.error < 0.02


def test_a_group_that_never_uses_a_part_has_no_say_in_its_fill_rate():
    seal = koon.Part("seal", 1, 0.01, 0.5)
    user, other = (koon.System([replace(seal, failure_rate=x)], 2, 1) for x in (1, 0))
    both = koon.evaluate(koon.Plant({"a": user, "b": other}), 1)
    assert both.fill_rate == pytest.approx(koon.evaluate(user, 1).fill_rate, rel=1e-9)


@pytest.mark.parametrize(
    "module, ask",
    [(setup, lambda s: koon.simulate(s, horizon=1)), (rule, lambda s: koon.reliability(s, 0, [1]))],
)
def test_a_feature_that_is_not_listed_is_refused(module, ask, monkeypatch):
    monkeypatch.setattr(module, "SUPPORTED", ())
    with pytest.raises(koon.InputError, match="crews"):
        ask(koon.tiny_plant().replace(crews=1))
