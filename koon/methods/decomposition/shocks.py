"""What one part's shocks add, from a chain of that part beside a count of all the other downs.

Entries whose chains have the same states are solved together.
"""

import math
from collections import defaultdict
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import sparse

from koon import power_series
from koon.arrays import Floats, Ints
from koon.limits import SMALLEST
from koon.markov import rule
from koon.markov.paper.single_part import ample_stock
from koon.markov.solvers.elimination import log_stationary
from koon.markov.solvers.stationary import FEW_STATES, stationary
from koon.methods.decomposition.starts import risks_of
from koon.model.system import System

UNLIKELY_OUTCOME = 1e-9  # a less likely outcome of one event is left out, to keep chains small
MOST_FOLLOWED = 10  # components; the states grow with the cube, so more hold the others at a mean
SWEPT_ACCURACY = 1e-4  # far below the method's own error
SHOCKS_COVERED = 3  # a shelf that can meet this many, beside its other orders, never runs out


class Entries(NamedTuple):
    """Each entry's part, and what goes on beside it."""

    rate: Floats
    common_cause: Floats
    start_failure: Floats
    fitting: Floats
    lead_time: Floats
    other_rate: Floats  # of the other parts' failures
    other_factor: Floats  # [entry, n]: the log factor of all that is down through them
    elsewhere: Floats  # other groups' demand for this part

    def take(self, entries: Ints | list[int]) -> "Entries":
        return Entries(*(column[entries] for column in self))


class Shape(NamedTuple):
    """What fixes the states of a chain."""

    stock: int | None  # None for a shelf that never runs out
    followed: bool  # whether the other downs are counted
    held: int  # those of them that are taken to be down always


class States(NamedTuple):
    ready: Ints  # components that have their spare
    orders: Ints
    other: Ints
    down: Ints
    number: Ints  # [ready, orders, other]


Moves = tuple[Ints, Ints, Floats]  # sources, targets, and rates as [entry, move]


def victims(system: System, down: int) -> dict[int, float]:
    """The chance of each number of components that a shock fails."""
    full, warm, _ = rule.in_each_mode(system, down)
    return {
        n: p
        for n, p in rule.victims(full, warm, system.warm_factor).items()
        if p > UNLIKELY_OUTCOME
    }


def with_and_without(system: System, crews: float, entries: Entries, levels: Floats) -> Floats:
    """[entry, with | without, n]: P(n) with shocks, and with as many failures one by one."""
    size, loads = system.installed, np.array(system.loads)
    others = power_series.probabilities(entries.other_factor + power_series.log_load_product(loads))
    pipelines = (loads[0] * entries.rate + entries.elsewhere) * entries.lead_time
    delays = crews < math.inf or any(part.start_failure for part in system.parts)
    alike: dict[Shape, list[int]] = defaultdict(list)
    for e, (level, pipeline) in enumerate(zip(levels.tolist(), pipelines.tolist(), strict=True)):
        runs_out = pipeline and level < SHOCKS_COVERED * size + ample_stock(
            pipeline, UNLIKELY_OUTCOME
        )
        if runs_out or entries.fitting[e] or delays:  # otherwise a shock is over at once
            followed = size <= MOST_FOLLOWED and entries.other_rate[e] > 0 and others[e, 1:].any()
            mean = others[e] @ np.arange(size + 1) if size > MOST_FOLLOWED else 0
            stock = int(level) if runs_out else None
            alike[Shape(stock, bool(followed), min(round(mean), size - 1))].append(e)

    found = np.tile(np.eye(1, size + 1), (len(levels), 2, 1))
    for shape, members in alike.items():
        found[members] = _solve(system, crews, entries.take(members), shape)
        if size > MOST_FOLLOWED:  # the others' scatter comes back
            for e in members:
                found[e] = [_added(own, others[e]) for own in found[e]]
    return found


def _added(first: Floats, second: Floats) -> Floats:
    """The distribution of the sum of two counts, cut off at the most that either can be."""
    spread, most = np.convolve(first, second), len(first) - 1
    return np.append(spread[:most], spread[most:].sum())


def _solve(system: System, crews: float, entries: Entries, shape: Shape) -> Floats:
    """[entry, with | without, the number down beside those held]."""
    states = _states(system.installed, shape)
    entries = entries._replace(fitting=np.maximum(entries.fitting, SMALLEST))  # a finite rate
    stiffness = 1 + system.most_failures * (entries.lead_time + system.installed * entries.fitting)
    common = _other_moves(system, crews, entries, shape, states)
    counts = np.equal.outer(states.down - shape.held, np.arange(system.installed + 1))
    found = []
    for chain in (entries, entries._replace(common_cause=np.zeros(len(stiffness)))):
        moves = zip(*common, _failures(system, chain, shape, states), strict=True)
        source, target, rates = (np.concatenate(column, axis=-1) for column in moves)
        found.append(_stationary(len(counts), (source, target, rates), stiffness) @ counts)
    return np.stack(found, axis=1)


def _stationary(size: int, moves: Moves, stiffness: Floats) -> Floats:
    if size <= FEW_STATES:
        return power_series.probabilities(log_stationary(size, *moves))
    chains = (sparse.csr_array((rates, moves[:2]), shape=(size, size)) for rates in moves[2])
    return np.array(
        [stationary(*chain, SWEPT_ACCURACY) for chain in zip(chains, stiffness, strict=True)]
    )


@lru_cache(maxsize=500)
def _states(installed: int, shape: Shape) -> States:
    size = installed - shape.held
    most_orders = 0 if shape.stock is None else shape.stock + size
    extent = size + 1, most_orders + 1, size + 1 if shape.followed else 1
    ready, orders, other = np.indices(extent, np.intp).reshape(3, -1)
    down = ready + np.maximum(orders - (shape.stock or 0), 0) + other + shape.held
    kept = np.lexsort((orders, down))[: np.sum(down <= installed)]
    number = np.full(extent, -1, np.intp)
    number[ready[kept], orders[kept], other[kept]] = np.arange(len(kept))
    return States(ready[kept], orders[kept], other[kept], down[kept], number)


def _other_moves(
    system: System, crews: float, entries: Entries, shape: Shape, states: States
) -> list[Moves]:
    """All but the part's own failures."""
    ready, orders, other, down, number = states

    def move(rates: Floats, to_ready: Ints, to_orders: Ints, to_other: Ints) -> Moves:
        (at,) = np.nonzero(rates.any(axis=0))
        return at, number[to_ready[at], to_orders[at], to_other[at]], rates[:, at]

    moves = [move(np.minimum(ready, crews) / entries.fitting[:, None], ready - 1, orders, other)]
    if shape.stock is not None:
        deliveries = np.outer(1 / entries.lead_time, orders)
        taken = np.outer(entries.elsewhere, orders < shape.stock)
        moves.append(move(deliveries, ready + (orders > shape.stock), orders - 1, other))
        moves.append(move(taken, ready, orders + 1, other))
    if shape.followed:
        # The others come back at the rate that gives their count its own factor.
        returns = np.zeros(entries.other_factor.shape)
        returns[:, 1:] = np.exp(np.clip(-np.diff(entries.other_factor), -300, 300))
        rate = entries.other_rate[:, None]
        moves.append(move(rate * np.take(system.loads, down), ready, orders, other + 1))
        moves.append(move(rate * returns[:, other], ready, orders, other - 1))
    return moves


def _failures(system: System, entries: Entries, shape: Shape, states: States) -> Moves:
    """The part's failures, with the failed starts that follow them.

    A standby that fails to start through this very part finds the shelf that the shock has left.
    """
    risk, own = risks_of(system).sum(), entries.start_failure[:, None]
    others = np.maximum(risk - own, 0) if shape.followed else 0
    down, struck, of_shocks, of_singles, ours, theirs, started, ways = _events(system)
    chances = ways * own**ours * others**theirs * (1 - own - others) ** started
    chances[chances <= UNLIKELY_OUTCOME] = 0
    beta = entries.common_cause[:, None]
    rates = entries.rate[:, None] * (beta * of_shocks + (1 - beta) * of_singles) * chances
    source, event = np.nonzero(np.equal.outer(states.down, down) & rates.any(axis=0))
    count, orders = (struck + ours)[event], states.orders[source]
    spares, ordered = (count, 0) if shape.stock is None else (shape.stock - orders, count)
    ready, other = states.ready[source] + np.clip(spares, 0, count), states.other[source]
    return source, states.number[ready, orders + ordered, other + theirs[event]], rates[:, event]


@lru_cache(maxsize=100)
def _events(system: System) -> list[np.ndarray]:
    """Columns: n, the number failed, its weight as a shock and as one failure, and what follows.

    That is the failed starts through this part and through the others, the standbys that do start,
    and the number of orders in which all those can come.
    """
    rows, risk = [], risks_of(system).sum()
    for n, load in enumerate(system.loads[:-1]):
        cold, counts = max(system.cold - n, 0), {1: 0.0} | victims(system, n)
        for (count, chance), failed in product(counts.items(), range(cold + 1)):
            event, started = (
                (n, count, chance, load if count == 1 else 0),
                min(count, cold - failed),
            )
            ways = math.comb(failed + started - 1 if started == count else cold, failed)
            for ours in range(failed + 1) if ways * risk**failed > UNLIKELY_OUTCOME else ():
                orders = float(ways * math.comb(failed, ours))
                rows.append((*event, ours, failed - ours, started, orders))
    return [np.array(column) for column in zip(*rows, strict=True)]
