"""The error of the refined method: how much the groups that it did not solve would add.

A few of them are solved as probes, and stand for the rest. The factors of safety were set on the
random families with seed 1; the manual's page of benchmarks tries them on another seed.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from koon.methods.refined.subsets import FLEET_ACCURACY, GROUP_ACCURACY, Group, Groups

PROBES = 4
PROBE_BUDGET = 600_000  # for each size of group
STRONGEST = 30  # the probes are made from this many groups
SAFETY = 2.5


def remainder(
    groups: Groups,
    stages: Sequence[Sequence[Group]],
    counts: Mapping[Group, float],
    missed: float,
    rest: float,
) -> float:
    """A likely limit for the error in log(U/A).

    Args:
        groups: With the groups of ``stages`` solved: the pairs, the triples, and so on.
        stages: The groups that the result includes.
        counts: How many pairs each solved pair stands for, heaviest first.
        missed: The share of all pairs' weight that none stands for.
        rest: How far the effective loads moved log(U/A) from the paper's value.
    """
    included = {group for stage in stages for group in stage}
    effects = [{g: counts.get(g, 1) * groups.own_effect(g) for g in stage} for stage in stages]
    pairs = sum(map(abs, effects[0].values()))
    larger = sum(_one_part_larger(groups, stage, included) for stage in effects)
    if math.isnan(larger):
        larger = pairs * (0.08 if groups.fleet else 0.4)
    if groups.fleet:  # its probes are blurred by the states that were left out
        larger = min(larger, 0.12 * pairs) + 0.05 * pairs * max(1 - 2 / len(groups.solved), 0) ** 2
    drawn = [effect for pair, effect in effects[0].items() if counts[pair] > 1.001]
    # Neighbours in the list differ about as much as a pair does from those that it stands for.
    sampling = np.linalg.norm(np.diff(drawn)) if len(drawn) > 2 else sum(map(abs, drawn))
    unsolved = missed * min(3 * rest, 0.1 + rest / 2)
    floor = FLEET_ACCURACY / 5 if groups.fleet else GROUP_ACCURACY
    return float(SAFETY * larger + 1.5 * sampling + unsolved + pairs / 1000 + floor)


def _one_part_larger(groups: Groups, effects: Mapping[Group, float], included: set[Group]) -> float:
    """The effect of all groups that join two of these and were left out; NaN if none is solvable.

    Such a group matters about as much as the product of the two effects.
    """
    sizes = {group: abs(effect) for group, effect in effects.items() if effect}
    by_core = defaultdict(list)
    for group, size in sizes.items():
        for core in combinations(group, len(group) - 1):
            by_core[core].append(size)
    total = sum(sum(row) ** 2 - np.dot(row, row) for row in by_core.values()) / 2

    def weight(group: Group) -> float:
        inner = [sizes.get(part, 0.0) for part in combinations(group, len(group) - 1)]
        return sum(a * b for a, b in combinations(inner, 2))

    left = total - sum(map(weight, included))
    strongest = sorted(sizes, key=lambda group: -sizes[group])[:STRONGEST]
    joined = {tuple(sorted({*a, *b})) for a, b in combinations(strongest, 2)} - included
    candidates = sorted((g for g in sorted(joined) if weight(g)), key=lambda g: -weight(g))
    if not candidates:
        return 0.0
    probes = groups.solve(groups.within(candidates, PROBE_BUDGET)[:PROBES])
    if not probes:
        return math.nan
    found = sum(abs(groups.own_effect(probe)) for probe in probes)
    return found * max(left / sum(map(weight, probes)), 1)
