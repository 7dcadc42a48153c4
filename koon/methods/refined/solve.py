"""A sharper approximation: effective loads, then exact solutions of small subsets of the parts.

Pairs are solved as far as a budget allows, and subsets of three and four only where the smaller
ones inside them interact strongly.
"""

import math
from dataclasses import replace

import numpy as np

from koon import power_series
from koon.errors import TooLargeError
from koon.markov.paper.cut import Cut
from koon.markov.size import causes_downtime
from koon.markov.solvers.stationary import ACCURACY
from koon.methods.convolution import Factor, combine
from koon.methods.measures import Solution
from koon.methods.refined.effective_load import kinds_of, solve_under_effective_loads
from koon.methods.refined.pair_sample import sample_pairs
from koon.methods.refined.remainder import remainder
from koon.methods.refined.subsets import Subsets
from koon.model.system import Stock, System

SUBSET_BUDGET = 4_000_000  # a second or two
LARGER_SUBSET_BUDGET = 2_000_000
MAX_STATES_HELD = 5_000_000


def part_cuts(system: System, stock: Stock) -> dict[int, Cut]:
    """The chain of each part that causes downtime, by the part's position in the system."""
    pairs, loads = enumerate(zip(system.parts, stock, strict=True)), system.loads
    return {i: Cut.of(*p, loads, system.standbys) for i, p in pairs if causes_downtime(*p)}


def refine(
    system: System, stock: Stock, progress: bool = False, largest_group: int = 4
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
    subsets = Subsets(system, solved, kinds_of(cuts), progress)

    stocked = np.array([cut.chain.stocked for cut in cuts])
    budget = SUBSET_BUDGET if largest_group > 1 else 0
    most = int(budget // (subsets.chains.overhead + 1))
    sample = sample_pairs(*subsets.pair_weights(), stocked, subsets.work, budget, most)
    pairs = subsets.solve(pair for pair in sample.stands_for if subsets.work(pair) < np.inf)
    counts, missed = sample.cover(pairs)
    stages = [pairs]
    for _ in range(largest_group - 2):
        candidates = subsets.joining_strong(stages[-1])
        stages.append(subsets.solve(subsets.within(candidates, LARGER_SUBSET_BUDGET)))

    zero = np.zeros(len(loads))
    correction = subsets.log_effect(subsets.corrections.values()) if subsets.corrections else zero
    if subsets.fleet or not np.isfinite(correction).all():
        correction = sum((subsets.first_order[pair] for pair in pairs), zero)
        stages = stages[:1]
    correction = sum(((n - 1) * subsets.first_order[p] for p, n in counts.items()), correction)
    rest = float(subsets.odds_effect(power_series.product(alone) - subsets.separate))
    doubt = remainder(subsets, stages, counts, missed, abs(rest))
    solution = combine(factors, loads, correction)
    up = solution.failed[: system.standbys + 1].sum()
    return replace(solution, error=math.expm1(min(doubt * up, 50)) + ACCURACY)
