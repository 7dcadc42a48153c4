"""The exact method (section 3.1): solve the whole chain."""

import math

import numpy as np

from koon.errors import TooLargeError
from koon.limits import MAX_TABLE_ENTRIES
from koon.markov.paper import blocks
from koon.markov.paper.layout import stack_tables
from koon.markov.paper.part_chain import PartChain, part_chains
from koon.markov.paper.single_part import solve_part
from koon.markov.paper.stationary import ACCURACY, level_probabilities, solve_chain
from koon.markov.size import describe_count, states_up_to
from koon.methods.measures import Solution, part_tables
from koon.model.system import Stock, System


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
    loads = np.array(system.loads)
    if not chains:
        return Solution(np.eye(1, len(loads))[0], {}, states, error=0.0)
    # The solver's inner loops run along the last axis, so the widest part goes there.
    order = sorted(chains, key=lambda i: chains[i].width[:2].sum())
    layout, p = solve_chain([solve_part(chains[i], loads) for i in order], loads, progress=progress)
    by_kind = zip(*(part_tables(chains[i]) for i in order), strict=True)
    sums = blocks.sum_by_level(p, layout, np.array([stack_tables(kind) for kind in by_kind]))
    parts = {i: sums[:, axis] for axis, i in enumerate(order)}
    return Solution(level_probabilities(layout, p), parts, states, error=ACCURACY)
