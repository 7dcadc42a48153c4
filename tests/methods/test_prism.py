import re

import numpy as np
import pytest

import koon
from tests import oracles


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


def test_a_name_stays_in_its_comment():
    source = koon.to_prism(koon.System([koon.Part("a\nendmodule", 1, 1, 1)], 1, 1))
    assert source.splitlines().count("endmodule") == 1
