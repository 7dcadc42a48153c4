"""One part type on its own: the chain of the paper's Figure 2."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.markov.paper.part_chain import SHAPES_KEPT, OwnStates, PartChain, clocks
from koon.markov.solvers.elimination import log_stationary
from koon.model.system import System, papers_model


@dataclass(frozen=True)
class PartSolution:
    """``log_factor[n]`` is log g(n) = log(p(n) / (C(n)·p(0))); ``phases[n]`` is P(phase | n)."""

    chain: PartChain
    log_factor: Floats
    phases: Floats

    def log_weight(self, states: OwnStates) -> Floats:
        phases = self.phases[states.down, states.phase]
        return self.log_factor[states.down] + power_series.log_of(phases)


def solve_alike(
    chains: Sequence[PartChain], loads: Floats, most_fitted: float = math.inf
) -> list[PartSolution]:
    """Solve parts of one ``shape``, each alone, failing at ``loads[chain, n]`` times its rate.

    States with more than ``most_fitted`` replacements under way are left out.
    """
    if chains[0].stocked:
        log_factors, phases = _solve_stocked(chains, loads, most_fitted)
    else:
        log_factors, phases = independent_factors(chains), _independent_phases(chains)
    return list(map(PartSolution, chains, log_factors, phases))


def _solve_stocked(
    chains: Sequence[PartChain], loads: Floats, most_fitted: float
) -> tuple[Floats, Floats]:
    pattern = chains[0].pattern
    down, phase, source, target, multiple, clock = _moves(pattern, most_fitted)
    rates = multiple * clocks(chains, loads)[:, clock]
    logs = np.full((len(chains), *pattern.exists.shape), -np.inf)
    logs[:, down, phase] = log_stationary(len(down), source, target, rates)
    log_marginal = power_series.log_sum(logs)
    log_factors = log_marginal - log_marginal[:, :1] - power_series.log_load_product(loads)
    return log_factors, power_series.probabilities(logs)


@lru_cache(maxsize=SHAPES_KEPT)
def _moves(pattern: PartChain, most_fitted: float) -> tuple[Ints, Ints, Ints, Ints, Floats, Ints]:
    """n and the phase of each state; the source, target, multiple and clock of each move."""
    # Numbered by orders first, no move spans more than N + 2 states, whatever the stock.
    fitted = np.arange(pattern.most_down + 1)[:, None] - pattern.waiting
    down, phase = np.nonzero(pattern.exists & (fitted <= most_fitted))
    by_orders = np.lexsort((down, pattern.orders[down, phase]))
    down, phase, targets, multiples = pattern.listed(down[by_orders], phase[by_orders])
    kind, source = moves = np.nonzero(targets >= 0)
    clock = kind * (pattern.most_down + 1) + down[source]
    return down, phase, source, targets[moves], multiples[moves], clock


def independent_factors(chains: Sequence[PartChain]) -> Floats:
    """With no stock, or no waiting, repairs do not affect each other and g is Poisson."""
    offered = [chain.part.component_rate * chain.unshared_repair for chain in chains]
    return power_series.poisson_series(offered, chains[0].most_down + 1)


def _independent_phases(chains: Sequence[PartChain]) -> Floats:
    """Each of the n is waiting or being fitted, independently."""
    phases = np.zeros((len(chains), *chains[0].pattern.exists.shape))
    phases[..., 0] = 1
    if phases.shape[2] > 1:
        times = np.array([(c.part.lead_time, c.part.replacement_time) for c in chains])
        waiting, fitted = (times / times.sum(axis=1, keepdims=True)).T[..., None]
        for n in range(1, phases.shape[1]):
            phases[:, n] = phases[:, n - 1] * fitted
            phases[:, n, 1:] += phases[:, n - 1, :-1] * waiting
    return phases


def state_probabilities(system: System, stock: int) -> dict[tuple[int, int], float]:
    """p(n, s) for a system with one part type, whose rate and times are all positive."""
    papers_model(system, "state_probabilities")
    (part,), loads = system.parts, np.array(system.loads)
    (solution,) = solve_alike([PartChain(part, stock, system.installed)], loads[None])
    failed = power_series.probabilities(solution.log_factor + power_series.log_load_product(loads))
    states = np.argwhere(solution.chain.exists).tolist()
    return {(n, s): float(failed[n] * solution.phases[n, s]) for n, s in states}


def ample_stock(part_pipeline: float, rarely: float = 1e-20) -> int:
    """A stock that runs out this rarely, for a Poisson pipeline of this mean.

    By default no availability that a double can hold tells it from unlimited stock.
    """
    level = math.ceil(part_pipeline)
    # The Chernoff bound on the Poisson tail.
    while level * (1 + math.log(part_pipeline / level)) - part_pipeline > math.log(rarely):
        level += 1 + level // 1000
    return level
