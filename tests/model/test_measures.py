import pytest

import koon

# Three hot units, each down a fifth of the time: P(n) = 0.512, 0.384, 0.096, 0.008.
UNIT = koon.Part("unit", 1, 0.25, 0)
RESULT = koon.evaluate(koon.System([UNIT], 3, 2, hot=1))


def close(value):
    return pytest.approx(value, rel=1e-12, abs=0)


def test_effectiveness_credits_partial_output():
    assert RESULT.effectiveness([0.7, 1]) == close(0.896 + 0.7 * 0.096)
    assert RESULT.effectiveness() == close(0.896 + 0.5 * 0.096)
    assert RESULT.effectiveness([0, 1]) == close(RESULT.availability)


@pytest.mark.parametrize("capacity", [[1], [0.5, 0.9], [1.5, 1], 0.5])
def test_a_bad_capacity_is_refused(capacity):
    with pytest.raises(koon.InputError, match="capacity"):
        RESULT.effectiveness(capacity)


def test_switchover_charges_the_readiest_mode():
    expected = 0.512 * (1 - 3 * 0.01) + 0.384 * (1 - 2 * 0.01)
    assert RESULT.availability_with_switchover(hot=0.01, warm=0.02, cold=0.03) == close(expected)
    cold = koon.evaluate(koon.System([UNIT], 3, 2))
    assert cold.availability_with_switchover(0.01, 0.02, 0.03) == close(cold.availability * 0.94)
    with pytest.raises(koon.InputError, match="switch-over"):
        RESULT.availability_with_switchover(hot=1)


def test_outages_of_independent_units():
    assert RESULT.outage_frequency == close(0.384 * 2)
    assert RESULT.mean_outage_length == close(0.104 / 0.768)
