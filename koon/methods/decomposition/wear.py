"""How wear changes the demand for a part: its regularity, and with shocks its rate."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from koon.arrays import Floats
from koon.model.distribution import Distribution
from koon.model.features import Feature
from koon.model.system import Part, System

# Both were fitted to simulations of the random plants with seed 1.
FRESH_SHARE = 0.5  # of the effect of a new part, that is felt in a standby that has just started
RUNNING_POWER = 0.3  # a renewed copy may rest as a cold standby, which blunts its regularity
# These are limits, and were not fitted.
LONGEST_PIPELINE = 30.0  # the peakedness has reached its limit here, and rounding has not
MOST_REPAIRS = 4  # that race to end a spell with n down
LEAST_FRESH_RATE = 0.05  # of the usual rate, however new the standbys' parts are
AGES = np.exp(np.linspace(-25, 12, 1500))  # in mean lives


@lru_cache(maxsize=20_000)
def outlives(life: Distribution, rate: float) -> float:
    """The chance that a life of mean 1 outlasts an exponential time with this rate: 1 − φ(rate)."""
    _, scale, shape = life.sampler(1.0)
    if life.family == "deterministic":
        return -math.expm1(-rate)
    if life.family == "gamma":
        return -math.expm1(-shape * math.log1p(rate * scale))
    logs = np.log(AGES / scale) / shape
    alive = (
        np.exp(-np.exp(np.minimum(logs, 9))) if life.family == "weibull" else special.ndtr(-logs)
    )
    step = math.log(AGES[1] / AGES[0])
    if rate < 1:  # the mean life is known to be 1, which keeps a small rate accurate
        return rate * (1 + float(np.expm1(-rate * AGES) * AGES @ alive) * step)
    return 1 - rate * float(np.exp(-rate * AGES) * AGES @ (1 - alive)) * step


def peakedness(part: Part, time: float) -> float:
    """The variance over the mean of the orders under way, if they take this long (Takács)."""
    rate = part.failure_rate * (1 - part.common_cause)
    if part.lifetime is None or not rate * time:
        return 1.0
    pipeline = min(rate * time, LONGEST_PIPELINE)
    own = 1 / outlives(part.lifetime, 1 / pipeline) - pipeline
    return 1 + (own - 1) * (1 - part.common_cause)


def of_demand(system: System) -> Floats:
    """The peakedness of each part's demand on its shelf."""
    running = (1 - system.cold / system.installed) ** RUNNING_POWER
    return 1 + running * np.array([peakedness(p, p.lead_time) - 1 for p in system.parts])


def own_rate(part: Part) -> float:
    """The rate of the failures that are not shocks. A shock renews a copy before it wears out."""
    rate, shocks = (
        part.failure_rate * (1 - part.common_cause),
        part.failure_rate * part.common_cause,
    )
    if part.lifetime is not None and rate and shocks:
        rate = max(shocks / outlives(part.lifetime, shocks / rate) - shocks, 0.0)
    return rate * part.quantity


def of_fresh_standbys(system: System, rates: Floats, stays: Floats, squares: Floats) -> Floats:
    """What to add to log P(n), because a cold standby starts with its last failed part still new.

    ``stays`` and ``squares`` are the mean and the mean square of each part's time down.
    """
    effect = np.zeros(system.installed + 1)
    if not (system.cold and Feature.WEAR in system.features and rates @ stays):
        return effect
    left = float((rates @ squares) / (rates @ stays)) / 2  # of a repair that is under way
    for n, load in enumerate(system.loads[1:-1], 1):
        time = left / min(n, MOST_REPAIRS)
        excess = np.average([peakedness(part, time) - 1 for part in system.parts], weights=rates)
        fresh = min(n, system.cold, system.required + system.hot) * min(system.cold / n, 1)
        change = FRESH_SHARE * fresh / max(load, 1) * excess / (rates.sum() * time)
        effect[n + 1] = effect[n] + math.log(max(1 + change, LEAST_FRESH_RATE))
    return effect
