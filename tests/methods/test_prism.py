import itertools
import re

import numpy as np
import pytest

import koon
from koon.methods.listed_chain import solve_exactly
from koon.model.simplify import simplified
from tests import oracles
from tests.general import odd_plant


def interpret(source):
    """Run the export as PRISM would: (rates, which states are up)."""
    names = {
        "min": min,
        "max": max,
        **{k: int(v) for k, v in re.findall(r"int (\w+) = (\d+)", source)},
    }
    formulas = re.findall(r"formula (\w+) = (.*);", source)
    commands = re.findall(r"\[\] (.*) -> (.*) : (\(.*);", source)
    variables = re.findall(r"(\w+) : \[0\.\.(.*)\] init 0", source)
    states, moves, up = [(0,) * len(variables)], [], []
    for i, state in enumerate(states):
        scope = names | {name: value for (name, _), value in zip(variables, state, strict=True)}
        assert all(0 <= scope[name] <= eval(most, scope) for name, most in variables)
        for name, formula in formulas:
            scope[name] = eval(formula, scope)
        up.append(eval(re.search(r'"up" = (.*);', source)[1], scope))
        for guard, rate, updates in commands:
            if eval(guard.replace("&", "and"), scope):
                changes = dict(update[1:-1].split("' = ") for update in updates.split(" & "))
                new = tuple(eval(changes.get(name, name), scope) for name, _ in variables)
                states += [new] * (new not in states)
                moves.append((i, states.index(new), eval(rate, scope)))
    rates = np.zeros((len(states), len(states)))
    for i, j, rate in moves:
        rates[i, j] += rate
    return rates, np.array(up)


@pytest.mark.parametrize("seed", range(40))
def test_the_export_is_the_same_chain(seed):
    system, stock = oracles.odd_system(seed, 120)
    rates, up = interpret(koon.to_prism(system, stock))
    result = koon.evaluate(system, stock, "exact")
    assert len(up) == result.states
    assert oracles.stationary(rates)[up].sum() == pytest.approx(
        result.availability, rel=1e-8, abs=0
    )


def interpret_any(source):
    """The same for whole numbers and truth values, and commands of several outcomes."""

    def value(text, scope):
        words = {"true": "True", "false": "False", "!": " not ", "&": " and ", " = ": " == "}
        return eval(re.sub("|".join(words), lambda word: words[word[0]], text).strip(), {}, scope)

    declared = re.findall(r"(\w+) : (?:bool|\[0\.\.(\d+)\]) init (\w+);", source)
    commands = [
        (compile(guard.replace(" = ", " == "), "guard", "eval"), outcomes.split(" + "))
        for guard, outcomes in re.findall(r"\[\] (.*) -> (.*);", source)
    ]
    states, moves = [{name: value(start, {}) for name, _, start in declared}], []
    for i, state in enumerate(states):
        assert all(0 <= state[name] <= int(most or 1) for name, most, _ in declared)
        (outcomes,) = (outcomes for guard, outcomes in commands if eval(guard, {}, state))
        for rate, updates in (outcome.split(" : ") for outcome in outcomes):
            changes = re.findall(r"\((\w+)' = (\w+)\)", updates)
            new = state | {name: value(text, state) for name, text in changes}
            if new not in states:
                states.append(new)
            moves.append((i, states.index(new), float(rate)))
    rates = np.zeros((len(states), len(states)))
    for i, j, rate in moves:
        rates[i, j] += rate
    labels = re.findall(r'label "(\w+)" = (.*);', source)
    return rates, {name: np.array([value(text, s) for s in states]) for name, text in labels}


def general_plants(count):
    plants = (odd_plant(seed, 120) for seed in itertools.count())
    return itertools.islice((case for case in plants if simplified(case[0]).features), count)


def test_the_general_export_is_the_same_chain():
    for model, stock in general_plants(30):
        rates, labels = interpret_any(koon.to_prism(model, stock))
        np.fill_diagonal(rates, 0)
        up, p = labels["up"], oracles.stationary(rates)
        result = solve_exactly(simplified(model), stock, 120)
        assert len(up) == result.states and (labels["outage"] == ~up).all()
        assert p @ ~up == pytest.approx(result.unavailability, rel=1e-8, abs=0)
        assert (p * up) @ rates @ ~up == pytest.approx(result.outage_frequency, rel=1e-8, abs=0)


def test_the_export_of_a_pair_with_one_crew_and_failed_starts():
    pair = koon.System([koon.Part("unit", 1, 0.5, 0, start_failure=0.1)], 2, 1, crews=1)
    rates, labels = interpret_any(koon.to_prism(pair))
    np.testing.assert_allclose(rates, [[0, 0.9, 0.1], [2, 0, 1], [0, 2, 0]])
    assert labels["up"].tolist() == [True, True, False]


def test_a_name_stays_in_its_comment():
    source = koon.to_prism(koon.System([koon.Part("a\nendmodule", 1, 1, 1)], 1, 1))
    assert source.splitlines().count("endmodule") == 1
