"""A plan's score: the log-odds of falling short, log((1 − A)/A).

A is availability or effectiveness. Lower is better, and it stays accurate as A nears 0 or 1. The
hazard −log A says the same, and adds up over groups in series.
"""

import math
from typing import Any

import numpy as np

from koon.power_series import log_of

SAME_SCORE = 1e-11  # one plan's score, multiplied out in another order, differs by less
PERFECT = math.log(1e-16)  # a smaller shortfall is lost in rounding, and is worth no money
LOWEST = math.log(1e-300)  # stands for no shortfall at all


def score_of(measure: float) -> float:
    return math.log1p(-measure) - math.log(measure) if measure < 1 else -math.inf


def measure_of(score: float) -> float:
    return math.exp(-np.logaddexp(0, score))


def shortfall_of(score: Any) -> Any:
    """1 − A."""
    return np.exp(-np.logaddexp(0, -score))


def score_of_shares(short: float, reached: float) -> float:
    return math.log(max(short, 1e-300)) - math.log(max(reached, 1e-300))


def hazard_of(score: Any) -> Any:
    return np.logaddexp(0, score)


def score_of_hazard(hazard: Any) -> Any:
    return hazard + log_of(-np.expm1(-np.maximum(hazard, 1e-300)))
