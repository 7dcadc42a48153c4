"""Measures over time, for a system that starts all new with its shelves full."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from koon import power_series
from koon.arrays import Floats
from koon.errors import ConvergenceError, TooLargeError
from koon.limits import MAX_TRANSIENT_STATES
from koon.markov.exploration import explore
from koon.markov.paper.cut import Cut
from koon.markov.paper.generator import sparse_chain
from koon.markov.paper.likely_states import WeighedStates, likely_chain
from koon.markov.size import states_up_to
from koon.markov.solvers.elimination import eliminate
from koon.markov.solvers.exponential import probability_at
from koon.markov.solvers.stationary import ACCURACY, MAX_ELIMINATED_STATES, SparseChain, stationary
from koon.methods.block_chain import chains_within_limit
from koon.methods.evaluate import evaluate
from koon.methods.listed_chain import stiffness
from koon.methods.refined.effective_load import kinds_of
from koon.methods.refined.solve import part_cuts
from koon.model import checks
from koon.model.plant import Model
from koon.model.simplify import simplified
from koon.model.system import Stock, StockLike, System, papers_model, stock_levels

MANY_STATES = 1_000_000  # past this, following only the likely states repays finding them
MOST_LEFT_OUT = 1e-5  # a cautious measure: the error is about a tenth of it
RAREST_START = 1e-6  # in the long run; any rarer, and rounding hides what is left out
RAREST_OUTAGE = 1e-30  # the sweeps start every state at this chance, and resolve nothing below it
NOISE = 1e-11  # smaller probabilities over time are not accurate, and are left out
SMALLER_CHAIN = "merge similar parts, make ample stocks unlimited, or use simulation"


def point_availability(
    system: Model, stock: StockLike, times: Sequence[float], method: str = "exact"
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
    checks.one_of("method", method, ("exact", "approximate"))
    (model, levels), moments = _problem(system, stock), _checked(times)
    if method == "exact":
        return _up_at(_whole_chain(model, levels), moments)
    model = papers_model(model, "method 'approximate'", "'exact'")
    return tuple(_by_product_form(model, levels, moments).tolist())


def reliability(system: Model, stock: StockLike, times: Sequence[float]) -> tuple[float, ...]:
    """The probability of no outage at all up to each of the times, to about 1e-8."""
    moments = _checked(times)
    return _up_at(_up_states(*_problem(system, stock)), moments)


def mean_time_to_failure(system: Model, stock: StockLike = None) -> float:
    """The mean time to the first outage; infinite if no part can cause one.

    The chain is made to restart from new at each outage. Outages then come at a long-run rate
    that is one over the answer, and finding that rate takes no subtraction.
    """
    model, levels = _problem(system, stock)
    chain = _up_states(model, levels)
    if chain is None:
        return math.inf
    size, failing = len(chain.level), np.flatnonzero(chain.escape[1:]) + 1
    restart = sparse.csr_array((chain.escape[failing], (failing, 0 * failing)), (size, size))
    rates = chain.rates + restart
    frequency = float(stationary(rates, stiffness(model, levels), ACCURACY) @ chain.escape)
    if frequency < RAREST_OUTAGE * chain.escape.max():
        if size > MAX_ELIMINATED_STATES:
            raise ConvergenceError("outages are too rare for the solver: the time passes 1e30")
        frequency = float(eliminate(rates) @ chain.escape)
    return 1 / frequency if frequency else math.inf


def _problem(system: Model, stock: StockLike) -> tuple[Model, Stock]:
    levels = stock_levels(system, stock)
    return simplified(system), levels


def _checked(times: Sequence[float]) -> Floats:
    given = checks.sequence("times", times, "times")
    return np.array([checks.rate_or_time("a time", t) for t in given], dtype=float)


def _up_at(chain: SparseChain | None, times: Floats) -> tuple[float, ...]:
    """In these chains a state's level is 1 where the system is down. None is never down."""
    if chain is None:
        return (1.0,) * len(times)
    return tuple(probability_at(chain, chain.level == 0, times).tolist())


def _whole_chain(model: Model, stock: Stock) -> SparseChain | None:
    if isinstance(model, System) and not model.features:
        is_large = states_up_to(model, stock, model.installed) > MANY_STATES
        likely = _likely_part(model, stock) if is_large else None
        return likely or _papers_chain(model, stock, model.installed, "use method='approximate'")
    chain = explore(model, stock, MAX_TRANSIENT_STATES, SMALLER_CHAIN)
    down = chain.is_down.astype(np.intp)
    return SparseChain(down, chain.rates, np.zeros(len(down))) if down.any() else None


def _up_states(model: Model, stock: Stock) -> SparseChain | None:
    """The chain until the first outage, which is its escape."""
    if isinstance(model, System) and not model.features:
        return _papers_chain(model, stock, model.standbys, SMALLER_CHAIN)
    if (whole := _whole_chain(model, stock)) is None:
        return None
    up = whole.level == 0
    rates = whole.rates[up]
    return SparseChain(whole.level[up], rates[:, up], rates @ whole.level.astype(float))


def _papers_chain(system: System, stock: Stock, most_down: int, advice: str) -> SparseChain | None:
    chains, _ = chains_within_limit(system, stock, most_down, MAX_TRANSIENT_STATES, advice)
    if not chains:
        return None
    return _up_or_down(sparse_chain(list(chains.values()), np.array(system.loads)), system)


def _up_or_down(chain: SparseChain, system: System) -> SparseChain:
    return replace(chain, level=(chain.level > system.standbys).astype(np.intp))


def _likely_part(system: System, stock: Stock) -> SparseChain | None:
    """The likely states, if they are few enough and hold nearly all of the probability.

    No state is ever likelier than its long-run chance over that of the start, so that ratio
    measures what is left out. The product form stands in for the long run.
    """
    loads, cuts = np.array(system.loads), part_cuts(system, stock).values()
    solved = [cut.solve(loads) for cut in cuts]
    parts = [WeighedStates(solution, loads[0]) for solution in solved]
    log_c = power_series.log_load_product(loads)
    factors = np.array([solution.log_factor for solution in solved])
    total = power_series.log_sum(log_c + power_series.product(factors))
    start = sum(part.log_weight[0] for part in parts)
    if start - total < math.log(RAREST_START) or any(own.phases[0, 0] == 0 for own in solved):
        return None
    best = None
    for floor in start + np.log(10.0) * np.arange(-7, -20, -1):
        try:
            chain, logs = likely_chain(parts, loads, floor - log_c, MAX_TRANSIENT_STATES // 2)
        except TooLargeError:
            break
        kept = power_series.log_sum(logs + log_c[chain.level])
        left_out = -math.expm1(kept - total) * math.exp(total - start)
        if left_out < MOST_LEFT_OUT and logs[0] == start:
            best = _up_or_down(chain, system)
        if left_out < MOST_LEFT_OUT / 10:
            break
    return best


def _by_product_form(system: System, stock: Stock, times: Floats) -> Floats:
    """Each part's factor is taken at that moment.

    The curve is bent to end at the long-run value of a sharper method.
    """
    loads, cuts = np.array(system.loads), list(part_cuts(system, stock).values())
    if not cuts:
        return np.ones(len(times))
    kinds, log_c = kinds_of(cuts), power_series.log_load_product(loads)
    factors = {kind: _log_factors(cuts[kind], loads, times) for kind in set(kinds)}
    down = np.empty(len(times) + 1)
    for row in range(len(down)):
        logs = log_c + power_series.product(np.array([factors[kind][row] for kind in kinds]))
        lost = not np.isfinite(logs.max())  # the parts, each alone, need more than N between them
        down[row] = 1 if lost else power_series.probabilities(logs)[system.standbys + 1 :].sum()
    now, in_the_end = down[:-1], max(down[-1], 1e-300)
    # The product form's error builds up as components go down, which is sooner than outages do.
    progress = np.minimum(now / in_the_end, 1) ** (1 / (system.standbys + 1))
    ratio = evaluate(system, stock).unavailability / in_the_end
    return 1 - np.minimum(now * ratio**progress, 1)


def _log_factors(cut: Cut, loads: Floats, times: Floats) -> Floats:
    """[time, number down]: one part's factor at each of the times, and last in the long run."""
    own = np.append(loads[: cut.chain.most_down], 0)
    chain = sparse_chain([cut.chain], own)
    p = probability_at(chain, chain.level[:, None] == np.arange(len(own)), times)
    logs = np.full((len(times) + 1, len(loads)), -np.inf)
    logs[:-1, : len(own)] = power_series.log_of(np.where(p > NOISE, p, 0))
    logs[:-1, : len(own)] -= power_series.log_load_product(loads)[: len(own)]
    logs[-1] = cut.solve(loads).log_factor
    return logs
