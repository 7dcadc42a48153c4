"""The long-run probabilities of joint chains, from their matrices."""

from collections.abc import Sequence

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.markov.paper.generator import Pattern, pattern_of
from koon.markov.paper.layout import Layout
from koon.markov.paper.part_chain import PartChain
from koon.markov.paper.single_part import PartSolution
from koon.markov.solvers.stationary import ACCURACY, stationary

Batch = Sequence[Sequence[PartSolution]]  # [chain][part], where all chains have the same pattern


def solve_chains(batch: Batch, loads: Floats, progress: bool = False) -> tuple[Pattern, Floats]:
    """p[chain, state] under ``loads[chain]``, starting from the product of the parts' solutions."""
    chains = [[part.chain for part in parts] for parts in batch]
    pattern = pattern_of(chains[0])
    guess = block_weights(pattern.layout, batch, loads).repeat(np.diff(pattern.layout.start), 1)
    for i, runs in enumerate(pattern.runs):
        phases = np.array([parts[i].phases.ravel() for parts in batch])
        guess *= phases.take(runs.own, axis=1).repeat(runs.length, axis=1)
    stiffest = max(map(stiffness, chains, loads))
    return pattern, stationary(pattern.rates(chains, loads), stiffest, ACCURACY, progress, guess)


def sums_by_matrix(
    parts: Sequence[PartSolution], loads: Floats, tables: Sequence[Floats], progress: bool
) -> Floats:
    """Σ p·tables[part][kind, n, phase] over each level of one chain, as [part, kind, level]."""
    pattern, (p,) = solve_chains([parts], loads[None], progress)
    sums = []
    for runs, table in zip(pattern.runs, tables, strict=True):
        size, mass = table[0].size, np.add.reduceat(p, runs.first)
        joint = np.bincount(runs.level * size + runs.own, mass, len(loads) * size)
        sums.append(table.reshape(-1, size) @ joint.reshape(-1, size).T)
    return np.array(sums)


def level_probabilities(layout: Layout, p: Floats) -> Floats:
    """P(n components down), along the last axis."""
    first_blocks = np.searchsorted(layout.level, np.arange(layout.level[-1] + 1))
    return np.add.reduceat(p, layout.start[first_blocks], axis=-1)


def block_weights(layout: Layout, batch: Batch, loads: Floats) -> Floats:
    """[chain, block]: the probability of each failure vector in the product form."""
    factors = np.array([[part.log_factor for part in parts] for parts in batch])
    logs = factors[:, np.arange(factors.shape[1]), layout.down].sum(axis=2)
    return power_series.probabilities(logs + power_series.log_load_product(loads)[:, layout.level])


def stiffness(chains: Sequence[PartChain], loads: Floats) -> float:
    """One more than the failures that fit in the longest repair."""
    slowest = max(chain.unshared_repair for chain in chains)
    return 1 + loads.max() * sum(chain.part.component_rate for chain in chains) * slowest
