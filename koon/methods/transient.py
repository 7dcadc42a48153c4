"""Measures over time, for a system that starts all new with its shelves full."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from koon import power_series
from koon.arrays import Floats
from koon.errors import ConvergenceError, TooLargeError
from koon.limits import MAX_TRANSIENT_STATES
from koon.markov.exploration import explore
from koon.markov.paper.generator import SparseChain, sparse_chain
from koon.markov.paper.likely_states import OwnStates, likely_chain
from koon.markov.paper.stationary import ACCURACY, MAX_ELIMINATED_STATES, tolerance_for
from koon.markov.size import count_states
from koon.markov.solvers.elimination import eliminate
from koon.markov.solvers.exponential import probability_at
from koon.markov.solvers.iteration import iterate
from koon.markov.solvers.sparse_sweep import SparseSweep
from koon.methods.block_chain import chains_within_limit
from koon.methods.listed_chain import stiffness
from koon.methods.refined.solve import part_cuts
from koon.methods.transient_product import approximate_point_availability
from koon.model import checks
from koon.model.system import Stock, StockLike, System, papers_model, stock_levels

MANY_STATES = 1_000_000
MOST_LEFT_OUT = 1e-5  # a cautious measure: the error is about a tenth of it


def point_availability(
    system: System, stock: StockLike, times: Sequence[float], method: str = "exact"
) -> tuple[float, ...]:
    """The probability that the system is up at each of the times.

    Args:
        system: The system.
        stock: The base stock, as for ``evaluate``.
        times: Since the start.
        method: "exact" is right to about 1e-8. In a chain of millions of states it follows only
            the likely ones, and is right to about 1e-6. "approximate" takes plants of any size;
            the manual's page of benchmarks gives its accuracy.

    >>> from koon import Part
    >>> unit = System([Part("unit", 1.0, replacement_time=0.25, lead_time=0)], 1, 1)
    >>> [round(a, 4) for a in point_availability(unit, [0], times=[0, 0.2, 100])]
    [1.0, 0.8736, 0.8]
    """
    if checks.one_of("method", method, ("exact", "approximate")) == "exact":
        return _up_at(system, stock, times, repairs_outages=True)
    levels = stock_levels(papers_model(system, "method 'approximate'", "'exact'"), stock)
    return tuple(approximate_point_availability(system, levels, _checked(times)).tolist())


def reliability(system: System, stock: StockLike, times: Sequence[float]) -> tuple[float, ...]:
    """The probability of no outage at all up to each of the times, to about 1e-8."""
    return _up_at(system, stock, times, repairs_outages=False)


def mean_time_to_failure(system: System, stock: StockLike = None) -> float:
    """The mean time to the first outage; infinite if no part can cause one.

    The chain is made to restart from new at each outage. Outages then come at a long-run rate
    that is one over the answer, and finding that rate takes no subtraction.
    """
    chain = _build(system, stock, repairs_outages=False)
    if chain is None:
        return math.inf
    size = len(chain.level)
    if size == 1:
        return float(1 / chain.escape[0])
    failing = np.flatnonzero(chain.escape[1:]) + 1
    restart = sparse.csr_array((chain.escape[failing], (failing, 0 * failing)), (size, size))
    rates = chain.rates + restart
    try:
        p = np.full(size, 1e-30)
        p[0] = 1
        sweep = SparseSweep(rates, rates.sum(axis=1))
        iterate(p, sweep, tolerance_for(stiffness(system, stock_levels(system, stock)), ACCURACY))
        if p @ chain.escape < 1e-30 * chain.escape.max():
            raise ConvergenceError("outages are too rare for the solver: the time passes 1e30")
    except ConvergenceError:
        if size > MAX_ELIMINATED_STATES:
            raise
        p = eliminate(rates)
    frequency = float(p @ chain.escape)
    return 1 / frequency if frequency else math.inf


def _build(system: Any, stock: StockLike, repairs_outages: bool) -> SparseChain | None:
    """The whole chain, or only its up states; None if no part can take a component down.

    A state's level is 1 where the system is down, and otherwise 0.
    """
    levels = stock_levels(system, stock)
    advice = "merge similar parts, make ample stocks unlimited, or use simulation"
    if system.features:
        whole = explore(system, levels, MAX_TRANSIENT_STATES, advice)
        down = whole.is_down
        if repairs_outages or not down.any():
            chain = SparseChain(down.astype(np.int64), whole.rates, np.zeros(len(down)))
            return chain if down.any() else None
        rates = whole.rates[~down]
        return SparseChain(
            np.zeros(rates.shape[0], np.int64), rates[:, ~down], rates @ down.astype(float)
        )
    most_down = system.installed if repairs_outages else system.standbys
    advice = "use method='approximate'" if repairs_outages else advice
    chains, _ = chains_within_limit(system, levels, most_down, MAX_TRANSIENT_STATES, advice)
    if not chains:
        return None
    return _up_or_down(sparse_chain(list(chains.values()), np.array(system.loads)), system)


def _up_or_down(chain: SparseChain, system: System) -> SparseChain:
    return replace(chain, level=(chain.level > system.standbys).astype(np.int64))


def _up_at(
    system: System, stock: StockLike, times: Sequence[float], repairs_outages: bool
) -> tuple[float, ...]:
    moments, chain = _checked(times), None
    levels = stock_levels(system, stock)
    if repairs_outages and not system.features and count_states(system, levels) > MANY_STATES:
        chain = _likely_part(system, levels)
    chain = chain or _build(system, levels, repairs_outages)
    if chain is None:
        return (1.0,) * len(moments)
    return tuple(probability_at(chain, chain.level == 0, moments).tolist())


def _checked(times: Sequence[float]) -> Floats:
    given = checks.sequence("times", times, "times")
    return np.array([checks.rate_or_time("a time", t) for t in given], dtype=float)


def _likely_part(system: System, stock: Stock) -> SparseChain | None:
    """The likely states, if they are few enough and hold nearly all of the probability.

    No state is ever likelier than its long-run chance over that of the start, so that ratio
    measures what is left out. The product form stands in for the long run.
    """
    loads, cuts = np.array(system.loads), part_cuts(system, stock).values()
    solved = [cut.solve(loads) for cut in cuts]
    parts = [OwnStates.of(solution, loads[0]) for solution in solved]
    log_c = power_series.log_load_product(loads)
    factors = np.array([solution.log_factor for solution in solved])
    total = power_series.log_sum(log_c + power_series.product(factors))
    start = sum(part.log_weight[0] for part in parts)
    if start - total < math.log(1e-6) or any(solution.phases[0, 0] == 0 for solution in solved):
        return None
    best = None
    for floor in start + np.log(10.0) * np.arange(-7, -20, -1):
        try:
            chain, logs = likely_chain(parts, loads, floor - log_c, MAX_TRANSIENT_STATES // 2)
        except TooLargeError:
            break
        kept = power_series.log_sum(logs + log_c[chain.level])
        left_out = -math.expm1(kept - total) * math.exp(total - start)
        best = chain if left_out < MOST_LEFT_OUT and logs[0] == start else best
        if left_out < MOST_LEFT_OUT / 10:
            break
    return best and _up_or_down(best, system)
