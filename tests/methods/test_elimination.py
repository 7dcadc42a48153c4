"""Block elimination against the plain algorithm and against closed forms."""

import numpy as np
import pytest
from scipy import sparse

from koon.errors import TooLargeError
from koon.markov.solvers import elimination
from koon.markov.solvers.elimination import eliminate, log_stationary
from tests import oracles


def banded_moves(rng, size, reach):
    """Each state has a move to both neighbours, and a few more, with repeats and loops."""
    steps, source = np.arange(1, size), rng.integers(size, size=2 * size)
    target = np.clip(source + rng.integers(-reach, reach + 1, len(source)), 0, size - 1)
    return np.concatenate([steps, steps - 1, source]), np.concatenate([steps - 1, steps, target])


@pytest.mark.parametrize("decades", [0.5, 3, 12])
@pytest.mark.parametrize(("size", "reach"), [(2, 1), (33, 2), (70, 70), (150, 9), (150, 45)])
def test_every_probability_of_a_stiff_chain_keeps_its_digits(size, reach, decades):
    rng = np.random.default_rng([size, reach])
    source, target = banded_moves(rng, size, reach)
    for rate in 10 ** rng.uniform(-decades, decades, (4, len(source))):
        rates = sparse.csr_array((rate, (source, target)), (size, size))
        np.testing.assert_allclose(eliminate(rates), oracles.stationary(rates.toarray()), 1e-12)


@pytest.mark.parametrize("ratio", [1e-60, 1e-5, 0.99, 3, 1e60])
def test_probabilities_may_span_more_than_a_double(ratio):
    steps = np.arange(1, 400)
    source, target = np.append(steps, steps - 1), np.append(steps - 1, steps)
    logs = log_stationary(400, source, target, np.repeat([1, ratio], len(steps)))
    np.testing.assert_allclose(logs, np.arange(400) * np.log(ratio), 1e-13, 1e-12)


def test_a_batch_gives_what_its_chains_give_alone(monkeypatch):
    rng = np.random.default_rng(1)
    source, target = banded_moves(rng, 50, 6)
    rates = 10 ** rng.uniform(-3, 3, (2, 5, len(source)))
    alone = [[log_stationary(50, source, target, rate) for rate in row] for row in rates]
    monkeypatch.setattr(elimination, "BATCH_ENTRIES", 7_000)
    np.testing.assert_allclose(log_stationary(50, source, target, rates), alone, 0, 1e-12)


def test_a_state_that_is_never_reached_has_no_probability():
    rates = sparse.csr_array(np.array([[0, 0, 1.0], [5, 0, 0], [3, 0, 0]]))
    np.testing.assert_allclose(eliminate(rates), [0.75, 0, 0.25])
    assert eliminate(sparse.csr_array((1, 1))).tolist() == [1]


def test_a_band_too_large_to_hold_is_refused():
    with pytest.raises(TooLargeError, match="too large to solve directly"):
        log_stationary(10**6, np.array([0]), np.array([999]), np.ones(1))
