"""What the product form misses in one group, measured on sub-plants that are also solved exactly.

A *bias* is the exact log-odds of being down less the product form's. The first sub-plant keeps the
part that brings most downtime. Each further one keeps another part beside it, or brings in the
other groups, and the change in the bias is a *step*. The first bias and the steps add up to the
correction. What that sum leaves out is measured too, and gives the error.
"""

import math
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from koon.arrays import Floats
from koon.errors import ConvergenceError, TooLargeError
from koon.markov.estimate import estimated_states
from koon.methods.decomposition.findings import log_odds, outages
from koon.methods.decomposition.overlap import shared_share
from koon.methods.decomposition.product_form import Group, ProductForm
from koon.methods.decomposition.subplants import SubPlant, alone, with_the_others
from koon.methods.listed_chain import solve_exactly
from koon.model.plant import Model
from koon.model.system import Stock

SUBPLANT_STATES = 8_000  # about 30 ms; with several groups, each gets fewer
STEPS = 5  # parts that are tried beside the first; with them a group takes about 0.1 s
IDLE_SHARE = 1e-6  # a part with a smaller share of the failures and of the downtime is left out


class Solved(NamedTuple):
    """A sub-plant, or a step from one to another."""

    bias: float
    fast: float  # the product form's log-odds
    correlation: float  # of the group's outages with the others', that the method misses
    standbys: int

    def less(self, other: "Solved") -> "Solved":
        return self._replace(bias=self.bias - other.bias, fast=self.fast - other.fast)


class Study:
    """The sub-plants of one group. ``shares`` are its parts' shares of its downtime."""

    def __init__(self, form: ProductForm, group: Group, shares: Floats) -> None:
        self.form, self.group = form, group
        self.states = SUBPLANT_STATES / math.sqrt(len(form.groups))
        self.weights = shares + group.demand / group.demand.sum()
        # Waiting and fitting hang together most where a shelf is now stocked and now empty.
        swings = group.demand * group.short * (1 - group.short)
        promise = shares + swings / (swings.sum() or 1)
        promise[shares.argmax()] = math.inf
        order = np.argsort(-promise, kind="stable").tolist()
        self.parts = [i for i in order if self.weights[i] > IDLE_SHARE]

    def keeping(self, *kept: int) -> SubPlant:
        return alone(self.form, self.group, kept, [i for i in self.parts if i not in kept])

    def correction(self, fast: float, neighbour: Group | None) -> tuple[float, float, float]:
        """What to add to the product form's log-odds ``fast``, and how far that may be off.

        Last comes the correlation with the other groups, which take ``neighbour``'s shape.
        """
        first, tried, untried = self.parts[0], self.parts[1 : STEPS + 1], self.parts[STEPS + 1 :]
        (base,) = self._in_one_shape(self.keeping(first))
        steps = {i: self._step(self.keeping(first, i), self.keeping(first)) for i in tried}
        joint, remainder = self._interaction(steps) if len(tried) > 1 else (base.less(base), 0)
        shared = self._steps_to_others(neighbour) if neighbour else []
        remainder += sum(abs(step.bias) for step in shared)
        if untried:  # their steps are missing, and are as large for their weight as the others
            size = self.weights[untried].sum() / self.weights[tried].sum()
            remainder += size * sum(abs(step.bias) for step in steps.values())
        biases, fasts, _, standbys = np.array([base, *steps.values(), *shared]).T
        # A bias carries over only as far as the sub-plants are like the group.
        lost = 1 - (standbys.min() + 1) / (self.group.system.standbys + 1)
        remainder += min(abs(fast - fasts.sum() - joint.fast) + lost, 1) * np.abs(biases).sum()
        correlation = max((abs(step.correlation) for step in shared), default=0)
        # One interaction is a poor sample of them all, so half of it is believed.
        return biases.sum() + joint.bias / 2, remainder, correlation

    def _interaction(self, steps: dict[int, Solved]) -> tuple[Solved, float]:
        """What two parts add when they are kept together, and the size of what all pairs may add.

        A step changes with the parts beside it, and most with those that merging distorts most.
        The steps outside the pair count whole, but they partly cancel.
        """
        one = max(steps, key=lambda i: abs(steps[i].bias))
        distortions = {i: abs(step.fast) for i, step in steps.items() if i != one}
        other = max(distortions, key=lambda i: distortions[i])
        plants = (self.keeping(self.parts[0], *kept) for kept in ((one, other), [one], [other], []))
        both, a, b, neither = self._in_one_shape(*plants)
        joint = both.less(a).less(b.less(neither))
        partners = sum(distortions.values()) / distortions[other] if distortions[other] else 1
        unpaired = math.hypot(*(steps[i].bias for i in distortions if i != other))
        return joint, partners * abs(joint.bias) + unpaired

    def _steps_to_others(self, neighbour: Group) -> list[Solved]:
        """One for the two shared shelves that matter most, and one for shared crews."""
        form, group, steps = self.form, self.group, []
        theirs = {item for other in form.groups if other is not group for item in other.items}
        if shared := [i for i in self.parts if group.items[i] in theirs][:2]:
            small = self.keeping(*shared)
            steps.append(self._step(with_the_others(form, group, small, neighbour), small))
        if form.model.crews:
            apart = with_the_others(form, group, self.keeping(self.parts[0]), neighbour)
            plant, together = self._largest_solved(apart._replace(shared_crews=form.model.crews))
            steps.append(together.less(_solved(*plant._replace(shared_crews=None).built())))
        return steps

    def _step(self, larger: SubPlant, smaller: SubPlant) -> Solved:
        after, before = self._in_one_shape(larger, smaller)
        return after.less(before)

    def _in_one_shape(self, largest: SubPlant, *smaller: SubPlant) -> list[Solved]:
        plant, solved = self._largest_solved(largest)
        return [solved, *(_solved(*other.shaped(plant.own).built()) for other in smaller)]

    def _largest_solved(self, plant: SubPlant) -> tuple[SubPlant, Solved]:
        for smaller in plant.ever_smaller():
            if estimated_states(*smaller.built()) <= self.states:
                with suppress(ConvergenceError, TooLargeError):
                    return smaller, _solved(*smaller.built())
        return smaller, _solved(*smaller.built())


@lru_cache(maxsize=256)
def _solved(model: Model, stock: Stock) -> Solved:
    # The estimate of the states is nearly a lower limit, so the chain gets more room.
    exact, form = solve_exactly(model, stock, 4 * SUBPLANT_STATES), ProductForm(model, stock)
    (own, *others), group = exact.groups.values() or [exact], form.groups[0]
    fast = log_odds(group, outages(form, group)[0])
    correlation = 0.0
    if others and (by_chance := own.unavailability * others[0].unavailability):
        summed = own.unavailability + others[0].unavailability
        together = summed * (1 - shared_share(form)) - exact.unavailability
        correlation = (together - by_chance) / math.sqrt(by_chance)
    bias = log_odds(group, np.array(own.failed)) - fast
    return Solved(bias, fast, correlation, group.system.standbys)
