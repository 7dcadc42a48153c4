import numpy as np
import pytest
from scipy import sparse

import koon
from koon.book.experiments.instances import table_2_case
from koon.markov.solvers import iteration, sparse_sweep
from koon.markov.solvers.stationary import stationary
from koon.methods.refined import joint_factors, subsets
from tests import oracles


def random_rates(size, seed):
    """A ring with random shortcuts, some of which lead from a state to itself."""
    rng = np.random.default_rng(seed)
    shortcuts = np.where(rng.random((size, size)) < 0.05, 10 ** rng.uniform(-2, 2, (size, size)), 0)
    return shortcuts + np.roll(np.eye(size), -1, axis=1)


@pytest.mark.parametrize("way", [sparse_sweep._by_product, sparse_sweep._by_solver])
def test_a_sweep_balances_one_state_after_another(way, monkeypatch):
    monkeypatch.setattr(sparse_sweep, "_substitution", lambda: way)
    rates, (found, source) = random_rates(60, 1), np.random.default_rng(2).random((2, 60))
    outflow, expected = rates.sum(axis=1) + 1, found.copy()
    for state in [*range(1, 60), *range(59, -1, -1)]:
        expected[state] = (source[state] + expected @ rates[:, state]) / outflow[state]
    sparse_sweep.SparseSweep(sparse.csr_array(rates), outflow)(found, source)
    np.testing.assert_allclose(found, expected, rtol=1e-13)


def test_this_scipy_has_the_quick_substitution():
    assert sparse_sweep._substitution() is sparse_sweep._by_product


@pytest.mark.parametrize("sweeps", [1, 5_000], ids=["eliminated", "swept"])
def test_chains_solved_together_get_their_own_answers(sweeps, monkeypatch):
    monkeypatch.setattr(iteration, "MAX_SWEEPS", sweeps)
    settled = np.roll(np.eye(100), -1, axis=1)  # the guess is right, so no sweep changes it
    chains = [settled, *(random_rates(100, seed) * (1 - np.eye(100)) for seed in range(4))]
    rates = sparse.csr_array(sparse.block_diag(list(map(sparse.csr_array, chains))))
    found = stationary(rates, 100, 1e-8, guess=np.ones((5, 100)))
    np.testing.assert_allclose(found, list(map(oracles.stationary, chains)), rtol=1e-8)


@pytest.mark.parametrize("parts", [3, 8, 13])
def test_the_product_of_the_parts_outside_a_subset(parts):
    rng = np.random.default_rng(parts)
    factors = rng.random((parts, 5))
    members = np.sort([rng.choice(parts, 3, replace=False) for _ in range(20)])
    found = subsets._products_without(np.log(factors), members)
    for row, logs in zip(members, found, strict=True):
        expected = np.eye(5)[0]
        for factor in np.delete(factors, row, axis=0):
            expected = np.convolve(expected, factor)[:5]
        np.testing.assert_allclose(np.exp(logs), expected, rtol=1e-12)


def test_a_subset_that_fails_does_not_take_its_batch_with_it(monkeypatch):
    solve, solved = joint_factors.WholeChains.factors, []

    def all_but_one(self, batch, *series):
        if (2, 3) in batch:
            raise koon.ConvergenceError("too stiff")
        solved.extend(batch)
        return solve(self, batch, *series)

    monkeypatch.setattr(joint_factors.WholeChains, "factors", all_but_one)
    found, truth = (koon.evaluate(*table_2_case(4, 1), method) for method in ("refined", "exact"))
    assert sum(len(subset) == 2 for subset in solved) == 5
    assert abs(found.unavailability / truth.unavailability - 1) < found.error
