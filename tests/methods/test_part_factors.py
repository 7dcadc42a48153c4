"""Many parts' own chains, solved at once, against each part's plain chain."""

import numpy as np
import pytest

import koon
from koon import power_series
from koon.markov.paper import cut
from koon.methods import convolution
from koon.methods.convolution import forget_factors, log_factor, log_factors
from koon.methods.refined.effective_load import effective_loads
from tests import oracles

TIMES = [(0.02, 0.3), (0, 0.3), (0.02, 0), (0, 0), (1e-7, 40), (40, 1e-7)]
PARTS = [koon.Part("part", rate, *times) for rate in (0, 1e-6, 0.7, 300) for times in TIMES]
ENTRIES = [(part, level) for part in PARTS for level in (0, 1, 4, koon.UNLIMITED)]


def test_a_mixed_batch_gives_each_part_its_own_chain(monkeypatch):
    monkeypatch.setattr(cut, "BATCH_ENTRIES", 500)
    forget_factors()
    system = koon.System(PARTS[:1], 4, 2, hot=1)
    found = log_factors(*zip(*ENTRIES, strict=True), system.loads)
    log_c = power_series.log_load_product(np.array(system.loads))
    for (part, level), logs in zip(ENTRIES, found, strict=True):
        _, rates, down = oracles.explore(system.replace(parts=[part]), [level])
        expected = np.bincount(down, oracles.stationary(rates), 5)
        np.testing.assert_allclose(power_series.probabilities(logs + log_c), expected, 1e-12)


def test_factors_are_solved_once_and_cannot_be_spoilt(monkeypatch):
    parts, levels = zip(*ENTRIES, strict=True)
    first = log_factors(parts, levels, (2, 2, 1, 0))
    assert not np.array_equal(log_factors(parts, levels, (3, 2, 1, 0)), first)
    log_factor(parts[-3], levels[-3], (2, 2, 1, 0))[:] = 0
    monkeypatch.delattr(convolution, "_solve_factors")
    again = log_factors(parts[::-1], np.array(levels[::-1]), (2, 2, 1, 0), standbys=1)
    np.testing.assert_array_equal(again[::-1], first)
    assert log_factors([], [], (2, 2, 1, 0)).shape == (0, 4)


def test_a_full_memory_is_emptied_without_harm(monkeypatch):
    parts, levels = zip(*ENTRIES, strict=True)
    expected = log_factors(parts, levels, (2, 1, 0))
    forget_factors()
    monkeypatch.setattr(convolution, "MOST_REMEMBERED", 5)
    log_factors(parts[-20:], levels[-20:], (2, 1, 0))
    np.testing.assert_allclose(log_factors(parts, levels, (2, 1, 0)), expected, 0, 1e-12)


def test_cut_chains_give_a_fleet_nearly_its_whole_factors():
    parts = [koon.Part(str(times), 0.05, *times) for times in TIMES[:4]] + PARTS[:1]
    fleet, levels = koon.System(parts, 40, 34), [2, 3, 1, 0, 2]
    whole = log_factors(parts, levels, fleet.loads)
    short = log_factors(parts, levels, fleet.loads, fleet.standbys)
    assert not np.array_equal(short, whole)
    np.testing.assert_allclose(short[:, :8], whole[:, :8], 0, 1e-6)


def test_an_effective_load_is_the_mean_load_over_the_others():
    loads, others = np.array([3, 2.5, 1, 0]), np.random.default_rng(0).normal(size=(2, 5, 4))
    found = effective_loads(loads, others)
    for m in range(4):
        weights = np.cumprod([1, *loads[:-1]])[m:] * np.exp(others[..., : 4 - m])
        assert found[..., m] == pytest.approx(weights @ loads[m:] / weights.sum(axis=-1))
