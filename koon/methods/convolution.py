"""The paper's approximation (section 3.2) as a convolution: P(n) ∝ C(n)·(g₁ ∗ … ∗ g_M)(n)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.limits import SMALLEST
from koon.markov.paper.cut import FLEET, Cut, solve_cuts
from koon.markov.paper.part_chain import PartChain, part_chains
from koon.markov.paper.single_part import PartSolution, independent_factors
from koon.markov.size import can_wait
from koon.markov.solvers.stationary import ACCURACY
from koon.methods.measures import Solution
from koon.model.system import Part, Stock, System
from koon.workers import progress_bar

MOST_REMEMBERED = 200_000  # factors: 200 MB at N = 100

_remembered: dict[tuple, Floats] = {}


@dataclass(frozen=True)
class Factor:
    """A part's log g(n), and the means of its ``measures`` given n, as [kind, n]."""

    logs: Floats
    means: Floats

    @classmethod
    def of(cls, solution: PartSolution) -> "Factor":
        means = np.einsum("knp,np->kn", solution.chain.pattern.measures, solution.phases)
        if means.shape[1] < len(solution.log_factor):
            # Past the end of a chain that was cut short, the shelf stays as it is there.
            further = np.arange(means.shape[1], len(solution.log_factor)) / (means.shape[1] - 1)
            means = np.hstack([means, means[:, -1:] * further ** np.array([[0], [0], [1], [1]])])
        return cls(solution.log_factor, means)


def log_factor(part: Part, stock: float, loads: Sequence[float]) -> Floats:
    """log g(n) of one part. It does not depend on the others, so an optimiser can reuse it."""
    return log_factors([part], [stock], loads)[0]


def log_factors(
    parts: Sequence[Part],
    levels: Sequence[float] | Floats,
    loads: Sequence[float] | Floats,
    standbys: int | None = None,
) -> Floats:
    """[entry, n]: log g(n) of each part with its level. Factors are remembered.

    ``standbys`` allows a fleet's chains to be cut short, which is nearly the same and far quicker.
    """
    loads, levels = np.array(loads, float), np.asarray(levels, float).tolist()
    setting = loads.tobytes(), standbys if len(loads) > FLEET + 1 else None
    keys = [
        (setting, part.component_rate, part.replacement_time, part.lead_time, level)
        for part, level in zip(parts, levels, strict=True)
    ]
    rows = list(map(_remembered.get, keys))
    if new := {keys[i]: i for i, row in enumerate(rows) if row is None}:
        chains = [PartChain(parts[i], levels[i], len(loads) - 1) for i in new.values()]
        found = dict(zip(new, _solve_factors(chains, loads, standbys), strict=True))
        rows = list(map(found.get, keys, rows))
        if len(_remembered) > MOST_REMEMBERED:
            forget_factors()
        _remembered.update(found)
    return np.array(rows).reshape(-1, len(loads))


def forget_factors() -> None:
    _remembered.clear()


def _solve_factors(chains: Sequence[PartChain], loads: Floats, standbys: int | None) -> Floats:
    logs = independent_factors(chains)
    stocked = [i for i, c in enumerate(chains) if c.stocked and c.part.failure_rate > 0]
    cuts = [Cut.of(chains[i].part, chains[i].stock, loads, standbys) for i in stocked]
    for place, solution in solve_cuts(cuts, loads):
        logs[stocked[place]] = solution.log_factor
    return logs


def approximate(system: System, stock: Stock, progress: bool = False) -> Solution:
    loads, chains = np.array(system.loads), part_chains(system, stock, system.installed)
    positions, factors = list(chains), {}
    with progress_bar(progress, "parts", len(chains)) as bar:
        for i, solution in solve_cuts([Cut(c, system.installed) for c in chains.values()], loads):
            factors[positions[i]] = Factor.of(solution)
            bar.update()
    return combine({i: factors[i] for i in positions}, loads)


def combine(factors: dict[int, Factor], loads: Floats, correction: Floats | float = 0) -> Solution:
    """The product form of these factors; ``correction`` is added to log P(n)."""
    logs = np.array([factor.logs for factor in factors.values()]).reshape(-1, len(loads))
    total = power_series.product(logs)
    failed = power_series.probabilities(power_series.log_load_product(loads) + total + correction)
    if not factors:
        return Solution(failed, {})
    weighted = logs[:, None] + power_series.log_of([factor.means for factor in factors.values()])
    joint = power_series.convolve(weighted, power_series.products_without_each(logs)[:, None])
    return Solution(failed, dict(zip(factors, failed * np.exp(joint - total), strict=True)))


def approximation_error(system: System, stock: Stock, solution: Solution) -> float:
    """For when it stands in for a sharper method. It takes a shelf's load to be the full one.

    Lead times shortened by the mean load over the full one show roughly how much that matters.
    """
    load_share = float(solution.failed @ system.loads) / system.loads[0]
    parts = [
        replace(part, lead_time=max(part.lead_time * load_share, SMALLEST))
        if level and can_wait(part, level)
        else part
        for part, level in zip(system.parts, stock, strict=True)
    ]
    lightened = approximate(system.replace(parts=parts), stock)
    found, least = (s.failed[system.standbys + 1 :].sum() + 1e-300 for s in (solution, lightened))
    return float(abs(found / least - 1)) + ACCURACY
