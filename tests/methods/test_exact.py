import subprocess
import sys

import numpy as np
import pytest

import koon
from koon.book.experiments.instances import table_1_case
from koon.markov.paper import block_sweep
from koon.markov.solvers import iteration, stationary
from koon.methods import block_chain
from tests import oracles


@pytest.fixture
def solver(seed, monkeypatch):
    """Elimination, the sparse sweep and the block sweep in turn, however small the chain."""
    if seed % 3:
        monkeypatch.setattr(stationary, "FEW_STATES", 0)
    if seed % 3 == 2:
        monkeypatch.setattr(block_chain, "MIN_COMPILED_STATES", 0)


@pytest.mark.parametrize("seed", range(150))
def test_every_measure_matches_a_plain_chain(seed, solver):
    system, stock = oracles.odd_system(seed, 300)
    states, rates, down = oracles.explore(system, stock)
    p, result = oracles.stationary(rates), koon.evaluate(system, stock, "exact")
    assert result.states == len(states) == koon.count_states(system, stock)
    failed = np.bincount(down, p, system.installed + 1)
    np.testing.assert_allclose(result.failed, failed, rtol=1e-7, atol=0)
    waiting, fitting, orders = np.array(states).transpose(2, 0, 1)
    np.testing.assert_allclose(result.backorders, p @ waiting, rtol=1e-7, atol=0)
    demand = p * [oracles.load(system, n) for n in down]
    filled = demand @ (orders < stock) / demand.sum()
    np.testing.assert_allclose(result.fill_rate, filled, rtol=1e-7, atol=0)
    out = down > system.standbys
    frequency = p[~out] @ rates[~out][:, out].sum(axis=1)
    assert result.outage_frequency == pytest.approx(frequency, rel=1e-7, abs=0)
    if out.any():
        share = p[out] / down[out] @ (waiting + fitting)[out] / p[out].sum()
        np.testing.assert_allclose(result.downtime_share, share, rtol=1e-7, atol=0)


@pytest.mark.parametrize("seed", range(150))
def test_stiff_chains_keep_their_relative_accuracy(seed, monkeypatch):
    monkeypatch.setattr(stationary, "FEW_STATES", 0)
    system, stock = oracles.odd_system(seed, 300, decades=4)
    _, rates, down = oracles.explore(system, stock)
    failed = np.bincount(down, oracles.stationary(rates), system.installed + 1)
    result = koon.evaluate(system, stock, "exact")
    np.testing.assert_allclose(result.failed, failed, rtol=1e-6, atol=1e-30)


@pytest.mark.parametrize("scale", [1e-1, 1e-2, 1e-3, 2e-4])
def test_a_tiny_unavailability_with_stock_and_the_stiff_part(scale):
    parts = [koon.case_study().parts[i] for i in (0, 3, 9)]
    system = koon.System(parts, 4, 2, warm=1).scaled(scale)
    _, rates, down = oracles.explore(system, [1, 1, 1])
    truth = oracles.stationary(rates)[down > 2].sum()
    found = koon.evaluate(system, 1, "exact").unavailability
    assert found == pytest.approx(truth, rel=1e-6, abs=0)
    assert scale > 2e-4 or truth < 1e-15


def test_the_answer_does_not_depend_on_the_cores(monkeypatch):
    monkeypatch.setattr(block_sweep, "MIN_SHARED_STATES", 100)
    results = set()
    for cores in (1, 2, 5):
        monkeypatch.setattr(block_sweep, "available_cores", lambda cores=cores: cores)
        results.add(koon.evaluate(*table_1_case(5, 5), "exact"))
    assert len(results) == 1


def test_without_numba_a_large_chain_is_the_same_or_refused(monkeypatch):
    with_blocks = koon.evaluate(*table_1_case(5, 5), "exact")
    monkeypatch.setattr(block_chain, "can_compile", lambda: False)
    with_matrix = koon.evaluate(*table_1_case(5, 5), "exact")
    for measure in ("failed", "backorders", "fill_rate", "downtime_share"):
        found, expected = (getattr(result, measure) for result in (with_matrix, with_blocks))
        np.testing.assert_allclose(found, expected, rtol=1e-8, atol=0)
    with pytest.raises(koon.TooLargeError, match=r"61,877,536 states.*memory.*numba.*refined"):
        koon.evaluate(koon.case_study(), 1, "exact")


def test_small_chains_and_the_refined_method_do_not_import_numba():
    code = (
        "import sys, koon; koon.evaluate(koon.case_study(3), 0, 'exact'); "
        "[koon.evaluate(koon.case_study(n), 1, 'refined') for n in (6, 25)]; "
        "sys.exit('numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_huge_chain_is_refused_with_its_size_and_a_way_out():
    with pytest.raises(
        koon.TooLargeError, match=f"{koon.count_states(koon.case_study(), 2):,}.*refined"
    ):
        koon.evaluate(koon.case_study(), 2, "exact")
    many = koon.System([koon.Part(str(i), 1, 1, 1) for i in range(3000)], 300, 1)
    with pytest.raises(koon.TooLargeError, match=r"about 10\^"):
        koon.evaluate(many, 5, "exact")


def test_failure_to_converge_is_an_error_and_auto_says_so(monkeypatch):
    monkeypatch.setattr(iteration, "MAX_SWEEPS", 2)
    with pytest.raises(koon.ConvergenceError, match="did not converge"):
        koon.evaluate(*table_1_case(4, 4), "exact")
    result = koon.evaluate(*table_1_case(4, 4))
    assert result.method != "exact" and "did not converge" in result.note


def test_an_option_that_the_method_ignores_is_an_error():
    with pytest.raises(koon.InputError, match="max_states"):
        koon.evaluate(koon.case_study(), 0, "approximate", max_states=10)


@pytest.mark.parametrize("compiled_from", [0, np.inf])
@pytest.mark.parametrize("seed", [389, 1130, 1205, 1351])
def test_mixing_does_not_run_away_on_an_overloaded_plant(seed, compiled_from, monkeypatch):
    monkeypatch.setattr(stationary, "MAX_ELIMINATED_STATES", 0)
    monkeypatch.setattr(stationary, "FEW_STATES", 0)
    monkeypatch.setattr(block_chain, "MIN_COMPILED_STATES", compiled_from)
    system, stock = oracles.odd_system(seed, 1500, decades=2)
    _, rates, down = oracles.explore(system, stock)
    failed = np.bincount(down, oracles.stationary(rates))
    np.testing.assert_allclose(koon.evaluate(system, stock).failed, failed, rtol=1e-6, atol=0)
