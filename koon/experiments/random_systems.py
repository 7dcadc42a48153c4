"""Seeded random systems for tests of accuracy and speed."""

import math
from functools import partial

import numpy as np
from scipy.optimize import brentq

from koon.methods.chain.size import count_states
from koon.methods.evaluate import evaluate
from koon.model.system import Part, Stock, System

MAX_STATES = 60_000
AVAILABILITY_RANGE = (0.3, 0.99999)


def random_system(seed: int, number: int) -> tuple[System, Stock]:
    """System ``number`` of the family with this seed, small enough to solve exactly.

    It has 3 to 6 part types, 2 to 6 components, any k, any mix of standby modes and 0 to 3
    spares of each part. Failure rates spread over a factor of 10, lead times over 30 and
    replacement times over 300. All rates are then scaled so that the paper's approximation gives
    an availability drawn uniformly in log-odds from AVAILABILITY_RANGE.
    """
    rng = np.random.default_rng([seed, number])
    spread = partial(_log_uniform, rng)
    parts = [
        Part(f"P{i + 1}", spread(0.2, 2), spread(1e-4, 0.03), spread(0.01, 0.3), spread(10, 1e4))
        for i in range(rng.integers(3, 7))
    ]
    while True:
        installed = int(rng.integers(2, 7))
        required = int(rng.integers(1, installed + 1))
        hot, warm, _ = rng.multinomial(installed - required, rng.dirichlet([0.5] * 3)).tolist()
        system = System(parts, installed, required, hot, warm, rng.uniform(0.1, 0.9))
        stock = tuple(rng.integers(0, 4, len(parts)).tolist())
        if any(stock) and count_states(system, stock) <= MAX_STATES:
            break
    odds = spread(*(a / (1 - a) for a in AVAILABILITY_RANGE))

    def miss(log_scale: float) -> float:
        result = evaluate(system.scaled(math.exp(log_scale)), stock, "approximate")
        return math.log(result.availability / result.unavailability / odds)

    return system.scaled(math.exp(brentq(miss, -15, 10, xtol=1e-6))), stock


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
