"""The paper's approximation (section 3.2) as a convolution: P(n) ∝ C(n)·(g₁ ∗ … ∗ g_M)(n)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.markov.paper.cut import Cut
from koon.markov.paper.part_chain import PartChain, part_chains
from koon.markov.paper.single_part import PartSolution, solve_part
from koon.markov.size import causes_downtime
from koon.methods.measures import Solution, part_tables
from koon.model.system import Part, Stock, System
from koon.workers import run_all


@dataclass(frozen=True)
class Factor:
    """A part's log g(n), and the means of its ``part_tables`` given n, as [kind, n]."""

    logs: Floats
    means: Floats

    @classmethod
    def of(cls, solution: PartSolution) -> "Factor":
        means = (part_tables(solution.chain) * solution.phases).sum(axis=2)
        # Past the end of a chain that was cut short, the shelf stays as it is there.
        further = np.arange(means.shape[1], len(solution.log_factor)) / (means.shape[1] - 1)
        tail = means[:, -1:] * further ** np.array([[0], [0], [1], [1]])
        return cls(solution.log_factor, np.hstack([means, tail]))


@lru_cache(maxsize=200_000)
def log_factor(part: Part, stock: float, loads: tuple[float, ...]) -> Floats:
    """log g(n) of one part. It does not depend on the others, so an optimiser can reuse it."""
    if not causes_downtime(part, stock):
        logs = power_series.unit(len(loads))
    else:
        logs = solve_part(PartChain(part, stock, len(loads) - 1), np.array(loads)).log_factor
    logs.flags.writeable = False
    return logs


@lru_cache(maxsize=200_000)
def cut_log_factor(part: Part, stock: float, loads: tuple[float, ...], standbys: int) -> Floats:
    """Nearly the same, and far quicker in a fleet."""
    if not causes_downtime(part, stock):
        return log_factor(part, stock, loads)
    logs = Cut.of(part, stock, loads, standbys).solve(np.array(loads)).log_factor
    logs.flags.writeable = False
    return logs


def log_factors(
    parts: Sequence[Part],
    levels: Sequence[float],
    loads: tuple[float, ...],
    standbys: int | None = None,
) -> Floats:
    """[part, n]: log g(n) of each part with its level. ``standbys`` allows chains cut short."""
    pairs = zip(parts, levels, strict=True)
    if standbys is None:
        return np.array([log_factor(part, level, loads) for part, level in pairs])
    return np.array([cut_log_factor(part, level, loads, standbys) for part, level in pairs])


def approximate(system: System, stock: Stock, progress: bool = False) -> Solution:
    loads = np.array(system.loads)
    chains = part_chains(system, stock, system.installed)
    positions = list(chains)
    # Each chain is dropped once solved: 2,000 of them at N = 100 would fill a gigabyte.
    factors = run_all(
        lambda i: Factor.of(solve_part(chains.pop(i), loads)), positions, None, progress, "parts"
    )
    return combine(dict(zip(positions, factors, strict=True)), loads)


def combine(factors: dict[int, Factor], loads: Floats, correction: Floats | float = 0) -> Solution:
    """The product form of these factors; ``correction`` is added to log P(n)."""
    logs = np.array([factor.logs for factor in factors.values()]).reshape(-1, len(loads))
    total = power_series.product(logs)
    failed = power_series.probabilities(power_series.log_load_product(loads) + total + correction)
    parts = {}
    for (i, factor), others in zip(
        factors.items(), power_series.products_without_each(logs), strict=True
    ):
        weighted = factor.logs + power_series.log_of(factor.means)
        joint = np.array([power_series.convolve(row, others) for row in weighted])
        parts[i] = failed * np.exp(joint - total)
    return Solution(failed, parts)
