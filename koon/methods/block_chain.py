"""The exact method (section 3.1): solve the whole chain."""

import math
import sys
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from koon.arrays import Floats
from koon.compiling import can_compile
from koon.errors import TooLargeError
from koon.limits import MAX_TABLE_ENTRIES
from koon.markov.paper.block_sweep import sums_by_blocks
from koon.markov.paper.cut import Cut, solve_cuts
from koon.markov.paper.generator import pattern_of, product_form
from koon.markov.paper.layout import own_states
from koon.markov.paper.part_chain import PartChain, part_chains, stiffness
from koon.markov.paper.single_part import PartSolution
from koon.markov.size import describe_count, states_up_to
from koon.markov.solvers.stationary import ACCURACY, stationary
from koon.methods.convolution import approximate
from koon.methods.measures import Solution
from koon.model.system import Stock, System

MIN_COMPILED_STATES = 50_000  # a smaller chain is solved long before numba has been imported
MOVES_PER_PART = 2  # from an average state, at most: a delivery, and a failure or a return
# A move takes up to 64 bytes while it is solved, and a browser has 32-bit addresses.
MAX_LISTED_MOVES = min(MAX_TABLE_ENTRIES, sys.maxsize // 64)


def chains_within_limit(
    system: System, stock: Stock, most_down: int, max_states: int, advice: str
) -> tuple[dict[int, PartChain], int]:
    """The parts' chains and the number of joint states, refused before anything is built."""
    states = states_up_to(system, stock, most_down)
    if states > max_states:
        raise TooLargeError(
            f"the exact chain has {describe_count(states)} states, past the limit of "
            f"{max_states:,}; {advice}"
        )
    chains = part_chains(system, stock, most_down)
    if 4 * len(chains) * math.comb(most_down + len(chains), most_down) > MAX_TABLE_ENTRIES:
        raise TooLargeError(
            f"the exact chain has {states:,} states of {len(chains):,} part types each, too "
            f"many part types to index; {advice}"
        )
    return chains, states


def solve_exactly(system: System, stock: Stock, max_states: int, progress: bool) -> Solution:
    advice = "use method='refined', or simulation"
    chains, states = chains_within_limit(system, stock, system.installed, max_states, advice)
    if len(chains) <= 1:  # the product form is exact
        error = ACCURACY if chains else 0.0
        return replace(approximate(system, stock), states=states, error=error)
    fits = MOVES_PER_PART * len(chains) * states <= MAX_LISTED_MOVES
    in_blocks = (states >= MIN_COMPILED_STATES or not fits) and can_compile()
    if not (in_blocks or fits):
        raise TooLargeError(
            f"the exact chain has {states:,} states, and its matrix would not fit in memory; "
            f"install numba, which needs no matrix, or {advice}"
        )
    # The inner loops run along the last axis, so the widest part goes there.
    order = sorted(chains, key=lambda i: chains[i].pattern.width[:2].sum())
    loads = np.array(system.loads)
    alone = dict(solve_cuts([Cut(chains[i], system.installed) for i in order], loads))
    parts = [alone[i] for i in range(len(order))]
    sums = (sums_by_blocks if in_blocks else _sums_by_matrix)(parts, loads, progress)
    failed = sums[0, 0] + sums[0, 1]  # a spare is on the first part's shelf, or none is
    return Solution(failed, dict(zip(order, sums, strict=True)), states, error=ACCURACY)


def _sums_by_matrix(parts: Sequence[PartSolution], loads: Floats, progress: bool) -> Floats:
    chains = [part.chain for part in parts]
    pattern, sums = pattern_of(chains), []
    guess = product_form(pattern.level, pattern.log_weights([parts])[0], loads)
    rates = pattern.rates([chains], loads[None])
    p = stationary(rates, stiffness(chains, loads), ACCURACY, progress, guess)
    for part, own, chain in zip(pattern.parts, own_states(pattern.choices), chains, strict=True):
        size = len(part.down)
        joint = np.bincount(own * len(loads) + pattern.level, p, size * len(loads))
        sums.append(chain.pattern.measures[:, part.down, part.phase] @ joint.reshape(size, -1))
    return np.array(sums)
