"""What one part's shocks add, from a chain of that part beside a count of all the other downs."""

import math
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from koon.arrays import Floats, Ints
from koon.markov.paper.single_part import ample_stock
from koon.markov.solvers.stationary import stationary
from koon.model.system import Part, System

Moves = tuple[Ints, Ints, Floats]  # sources, targets and rates

MOST_FOLLOWED = 10  # with more components, the other downs are held at their mean


class Background(NamedTuple):
    """The other parts: their failure rate, their factor, and other groups' demand for this one."""

    rate: float
    log_factor: Floats
    elsewhere: float
    crews: float


def victims(system: System, down: int) -> dict[int, float]:
    """The chance of each number of components that a shock fails."""
    working = system.installed - down
    full = min(working, system.required + system.hot)
    warm, share = min(working - full, system.warm), system.warm_factor
    chances = (math.comb(warm, j) * share**j * (1 - share) ** (warm - j) for j in range(warm + 1))
    return {full + hit: chance for hit, chance in enumerate(chances) if chance > 1e-9 and working}


def with_and_without(system: System, part: Part, stock: float, rest: Background) -> Floats:
    """P(n) with this part's shocks, and with as many failures that come one by one."""
    size, loads = system.installed, np.array(system.loads)
    pipeline = (loads[0] * part.component_rate + rest.elsewhere) * part.lead_time
    tracked = pipeline > 0 and stock < 3 * size + ample_stock(pipeline, 1e-9)
    delays = rest.crews < math.inf or any(p.start_failure for p in system.parts)
    if not (tracked or part.replacement_time or delays):
        return np.eye(1, size + 1).repeat(2, axis=0)  # a shock is over at once
    fixed, weights = 0, np.ones(1)
    if size > MOST_FOLLOWED:
        logs = rest.log_factor + np.append(0, np.cumsum(np.log(loads[:-1])))
        weights = np.exp(logs - logs.max())
        fixed = min(round(weights @ np.arange(size + 1) / weights.sum()), size - 1)
    followed = size <= MOST_FOLLOWED and rest.rate > 0 and rest.log_factor[1] > -np.inf
    level = int(stock) if tracked else 0
    number, ready, orders, other = _states(size - fixed, level, tracked, followed)
    down = ready + np.maximum(orders - level, 0) + other + fixed
    fitting = max(part.replacement_time, 1e-7 * (part.lead_time or 1 / part.component_rate))
    moves = []

    def move(rate: np.ndarray, to_ready: Ints, to_orders: Ints, to_other: Ints) -> Moves:
        (at,) = np.nonzero(rate)
        return at, number[to_ready[at], to_orders[at], to_other[at]], rate[at]

    def failure(rate: Floats, count: int, duds: int) -> Moves:
        spares = np.minimum(count, np.maximum(level - orders, 0)) if tracked else count
        return move(rate, ready + spares, orders + count * tracked, other + duds)

    moves.append(move(np.minimum(ready, rest.crews) / fitting, ready - 1, orders, other))
    if tracked:
        moves.append(move(orders / part.lead_time, ready + (orders > level), orders - 1, other))
        moves.append(move(rest.elsewhere * (orders < level), ready, orders + 1, other))
    if followed:
        stay = np.append(np.inf, np.exp(np.clip(np.diff(rest.log_factor), -300, 300)))
        moves.append(move(loads[down] * rest.rate, ready, orders, other + 1))
        moves.append(move(rest.rate / stay[other], ready, orders, other - 1))
    # A standby that fails to start through this very part finds the shelf that the shock has left.
    risks = part.start_failure, sum(p.start_failure for p in system.parts if p != part) * followed

    def failures(share_of_shocks: float) -> list[Moves]:
        by_level: dict[tuple[int, int], Floats] = defaultdict(lambda: np.zeros(size + 1))
        for n in range(fixed, size):
            counts = {count: share_of_shocks * p for count, p in victims(system, n).items()}
            counts[1] = counts.get(1, 0) + (1 - share_of_shocks) * loads[n]
            for count, rate in counts.items():
                duds = _duds(max(system.cold - n, 0), count, *risks) if rate else {}
                for (ours, others), share in duds.items():
                    by_level[count + ours, others][n] += part.component_rate * rate * share
        return [failure(rates[down], *counts) for counts, rates in by_level.items()]

    results = []
    for own in (failures(part.common_cause), failures(0)):
        source, target, speed = map(np.concatenate, zip(*moves, *own, strict=True))
        rates = sparse.csr_array((speed, (source, target)), shape=(len(down), len(down)))
        stiffness = 1 + system.most_failures * (part.lead_time + size * fitting)
        chances = np.bincount(down - fixed, stationary(rates, stiffness, 1e-4))
        spread = np.convolve(chances, weights / weights.sum())  # the others' scatter comes back
        results.append(np.bincount(np.minimum(np.arange(len(spread)), size), spread, size + 1))
    return np.array(results)


@lru_cache(maxsize=500)
def _states(size: int, level: int, tracked: bool, followed: bool) -> tuple[Ints, Ints, Ints, Ints]:
    shape = size + 1, (level + size) * tracked + 1, size * followed + 1
    ready, orders, other = np.indices(shape).reshape(3, -1)
    down = ready + np.maximum(orders - level, 0) + other
    kept = np.lexsort((orders, down))[: np.sum(down <= size)]
    number = np.full(shape, -1)
    number[ready[kept], orders[kept], other[kept]] = np.arange(len(kept))
    return number, ready[kept], orders[kept], other[kept]


@lru_cache(maxsize=2000)
def _duds(cold: int, vacancies: int, own: float, others: float) -> dict[tuple[int, int], float]:
    """The chance that so many cold standbys fail to start through our part, and through others."""
    chances, risk = {}, own + others
    for duds in range(cold + 1 if risk else 1):
        started = min(vacancies, cold - duds)
        ways = (
            math.comb(duds + started - 1, duds) if started == vacancies else math.comb(cold, duds)
        )
        for ours in range(duds + 1) if ways * risk**duds > 1e-9 else ():
            split = math.comb(duds, ours) * own**ours * others ** (duds - ours)
            chances[ours, duds - ours] = ways * split * (1 - risk) ** started
    return {duds: chance for duds, chance in chances.items() if chance > 1e-9}
