"""The factor of the components that have their spare, and are with the crews or queue for one.

A crew finishes one job before the next, so the mixture of long and short jobs matters. It is
replaced by a few kinds of job with the same first moments, and that queue is solved as a chain.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from koon import power_series
from koon.arrays import Floats, Ints
from koon.markov.solvers.elimination import log_stationary

KINDS = ((4, 2), (3, 2), (2, 2), (2, 1), (1, 1))  # of our own jobs and of others', best first
MOST_STEPS = 1e8  # of the elimination
MOST_STATES = 4_000


class Jobs(NamedTuple):
    """``arrivals[f]`` is the rate of new jobs while f are there; ``shares`` weigh the ``times``."""

    arrivals: Floats
    times: Floats
    shares: Floats

    @property
    def mean(self) -> float:
        return float(self.times @ self.shares / self.shares.sum())


def log_weights(own: Jobs, others: Jobs | None, crews: int) -> tuple[Floats, bool]:
    """The long-run weight of each number of our own jobs, and whether the mixture was followed."""
    sizes = len(own.arrivals) - 1, len(others.arrivals) - 1 if others else 0
    for own_kinds, other_kinds in KINDS:
        mixes = [_few_kinds(own, own_kinds), *([_few_kinds(others, other_kinds)] if others else [])]
        kinds = len(mixes[0][0]), len(mixes[1][0]) if others else 0
        width = math.comb(crews + sum(kinds) - 1, crews) * (min(sizes) + 1)
        states = width * (max(sizes) + 1)
        if states <= MOST_STATES and states * (2 * width) ** 2 <= MOST_STEPS:
            times, shares = (np.concatenate(column) for column in zip(*mixes, strict=True))
            arrivals = np.append(own.arrivals, others.arrivals if others else 0)
            return _solve(_queue(crews, kinds, sizes), arrivals, 1 / times, shares), sum(kinds) > 2
    return _time_shared(own, others, crews), False


def _few_kinds(jobs: Jobs, count: int) -> tuple[Floats, Floats]:
    """Gauss's rule: ``count`` times and shares with the same first 2·count − 1 moments."""
    times, vector = jobs.times / jobs.mean, np.sqrt(jobs.shares / jobs.shares.sum())
    basis = [vector]
    while len(basis) < count:
        following = times * basis[-1]
        for _ in range(2):
            following -= np.array(basis).T @ (np.array(basis) @ following)
        if (length := np.linalg.norm(following)) < 1e-6:
            break
        basis.append(following / length)
    nodes, vectors = np.linalg.eigh(np.array(basis) * times @ np.array(basis).T)
    return np.maximum(nodes, 1e-6) * jobs.mean, vectors[0] ** 2


class Queue(NamedTuple):
    """A move's rate is its multiple × that of its clock × the share of the kind that starts."""

    own_jobs: Ints  # [state]
    source: Ints
    target: Ints
    multiple: Floats
    clock: Ints  # into the arrivals of both sides, and then the kinds' service rates
    started: Ints  # a kind, or -1


@lru_cache(maxsize=200)
def _queue(crews: int, kinds: tuple[int, int], sizes: tuple[int, int]) -> Queue:
    """A state is (the kinds in service, our jobs queueing, others'). A start draws a kind."""
    of_side = range(kinds[0]), range(kinds[0], sum(kinds))
    states: list[tuple[tuple[int, ...], tuple[int, int]]] = [((), (0, 0))]
    number, moves, own_jobs = {states[0]: 0}, [], []
    for source, (serving, queue) in enumerate(states):
        there = [queue[side] + sum(kind in of_side[side] for kind in serving) for side in (0, 1)]
        own_jobs.append(there[0])
        options = []  # (still in service, queue, the side whose job starts, count, clock)
        for side in (0, 1):
            if there[side] < sizes[side]:
                free, clock = len(serving) < crews, there[side] + side * (sizes[0] + 1)
                longer = (queue[0] + 1 - side, queue[1] + side)
                options.append(
                    (serving, queue if free else longer, side if free else -1, 1.0, clock)
                )
        for kind in set(serving):
            at, count, clock = serving.index(kind), serving.count(kind), sum(sizes) + 2 + kind
            rest = serving[:at] + serving[at + 1 :]
            options += [(rest, queue, -1, float(count), clock)] * (not any(queue))
            for side in (side for side in (0, 1) if queue[side]):
                shorter = (queue[0] - 1 + side, queue[1] - side)
                options.append((rest, shorter, side, count * queue[side] / sum(queue), clock))
        for rest, after, side, share, clock in options:
            for kind in of_side[side] if side >= 0 else [-1]:
                state = (tuple(sorted((*rest, kind))) if kind >= 0 else rest, after)
                if number.setdefault(state, len(states)) == len(states):
                    states.append(state)
                moves.append((source, number[state], share, clock, kind))
    order = np.argsort([len(serving) + sum(queue) for serving, queue in states], kind="stable")
    place, table = np.argsort(order), np.array(moves)
    source_of, target, clocks, started = table[:, [0, 1, 3, 4]].astype(np.int64).T
    own = np.array(own_jobs)[order]
    return Queue(own, place[source_of], place[target], table[:, 2], clocks, started)


def _solve(queue: Queue, arrivals: Floats, services: Floats, shares: Floats) -> Floats:
    rates = queue.multiple * np.append(arrivals, services)[queue.clock]
    rates *= np.append(shares, 1)[queue.started]
    logs = log_stationary(len(queue.own_jobs), queue.source, queue.target, rates)
    result = np.full(queue.own_jobs.max() + 1, -np.inf)
    np.logaddexp.at(result, queue.own_jobs, logs)
    return result


def _time_shared(own: Jobs, others: Jobs | None, crews: int) -> Floats:
    """As if crews shared their time among all jobs. With very many crews that is nearly so."""

    def uncrowded(jobs: Jobs) -> Floats:
        poisson = power_series.poisson_series(jobs.mean, len(jobs.arrivals))
        return poisson + power_series.log_load_product(jobs.arrivals)

    ours, theirs = uncrowded(own), uncrowded(others) if others else np.zeros(1)
    total = np.arange(len(ours))[:, None] + np.arange(len(theirs))
    queued = np.maximum(total - crews, 0)
    crowding = gammaln(total + 1) - gammaln(total - queued + 1) - queued * math.log(crews)
    return ours + np.logaddexp.reduce(crowding + theirs, axis=1)
