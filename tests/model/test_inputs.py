import math
import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pytest

import koon
from koon.text import percent

SEAL = koon.Part("seal", 1, 0.01, 0.2, 50)
PLANT = koon.System([SEAL], 4, 2)


@pytest.mark.parametrize("field", ["failure_rate", "replacement_time", "lead_time", "price"])
@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "3", None, True, 10**400, 1e-200])
def test_a_bad_number_names_its_field(field, value):
    good = {"failure_rate": 1, "replacement_time": 1, "lead_time": 1, "price": 1}
    with pytest.raises(ValueError, match=f"{field} of part 'seal' is .*must be"):
        koon.Part("seal", **{**good, field: value})


@pytest.mark.parametrize(
    "change, words",
    [
        ({"required": 5}, "required is 5"),
        ({"installed": 2.5}, "installed is 2.5"),
        ({"installed": 10**6}, "limit is 300"),
        ({"hot": -1}, "hot is -1"),
        ({"warm_factor": 2}, "warm_factor is 2"),
        ({"parts": []}, "empty"),
        ({"parts": [SEAL, SEAL]}, "'seal' 2 times"),
        ({"parts": SEAL}, "list of koon.Part"),
    ],
)
def test_a_bad_system_is_refused(change, words):
    with pytest.raises(koon.InputError, match=words):
        PLANT.replace(**change)


@pytest.mark.parametrize("stock", [[1, 1], [-1], [0.5], "1", {"sael": 1}, [math.nan], [10**9]])
def test_a_bad_stock_is_refused(stock):
    with pytest.raises(koon.InputError, match="stock"):
        koon.evaluate(PLANT, stock)


def test_stock_can_be_given_in_several_ways():
    results = {koon.evaluate(PLANT, s) for s in (2, [2], (2.0,), {"seal": 2}, np.array([2]))}
    assert len(results) == 1


def test_roles_fill_in_order():
    assert koon.System([SEAL], 6, 2, 1, 2, 0.25).loads == (3.5, 3.5, 3.25, 3, 2, 1, 0)
    assert koon.System([SEAL], 3, 2, hot=9, warm=9).loads == (3, 2, 1, 0)


def test_results_are_frozen_and_errors_pickle():
    with pytest.raises(FrozenInstanceError):
        koon.evaluate(PLANT).availability = 1
    error = pickle.loads(pickle.dumps(koon.UnreachableTargetError("no", 0.9)))
    assert (str(error), error.best) == ("no", 0.9)


def test_names_stay_text_in_a_notebook():
    system = koon.System([koon.Part("<script>$x$", 1, 0.01, 0.2, 5)], 2, 1, component_price=9)
    for shown in (system, system.parts[0], koon.evaluate(system), koon.optimize(system, 0.9)):
        assert "&lt;script&gt;<span>$</span>x" in shown._repr_html_()


def test_a_percentage_is_never_rounded_up_to_100():
    assert all(not percent(1 - 3 * 10.0**-k).startswith("100") for k in range(1, 15))
