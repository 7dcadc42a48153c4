"""Seeded random systems for tests of accuracy and speed."""

import math
from functools import partial

import numpy as np
from scipy.optimize import brentq

from koon import power_series
from koon.markov.size import count_states
from koon.methods.evaluate import evaluate
from koon.methods.refined.solve import part_cuts
from koon.model.system import Part, Stock, System

SMALL, LARGE = range(60_001), range(400_001, 1_500_001)  # states
AVAILABILITY_RANGE = (0.3, 0.99999)
FLEET_DOWNTIME = (0.004, 0.1)


def random_system(seed: int, number: int, large: bool = False) -> tuple[System, Stock]:
    """System ``number`` of the family with this seed, small enough to solve exactly.

    It has 3 to 6 part types, 2 to 6 components, any k, any mix of standby modes and 0 to 3
    spares of each part. Failure rates spread over a factor of 10, lead times over 30 and
    replacement times over 300. All rates are then scaled so that the paper's approximation gives
    an availability drawn uniformly in log-odds from AVAILABILITY_RANGE.

    A ``large`` one has 5 to 10 part types and up to 10 components. Its chain is too large for
    ``evaluate`` to solve by default, and still takes only seconds.
    """
    rng = np.random.default_rng([seed, number])
    spread = partial(_log_uniform, rng)
    parts = [
        Part(f"P{i + 1}", spread(0.2, 2), spread(1e-4, 0.03), spread(0.01, 0.3), spread(10, 1e4))
        for i in range(rng.integers(5, 11) if large else rng.integers(3, 7))
    ]
    while True:
        installed = int(rng.integers(2, 11 if large else 7))
        required = int(rng.integers(1, installed + 1))
        hot, warm, _ = rng.multinomial(installed - required, rng.dirichlet([0.5] * 3)).tolist()
        system = System(parts, installed, required, hot, warm, rng.uniform(0.1, 0.9))
        stock = tuple(rng.integers(0, 4, len(parts)).tolist())
        if any(stock) and count_states(system, stock) in (LARGE if large else SMALL):
            break
    odds = spread(*(a / (1 - a) for a in AVAILABILITY_RANGE))

    def miss(log_scale: float) -> float:
        result = evaluate(system.scaled(math.exp(log_scale)), stock, "approximate")
        return math.log(result.availability / result.unavailability / odds)

    return system.scaled(math.exp(brentq(miss, -15, 10, xtol=1e-6))), stock


def random_fleet(seed: int, number: int) -> tuple[System, Stock]:
    """Fleet ``number`` of the family with this seed, down often enough to be simulated.

    It has 10 to 150 components, of which 5% to 30% stand by, and 3 to 50 part types. The standbys
    are hot, warm, cold and mixed in turn. Failure rates spread over a factor of 10, lead times
    over 12 and replacement times over 100. Each shelf lies within about a standard deviation of
    its mean pipeline. All rates are then scaled so that the paper's approximation gives an
    unavailability drawn from FLEET_DOWNTIME.
    """
    rng = np.random.default_rng([seed, number, 1])
    spread = partial(_log_uniform, rng)
    installed = round(spread(10, 150) if number % 3 else 150 * rng.uniform(0.4, 1))
    count, standbys = round(spread(3, 50)), max(1, round(installed * rng.uniform(0.05, 0.3)))
    rates = np.array([spread(1, 10) for _ in range(count)])
    rates *= spread(1, 10) / rates.sum()
    parts = [
        Part(f"P{i + 1}", rate, spread(2e-4, 0.02), spread(0.04, 0.5), round(spread(10, 30_000)))
        for i, rate in enumerate(rates.tolist())
    ]
    hot, warm = [(standbys, 0), (0, standbys), (0, 0), (standbys // 2, standbys // 4)][number % 4]
    system = System(parts, installed, installed - standbys, hot, warm, rng.uniform(0.2, 0.8))
    depth, wanted = rng.uniform(-0.5, 0.5, count) + rng.uniform(-0.5, 1), spread(*FLEET_DOWNTIME)

    def scaled(log_scale: float) -> System:
        return system.scaled(math.exp(log_scale))

    def miss(log_scale: float, stock: Stock | None = None) -> float:
        trial = scaled(log_scale)
        cuts = part_cuts(trial, stock or shelves(trial)).values()
        loads = np.array(trial.loads)
        total = power_series.product(np.array([cut.solve(loads).log_factor for cut in cuts]))
        failed = power_series.probabilities(total + power_series.log_load_product(loads))
        return math.log(max(failed[standbys + 1 :].sum(), 1e-300) / wanted)

    def shelves(trial: System) -> Stock:
        means = trial.loads[0] * np.array([p.failure_rate * p.lead_time for p in trial.parts])
        return tuple(np.maximum(np.round(means + depth * np.sqrt(means)), 0).astype(int).tolist())

    stock = shelves(scaled(next((x for x in np.arange(-3, 1, 0.5) if miss(x) > 0), 1)))
    return scaled(brentq(miss, -6, 4, (stock,), xtol=1e-3)), stock


def random_plant(parts: int, installed: int = 6, required: int = 3, seed: int = 0) -> System:
    """A plant like the case study, with its failures spread over any number of part types."""
    spread = partial(_log_uniform, np.random.default_rng([seed, parts]))
    made = [
        Part(f"P{i + 1}", spread(1.6, 16) / parts, spread(1e-4, 0.02), spread(0.01, 0.3), price)
        for i in range(parts)
        for price in [round(spread(10, 30_000))]
    ]
    return System(made, installed, required, component_price=1_500_000)


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))
