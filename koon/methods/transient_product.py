"""Point availability by the product form, with each part's factor taken at that moment."""

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.markov.paper.cut import Cut
from koon.markov.paper.generator import sparse_chain
from koon.markov.solvers.exponential import probability_at
from koon.methods.evaluate import evaluate
from koon.methods.refined.effective_load import kinds_of
from koon.methods.refined.solve import part_cuts
from koon.model.system import Stock, System

NOISE = 1e-11  # smaller probabilities over time are not accurate, and are left out


def approximate_point_availability(system: System, stock: Stock, times: Floats) -> Floats:
    """The curve is bent to end at the long-run value of a sharper method."""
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
