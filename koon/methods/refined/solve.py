"""A sharper approximation: effective loads, then exact solutions of small groups of parts.

Pairs are solved as far as a budget allows, and groups of three and four only where the smaller
ones inside them interact strongly.
"""

import math
from dataclasses import replace

import numpy as np

from koon import power_series
from koon.errors import TooLargeError
from koon.markov.paper.cut import Cut
from koon.markov.size import causes_downtime
from koon.methods.convolution import Factor, combine
from koon.methods.measures import Solution
from koon.methods.refined.effective_load import kinds_of, solve_under_effective_loads
from koon.methods.refined.pair_sample import sample_pairs
from koon.methods.refined.remainder import remainder
from koon.methods.refined.subsets import GROUP_ACCURACY, Groups
from koon.model.system import Stock, System

GROUP_BUDGET = 4_000_000  # a second or two
LARGER_GROUP_BUDGET = 2_000_000
MAX_STATES_HELD = 5_000_000


def part_cuts(system: System, stock: Stock) -> dict[int, Cut]:
    """The chain of each part that causes downtime, by the part's position in the system."""
    pairs, loads = enumerate(zip(system.parts, stock, strict=True)), system.loads
    return {i: Cut.of(*p, loads, system.standbys) for i, p in pairs if causes_downtime(*p)}


def refine(
    system: System,
    stock: Stock,
    progress: bool = False,
    budget: int = GROUP_BUDGET,
    largest_group: int = 4,
) -> Solution:
    """``largest_group`` 1 stops after the effective loads, and 2 after the pairs."""
    loads, by_position = np.array(system.loads), part_cuts(system, stock)
    cuts = list(by_position.values())
    if not cuts:
        return replace(combine({}, loads), error=0.0)
    held = sum(cut.chain.width.sum() for cut in cuts)
    if held > MAX_STATES_HELD:
        raise TooLargeError(
            f"the parts' own chains have {held:,} states in all, past the refined method's limit "
            f"of {MAX_STATES_HELD:,}; use method='approximate'"
        )
    solved, alone = solve_under_effective_loads(cuts, loads, progress)
    factors = {i: Factor.of(solution) for i, solution in zip(by_position, solved, strict=True)}
    groups = Groups(system, solved, kinds_of(cuts), progress)

    stocked = np.array([cut.chain.stocked for cut in cuts])
    sample = sample_pairs(
        *groups.pair_weights(), stocked, groups.work, budget * (largest_group > 1)
    )
    pairs = groups.solve(pair for pair in sample.stands_for if groups.work(pair) < np.inf)
    counts = sample.scaled(pairs)
    stages = [pairs]
    for _ in range(largest_group - 2):
        candidates = groups.joining_strong(stages[-1])
        stages.append(groups.solve(groups.within(candidates, min(budget, LARGER_GROUP_BUDGET))))

    zero = np.zeros(len(loads))
    correction = groups.log_effect(groups.corrections) if pairs else zero
    if not np.isfinite(correction).all():
        correction = sum((groups.first_order[pair] for pair in pairs), zero)
        stages = stages[:1]
    correction = sum(((n - 1) * groups.first_order[p] for p, n in counts.items()), correction)
    rest = groups.log_odds(power_series.product(alone) - groups.separate) - groups.log_odds()
    doubt = remainder(groups, stages, counts, sample.missed(counts), abs(rest))
    solution = combine(factors, loads, correction)
    up = solution.failed[: system.standbys + 1].sum()
    return replace(solution, error=math.expm1(min(doubt * up, 50)) + GROUP_ACCURACY)
