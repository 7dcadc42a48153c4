"""The error of the refined method: how much the subsets that it did not solve would add.

A few of them are solved as probes, and stand for the rest. The factors of safety were set on the
random families with seed 1; the manual's page of benchmarks tries them on another seed.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from koon.methods.refined.joint_factors import Subset
from koon.methods.refined.subsets import Subsets

PROBES = 4
PROBE_BUDGET = 600_000  # for each size of subset
STRONGEST = 30  # the probes are made from this many subsets
PROBE_SAFETY = 2.5


def remainder(
    subsets: Subsets,
    stages: Sequence[Sequence[Subset]],
    counts: Mapping[Subset, float],
    missed: float,
    rest: float,
) -> float:
    """A likely limit for the error in log(U/A).

    Args:
        subsets: With the subsets of ``stages`` solved: the pairs, the triples, and so on.
        stages: The subsets that the result includes.
        counts: How many pairs each solved pair stands for, heaviest first.
        missed: The share of all pairs' weight that none stands for.
        rest: How far the effective loads moved log(U/A) from the paper's value.
    """
    included = {subset for stage in stages for subset in stage}
    effects = [{s: counts.get(s, 1) * subsets.own_effect[s] for s in stage} for stage in stages]
    pairs = sum(map(abs, effects[0].values()))
    larger = sum(_one_part_larger(subsets, stage, included) for stage in effects)
    if math.isnan(larger):
        larger = pairs * (0.08 if subsets.fleet else 0.4)
    if subsets.fleet:  # its probes are blurred by the states that were left out
        larger = min(larger, 0.12 * pairs) + 0.05 * pairs * max(1 - 2 / len(subsets.solved), 0) ** 2
    drawn = [effect for pair, effect in effects[0].items() if counts[pair] > 1.001]
    # Neighbours in the list differ about as much as a pair does from those that it stands for.
    sampling = np.linalg.norm(np.diff(drawn)) if len(drawn) > 2 else sum(map(abs, drawn))
    unsolved = missed * min(3 * rest, 0.1 + rest / 2)
    floor = subsets.chains.accuracy / (5 if subsets.fleet else 1)
    return float(PROBE_SAFETY * larger + 1.5 * sampling + unsolved + pairs / 1000 + floor)


def _one_part_larger(
    subsets: Subsets, effects: Mapping[Subset, float], included: set[Subset]
) -> float:
    """The effect of all subsets that join two of these and were left out; NaN if none is solvable.

    Such a subset matters about as much as the product of the two effects. That counts the core of
    parts that they share twice, so it is divided by all the effects around that core.
    """
    sizes = {subset: abs(effect) for subset, effect in effects.items() if effect}
    by_core = defaultdict(list)
    for subset, size in sizes.items():
        for core in combinations(subset, len(subset) - 1):
            by_core[core].append(size)
    around = {core: sum(row) for core, row in by_core.items()}
    total = sum(sum(row) - np.dot(row, row) / sum(row) for row in by_core.values()) / 2

    def weight(subset: Subset) -> float:
        inner = [part for part in combinations(subset, len(subset) - 1) if part in sizes]
        return sum(
            sizes[a] * sizes[b] / around[tuple(i for i in a if i in b)]
            for a, b in combinations(inner, 2)
        )

    left = total - sum(map(weight, included))
    strongest = sorted(sizes, key=lambda subset: -sizes[subset])[:STRONGEST]
    joined = {tuple(sorted({*a, *b})) for a, b in combinations(strongest, 2)} - included
    candidates = sorted((s for s in sorted(joined) if weight(s)), key=lambda s: -weight(s))
    if not candidates:
        return 0.0
    probes = subsets.solve(subsets.within(candidates, PROBE_BUDGET)[:PROBES])
    if not probes:
        return math.nan
    found = sum(abs(subsets.own_effect[probe]) for probe in probes)
    stage = found * max(left / sum(map(weight, probes)), 1)
    # The stage after it falls by the same ratio. With cold standbys that can be hardly at all.
    return stage * (1 + min(stage / sum(sizes.values()), 1))
