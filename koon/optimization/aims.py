"""What makes one plan better than another. Costs and scores may be whole arrays."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from koon.optimization.scores import (
    LOWEST,
    PERFECT,
    SAME_SCORE,
    score_of,
    score_of_shares,
    shortfall_of,
)
from koon.power_series import log_of
from koon.text import NO_ERROR

SAME_COST = 1e-12  # costs within this fraction of each other are equal


class Objective(NamedTuple):
    """Lower is better, field by field. A plan with a ``violation`` is not allowed."""

    violation: Any
    value: Any
    tie_break: Any


class Aim(ABC):
    """``limit`` and ``affordable`` both trace the edge of the plans that beat an incumbent."""

    most_money: float = math.inf
    most_score: float = math.inf

    @property
    def goal(self) -> float:
        """No spare is worth buying at a lower score than this."""
        return self.most_score if self.most_score < math.inf else PERFECT

    def choose(self, costs: Any, scores: Any) -> int:
        """The place of the best."""
        return int(np.lexsort(self.objective(costs, scores)[::-1])[0])

    @abstractmethod
    def objective(self, cost: Any, score: Any) -> Objective: ...

    @abstractmethod
    def limit(self, incumbent: Objective, cost: Any) -> Any:
        """The worst score with which a plan of this cost is better."""

    @abstractmethod
    def affordable(self, incumbent: Objective, score: Any) -> Any:
        """The most that a plan with this score can cost, and be better."""

    def judged(self, short: float, reached: float, error: float) -> float:
        """The score of a result that has this relative error in its shortfall."""
        return score_of_shares(short, reached)

    def tolerable(self, score: float) -> float:
        """The worst score that serves the aim as well as this one."""
        return max(score + SAME_SCORE, self.goal)

    def focus(self, score: float) -> float:
        """The score near which the best plan lies, if the best so far has this one."""
        return score


@dataclass(frozen=True)
class Target(Aim):
    """The least money that reaches ``least``, in spite of the judge's error."""

    least: float

    @cached_property
    def most_score(self) -> float:  # type: ignore[override]
        return max(score_of(self.least), LOWEST)

    def objective(self, cost: Any, score: Any) -> Objective:
        missed = np.maximum(score - self.goal, 0)
        return Objective(missed, _rounded(cost), score)

    def limit(self, incumbent: Objective, cost: Any) -> Any:
        if incumbent.violation:
            return self.goal + np.zeros(np.shape(cost))
        at_same_cost = np.where(_rounded(cost) == incumbent.value, incumbent.tie_break, -np.inf)
        return np.where(_rounded(cost) < incumbent.value, self.goal, at_same_cost - SAME_SCORE)

    def affordable(self, incumbent: Objective, score: Any) -> Any:
        most = math.inf if incumbent.violation else incumbent.value * (1 - SAME_COST) - 1e-300
        return np.where(score <= self.goal, most, -np.inf)

    def judged(self, short: float, reached: float, error: float) -> float:
        score = score_of_shares(short, reached)
        if error > NO_ERROR:
            return score + math.log1p(error)
        return min(score, self.goal) if self.least <= reached < 1 else score

    def tolerable(self, score: float) -> float:
        return self.goal

    def focus(self, score: float) -> float:
        return self.goal


@dataclass(frozen=True)
class Budget(Aim):
    """The best score for this money."""

    most_money: float = field()

    def objective(self, cost: Any, score: Any) -> Objective:
        over = np.maximum(cost - self.most_money * (1 + SAME_COST), 0)
        # Money breaks a tie between scores that differ only by rounding.
        thrift = SAME_SCORE * np.minimum(cost, self.most_money) / (self.most_money or 1)
        return Objective(over, np.maximum(score, PERFECT) + thrift, cost)

    def limit(self, incumbent: Objective, cost: Any) -> Any:
        if incumbent.value <= PERFECT + SAME_SCORE:
            return np.where(cost < incumbent.tie_break, PERFECT, -np.inf)
        within = cost <= self.most_money * (1 + SAME_COST)
        return np.where(within, incumbent.value - 2 * SAME_SCORE, -np.inf)

    def affordable(self, incumbent: Objective, score: Any) -> Any:
        if incumbent.value <= PERFECT + SAME_SCORE:
            return np.where(score <= PERFECT, incumbent.tie_break * (1 - SAME_COST), -np.inf)
        better = score < incumbent.value - 2 * SAME_SCORE
        return np.where(better, self.most_money * (1 + SAME_COST), -np.inf)


@dataclass(frozen=True)
class RunningCost(Aim):
    """The least sum of the money and ``worth`` times the unavailability."""

    worth: float

    def objective(self, cost: Any, score: Any) -> Objective:
        return Objective(np.zeros(np.shape(cost)), cost + self.worth * shortfall_of(score), cost)

    def limit(self, incumbent: Objective, cost: Any) -> Any:
        left = incumbent.value * (1 - SAME_COST) - cost
        down = np.clip(left, 0, self.worth) / self.worth if self.worth else 1.0 * (left > 0)
        return log_of(down) - log_of(1 - down)

    def affordable(self, incumbent: Objective, score: Any) -> Any:
        return incumbent.value * (1 - SAME_COST) - self.worth * shortfall_of(score)


def _rounded(cost: Any) -> Any:
    """To about twelve digits, so that the order of a sum does not decide between plans."""
    mantissa, exponent = np.frexp(cost)
    return np.ldexp(np.rint(mantissa * 2.0**41), exponent - 41)
