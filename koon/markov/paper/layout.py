"""Where each state of the full chain sits in one flat vector.

States are held in blocks, one for each failure vector n, in order of the total Σnᵢ (the
level). A block is a dense array with one axis per part, indexed by that part's phase. So a
state's neighbours are found by arithmetic, and no matrix has to be stored.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from koon.arrays import Floats, Ints
from koon.markov.paper.part_chain import PartChain

# Joint states are made a part at a time. Each is a state of the earlier parts and one of this
# part's own, and a Choice holds those two numbers for all of them, in order.
Choice = tuple[Ints, Ints]


class Layout(NamedTuple):
    level: Ints  # [block]: the components down in all
    down: Ints  # [block, part]: the failure vector
    above: Ints  # [block, part]: the block with one more of this part down, or -1
    below: Ints  # [block, part]: the block with one fewer, or -1
    start: Ints  # [block]: its first state; the last entry is the number of states
    loads: Floats  # [level]
    failure_rate: Floats  # [part]
    width: Ints  # [part, n]; this and the rest are the tables of PartChain
    failure_shift: Ints
    return_shift: Ints
    delivery_rate: Floats  # [part, n, phase]
    return_rate: Floats


def lay_out(chains: Sequence[PartChain], loads: Floats) -> Layout:
    level, down, above, below = failure_vectors(len(chains), chains[0].most_down)
    width = np.array([chain.width for chain in chains])
    sizes = width[np.arange(len(chains)), down].prod(axis=1)
    return Layout(
        level,
        down,
        above,
        below,
        np.concatenate(([0], np.cumsum(sizes))),
        loads,
        np.array([chain.part.component_rate for chain in chains]),
        width,
        np.array([chain.failure_shift for chain in chains]),
        np.array([chain.return_shift for chain in chains]),
        stack_tables([chain.delivery_rate for chain in chains]),
        stack_tables([chain.return_rate for chain in chains]),
    )


def ragged(lengths: Ints) -> tuple[Ints, Ints]:
    """For rows of these lengths, laid end to end: each entry's row, and its place in the row."""
    row = np.arange(len(lengths)).repeat(lengths)
    return row, np.arange(len(row)) - (lengths.cumsum() - lengths).repeat(lengths)


def all_choices(downs: Sequence[Ints], most_down: int) -> list[Choice]:
    """Every joint state with up to ``most_down`` down. ``downs[part][own state]`` is sorted."""
    level, choices = np.zeros(1, np.intp), []
    for down in downs:
        earlier, own = ragged(down.searchsorted(most_down - level, "right"))
        level = level[earlier] + down[own]
        choices.append((earlier, own))
    return choices


def own_states(choices: Sequence[Choice]) -> list[Ints]:
    """[part][joint state]: that part's own state."""
    states, found = np.arange(len(choices[-1][0])), []
    for earlier, own in reversed(choices):
        found.append(own[states])
        states = earlier[states]
    return found[::-1]


def stack_tables(tables: Sequence[Floats]) -> Floats:
    """Tables [n, phase] of different widths as one array [part, n, phase]."""
    stacked = np.zeros((len(tables), len(tables[0]), max(table.shape[1] for table in tables)))
    for layer, table in zip(stacked, tables, strict=True):
        layer[:, : table.shape[1]] = table
    return stacked


@lru_cache(maxsize=2)
def failure_vectors(parts: int, most_down: int) -> tuple[Ints, Ints, Ints, Ints]:
    """(level, down, above, below) for all vectors with total ≤ ``most_down``."""
    down = np.column_stack(own_states(all_choices([np.arange(most_down + 1)] * parts, most_down)))
    down = down[np.argsort(down.sum(axis=1), kind="stable")]
    level = down.sum(axis=1)

    # Adding one failure of part i keeps the order, so the two sets match up position by position.
    above, below = np.full_like(down, -1), np.full_like(down, -1)
    lower = np.flatnonzero(level < most_down)
    for i in range(parts):
        upper = np.flatnonzero(down[:, i])
        above[lower, i], below[upper, i] = upper, lower
    return level, down, above, below
