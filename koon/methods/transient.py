"""Measures over time, for a system that starts all new with its shelves full."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from koon.errors import ConvergenceError
from koon.limits import MAX_TRANSIENT_STATES
from koon.methods.chain.elimination import eliminate
from koon.methods.chain.exponential import probability_at
from koon.methods.chain.generator import SparseChain, sparse_chain
from koon.methods.chain.iteration import iterate
from koon.methods.chain.part_chain import PartChain
from koon.methods.chain.sparse_sweep import SparseSweep
from koon.methods.chain.stationary import ACCURACY, MAX_ELIMINATED_STATES, sweep_tolerance
from koon.methods.exact import chains_within_limit
from koon.model import checks
from koon.model.system import StockLike, System, stock_levels


def point_availability(
    system: System, stock: StockLike, times: Sequence[float]
) -> tuple[float, ...]:
    """The probability that the system is up at each of the times, to about 1e-8.

    >>> from koon import Part
    >>> unit = System([Part("unit", 1.0, replacement_time=0.25, lead_time=0)], 1, 1)
    >>> [round(a, 4) for a in point_availability(unit, [0], times=[0, 0.2, 100])]
    [1.0, 0.8736, 0.8]
    """
    return _up_at(system, stock, times, repairs_outages=True)


def reliability(system: System, stock: StockLike, times: Sequence[float]) -> tuple[float, ...]:
    """The probability of no outage at all up to each of the times, to about 1e-8."""
    return _up_at(system, stock, times, repairs_outages=False)


def mean_time_to_failure(system: System, stock: StockLike = None) -> float:
    """The mean time to the first outage; infinite if no part can cause one.

    The chain is made to restart from new at each outage. Outages then come at a long-run rate
    that is one over the answer, and finding that rate takes no subtraction.
    """
    parts, chain = _build(system, stock, repairs_outages=False)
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
        iterate(p, sweep, sweep_tolerance(parts, np.array(system.loads), ACCURACY))
        if p @ chain.escape < 1e-30 * chain.escape.max():
            raise ConvergenceError("outages are too rare for the solver: the time passes 1e30")
    except ConvergenceError:
        if size > MAX_ELIMINATED_STATES:
            raise
        p = eliminate(rates)
    frequency = float(p @ chain.escape)
    return 1 / frequency if frequency else math.inf


def _build(
    system: System, stock: StockLike, repairs_outages: bool
) -> tuple[list[PartChain], SparseChain | None]:
    """The whole chain, or only its up states; None if no part can take a component down."""
    levels = stock_levels(system, stock)
    most_down = system.installed if repairs_outages else system.standbys
    advice = "merge similar parts, make ample stocks unlimited, or use simulation"
    chains, _ = chains_within_limit(system, levels, most_down, MAX_TRANSIENT_STATES, advice)
    parts = list(chains.values())
    return parts, sparse_chain(parts, np.array(system.loads)) if parts else None


def _up_at(
    system: System, stock: StockLike, times: Sequence[float], repairs_outages: bool
) -> tuple[float, ...]:
    moments = [checks.rate_or_time("a time", t) for t in checks.sequence("times", times, "times")]
    _, chain = _build(system, stock, repairs_outages)
    if chain is None:
        return (1.0,) * len(moments)
    return tuple(probability_at(chain, chain.level <= system.standbys, np.array(moments)).tolist())
