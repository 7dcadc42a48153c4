"""One part type on its own: the chain of the paper's Figure 2."""

import math
from dataclasses import dataclass

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.markov.paper.part_chain import PartChain
from koon.markov.solvers.elimination import log_stationary
from koon.model.system import System, papers_model


@dataclass(frozen=True)
class PartSolution:
    """``log_factor[n]`` is log g(n) = log(p(n) / (C(n)·p(0))); ``phases[n]`` is P(phase | n)."""

    chain: PartChain
    log_factor: Floats
    phases: Floats

    def mean(self, table: Floats) -> Floats:
        """The mean of a table over the phases, for each n."""
        return (self.phases * table).sum(axis=1)


def solve_part(chain: PartChain, loads: Floats, most_fitted: float = math.inf) -> PartSolution:
    """Solve the part alone, when it fails at ``loads[n]`` times its rate with n down.

    States with more than ``most_fitted`` replacements under way are left out.
    """
    if not chain.stocked:
        return _solve_independent_repairs(chain)
    # Numbered by orders first, no move spans more than N + 2 states, whatever the stock.
    fitted = np.arange(len(loads))[:, None] - chain.waiting
    down, phase = np.nonzero(chain.exists & (fitted <= most_fitted))
    by_orders = np.lexsort((down, chain.orders[down, phase]))
    down, phase = down[by_orders], phase[by_orders]
    number = np.full(chain.exists.shape, -1)
    number[down, phase] = np.arange(len(down))

    new_down, new_phase, rate = map(np.concatenate, zip(*chain.moves(down, phase), strict=True))
    rate[: len(down)] *= loads[down]
    (moves,) = np.nonzero(rate)
    target = number[new_down[moves], new_phase[moves]]
    moves, target = moves[target >= 0], target[target >= 0]

    logs = np.full(chain.exists.shape, -np.inf)
    logs[down, phase] = log_stationary(len(down), moves % len(down), target, rate[moves])
    top = logs.max(axis=1)
    weights = np.exp(logs - top[:, None])
    total = weights.sum(axis=1)
    log_marginal = top + np.log(total)
    log_factor = log_marginal - log_marginal[0] - power_series.log_load_product(loads)
    return PartSolution(chain, log_factor, weights / total[:, None])


def _solve_independent_repairs(chain: PartChain) -> PartSolution:
    """With no stock, or no waiting, repairs do not affect each other and g is Poisson."""
    part = chain.part
    wait = part.lead_time if chain.waits else 0.0
    repair = wait + part.replacement_time
    log_factor = power_series.poisson_series(part.component_rate * repair, chain.most_down + 1)
    phases = np.zeros(chain.exists.shape)
    phases[:, 0] = 1
    if chain.width.max() > 1:  # each of the n is waiting or being fitted, independently
        for n in range(1, len(phases)):
            phases[n] = phases[n - 1] * (part.replacement_time / repair)
            phases[n, 1:] += phases[n - 1, :-1] * (wait / repair)
    return PartSolution(chain, log_factor, phases)


def state_probabilities(system: System, stock: int) -> dict[tuple[int, int], float]:
    """p(n, s) for a system with one part type, whose rate and times are all positive."""
    papers_model(system, "state_probabilities")
    (part,), loads = system.parts, np.array(system.loads)
    solution = solve_part(PartChain(part, stock, system.installed), loads)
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
