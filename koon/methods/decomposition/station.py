"""The factor of the components that have their spare, and are with the crews or queue for one.

A crew finishes one job before the next, so the mixture of long and short jobs matters. It is
replaced by a few kinds of job with the same first moments, and that queue is solved as a chain.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from koon import power_series
from koon.arrays import Floats, Ints
from koon.markov.solvers.elimination import log_stationary

JOB_KINDS = ((4, 2), (3, 2), (2, 2), (2, 1), (1, 1))  # of our own jobs and of others', best first
# The kinds are the best whose chain stays within these, which keep it to some milliseconds.
MOST_QUEUE_STEPS = 5e7  # of the elimination
MOST_QUEUE_STATES = 4_000
RARE_QUEUE = 1e-9  # the chance of the longest queue that is followed, for several groups together
SHORTEST_JOB = 1e-9  # of the mean job: one that takes no time must still queue
SHORTEST_KIND = 1e-6  # of the mean job; a time or a spread below this counts as none

Pair = tuple[int, int]  # a number for our own side, and one for the others
State = tuple[tuple[int, ...], Pair]  # the kinds in service, and the jobs in the queue


class Jobs(NamedTuple):
    """``arrivals[f]`` is the rate of new jobs while f are there; ``shares`` weigh the ``times``."""

    arrivals: Floats
    times: Floats
    shares: Floats

    @property
    def mean(self) -> float:
        return float(self.times @ self.shares / self.shares.sum())


def pooled(sources: Sequence[Jobs], crews: float) -> Jobs | None:
    """Several groups as one source of jobs, which dries up as they collect at the station."""
    times = np.concatenate([jobs.times for jobs in sources])
    shares = np.concatenate(
        [jobs.shares * (jobs.arrivals[0] / jobs.shares.sum()) for jobs in sources]
    )
    if not (offered := times @ shares):
        return None
    size = sum(len(jobs.arrivals) - 1 for jobs in sources)
    # The chance of one job more falls by about this ratio: with the crews' load, or with the jobs
    # that collect behind the longest ones.
    behind = shares.sum() * times[shares > 0].max()
    if (ratio := max(offered / crews, behind / (crews + behind))) < 1:
        size = min(size, math.ceil(crews + math.log(RARE_QUEUE) / math.log(ratio)))
    series = np.full((len(sources), size + 1), -np.inf)
    for row, jobs in zip(series, sources, strict=True):
        row[: len(jobs.arrivals)] = _uncrowded(jobs.arrivals, 1.0)[: size + 1]
    arrivals = np.exp(np.diff(power_series.product(series))) * np.arange(1, size + 1)
    return Jobs(np.append(arrivals, 0), times, shares)


def log_weights(own: Jobs, others: Jobs | None, crews: int) -> tuple[Floats, bool]:
    """The long-run weight of each number of our own jobs, and whether the mixture was followed."""
    own = own._replace(times=np.maximum(own.times, SHORTEST_JOB * (others or own).mean))
    sizes = len(own.arrivals) - 1, len(others.arrivals) - 1 if others else 0
    for own_kinds, other_kinds in JOB_KINDS:
        mixes = [_few_kinds(own, own_kinds), *([_few_kinds(others, other_kinds)] if others else [])]
        kinds = len(mixes[0][0]), len(mixes[1][0]) if others else 0
        width = math.comb(crews + sum(kinds) - 1, crews) * (min(sizes) + 1)
        states = width * (max(sizes) + 1)
        if states <= MOST_QUEUE_STATES and states * (2 * width) ** 2 <= MOST_QUEUE_STEPS:
            times, shares = (np.concatenate(column) for column in zip(*mixes, strict=True))
            arrivals = np.append(own.arrivals, others.arrivals if others else 0)
            return _solve(_queue(crews, kinds, sizes), arrivals, 1 / times, shares), own_kinds > 1
    return _time_shared(own, others, crews), False


def _few_kinds(jobs: Jobs, count: int) -> tuple[Floats, Floats]:
    """Gauss's rule: ``count`` times and shares with the same first 2·count − 1 moments."""
    times, weights = jobs.times / jobs.mean, np.sqrt(jobs.shares / jobs.shares.sum())
    basis, sizes = np.linalg.qr(np.vander(times - 1, count, increasing=True) * weights[:, None])
    # Each power adds a kind, until one adds no spread.
    spread = np.abs(sizes.diagonal())
    basis = basis[:, : 1 + np.cumprod(spread[1:] > SHORTEST_KIND * spread[:-1]).sum()]
    nodes, vectors = np.linalg.eigh(basis.T * times @ basis)
    return np.maximum(nodes, SHORTEST_KIND) * jobs.mean, vectors[0] ** 2


class Queue(NamedTuple):
    """A move's rate is its multiple × that of its clock × the share of the kind that starts."""

    own_jobs: Ints  # [state]
    source: Ints
    target: Ints
    multiple: Floats
    clock: Ints  # into the arrivals of both sides, and then the kinds' service rates
    started: Ints  # a kind, or -1


@lru_cache(maxsize=200)
def _queue(crews: int, kinds: Pair, sizes: Pair) -> Queue:
    """The chain's states and moves. A job draws its kind as it starts."""
    of_side = range(kinds[0]), range(kinds[0], sum(kinds)), [-1]
    states: list[State] = [((), (0, 0))]  # they are found in the order of their number of jobs
    number, moves, own_jobs = {states[0]: 0}, [], []
    for source, (serving, queue) in enumerate(states):
        ours = sum(kind < kinds[0] for kind in serving)
        there = queue[0] + ours, queue[1] + len(serving) - ours
        own_jobs.append(there[0])
        for (rest, after), side, multiple, clock in _events((serving, queue), there, crews, sizes):
            for kind in of_side[side]:
                state = (tuple(sorted((*rest, kind))) if kind >= 0 else rest, after)
                if number.setdefault(state, len(states)) == len(states):
                    states.append(state)
                moves.append((source, number[state], multiple, clock, kind))
    return Queue(np.array(own_jobs), *map(np.array, zip(*moves, strict=True)))


def _events(
    state: State, there: Pair, crews: int, sizes: Pair
) -> Iterator[tuple[State, int, float, int]]:
    """Each is (what is left, the side whose job then starts or −1, its multiple, its clock)."""
    serving, queue = state
    for side, clock in enumerate((there[0], sizes[0] + 1 + there[1])):
        if there[side] < sizes[side] and len(serving) < crews:
            yield state, side, 1, clock
        elif there[side] < sizes[side]:
            yield (serving, (queue[0] + 1 - side, queue[1] + side)), -1, 1, clock
    for kind in set(serving):
        at, count, clock = serving.index(kind), serving.count(kind), sum(sizes) + 2 + kind
        rest = serving[:at] + serving[at + 1 :]
        if not any(queue):
            yield (rest, queue), -1, count, clock
        for side in (side for side in (0, 1) if queue[side]):
            shorter = queue[0] - 1 + side, queue[1] - side
            yield (rest, shorter), side, count * queue[side] / sum(queue), clock


def _solve(queue: Queue, arrivals: Floats, services: Floats, shares: Floats) -> Floats:
    rates = queue.multiple * np.append(arrivals, services)[queue.clock]
    rates *= np.append(shares, 1)[queue.started]
    logs = log_stationary(len(queue.own_jobs), queue.source, queue.target, rates)
    result = np.full(queue.own_jobs.max() + 1, -np.inf)
    np.logaddexp.at(result, queue.own_jobs, logs)
    return result


def _uncrowded(rates: Floats, time: float) -> Floats:
    return power_series.poisson_series(time, len(rates)) + power_series.log_load_product(rates)


def _time_shared(own: Jobs, others: Jobs | None, crews: int) -> Floats:
    """As if crews shared their time among all jobs. With very many crews that is nearly so."""
    ours = _uncrowded(own.arrivals, own.mean)
    theirs = _uncrowded(others.arrivals, others.mean) if others else np.zeros(1)
    total = np.arange(len(ours))[:, None] + np.arange(len(theirs))
    queued = np.maximum(total - crews, 0)
    crowding = gammaln(total + 1) - gammaln(total - queued + 1) - queued * math.log(crews)
    return ours + np.logaddexp.reduce(crowding + theirs, axis=1)
