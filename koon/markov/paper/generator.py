"""The joint chain with its moves written out.

Which moves there are depends on the stocks and not on the rates. So chains with the same stocks
share a pattern, in which each move's rate is a whole multiple of one of a part's ``clocks``.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from koon.arrays import Floats, Ints
from koon.markov.paper.layout import lay_out, ragged
from koon.markov.paper.part_chain import PartChain, clocks
from koon.markov.solvers.sparse_chain import SparseChain

MAX_REMEMBERED_SIZE = 40_000  # states times parts: such a pattern takes about a megabyte


class Runs(NamedTuple):
    """The stretches of consecutive states over which one part's own state stays the same."""

    first: Ints
    length: Ints
    own: Ints  # that state, as a place in the part's flattened tables [n, phase]
    level: Ints


class Pattern:
    """The states and moves of the chains whose parts have these ``PartChain.pattern``."""

    def __init__(self, chains: tuple[PartChain, ...]) -> None:
        self.layout = lay_out(chains, np.ones(chains[0].most_down + 1))
        self.size, self.runs = int(self.layout.start[-1]), list[Runs]()
        stride, moves = np.diff(self.layout.start), list[tuple[np.ndarray, ...]]()
        for i, chain in enumerate(chains):
            stride //= chain.width[self.layout.down[:, i]]
            moves.extend(self._moves(i, chain, stride))
        source, target, multiple, clock = map(np.concatenate, zip(*moves, strict=True))
        places = np.arange(len(source), dtype=np.int32), (source, target)
        order = sparse.csc_array(places, shape=(self.size, self.size))
        self.starts, self.source = order.indptr, order.indices
        self.multiple, self.clock = multiple.take(order.data), clock.take(order.data)

    def rates(self, batch: Sequence[Sequence[PartChain]], loads: Floats) -> sparse.csc_array:
        """The chains of ``batch[chain][part]`` under ``loads[chain]``, along the diagonal."""
        loads = loads[:, : len(self.layout.loads)]
        table = np.hstack([clocks(chains, loads) for chains in zip(*batch, strict=True)])
        rates = table.take(self.clock, axis=1) * self.multiple
        place, total = np.arange(len(batch), dtype=np.int32)[:, None], len(batch) * self.size
        starts = np.append(np.int32(0), self.starts[1:] + place * len(self.source))
        matrix = rates.ravel(), (self.source + place * self.size).ravel(), starts
        return sparse.csc_array(matrix, shape=(total, total))

    def _moves(self, i: int, chain: PartChain, stride: Ints) -> Iterator[tuple[np.ndarray, ...]]:
        """Part i's (source, target, multiple, clock) of each kind. A run moves as a whole."""
        layout, levels = self.layout, chain.most_down + 1
        block, row = ragged(np.diff(layout.start) // stride)
        down, length, level = layout.down[block, i], stride[block], layout.level[block]
        outer, phase = np.divmod(row, chain.width[down])
        first = layout.start[block] + row * length
        self.runs.append(Runs(first, length, down * chain.exists.shape[1] + phase, level))
        neighbours = np.array([layout.below[:, i], np.arange(len(stride)), layout.above[:, i]])
        kinds = level, np.full_like(level, levels), np.full_like(level, levels + 1)
        for (to_down, to_phase, rate), clock in zip(chain.moves(down, phase), kinds, strict=True):
            to_block = neighbours[to_down - down + 1, block]
            (kept,) = np.nonzero((rate > 0) & (to_block >= 0))
            to_row, count = outer[kept] * chain.width[to_down[kept]] + to_phase[kept], length[kept]
            to_first = layout.start[to_block[kept]] + to_row * count
            before = count.cumsum() - count
            fields = first[kept] - before, to_first - before, rate[kept], clock[kept]
            source, target, multiple, tick = (f.astype(np.int32).repeat(count) for f in fields)
            along = np.arange(len(source), dtype=np.int32)
            yield source + along, target + along, multiple, tick + i * (levels + 2)


_remembered = lru_cache(maxsize=128)(Pattern)


def pattern_of(chains: Sequence[PartChain]) -> Pattern:
    small = count_joint_states(chains) * len(chains) <= MAX_REMEMBERED_SIZE
    return (_remembered if small else Pattern)(tuple(chain.pattern for chain in chains))


def count_joint_states(chains: Sequence[PartChain]) -> float:
    by_level = np.ones(1)
    for chain in chains:
        by_level = np.convolve(by_level, chain.pattern.width)[: chain.most_down + 1]
    return by_level.sum()


def sparse_chain(chains: Sequence[PartChain], loads: Floats) -> SparseChain:
    pattern, top = pattern_of(chains), chains[0].most_down
    rates = pattern.rates([chains], loads[None]).tocsr()
    rates.eliminate_zeros()
    level = pattern.layout.level.repeat(np.diff(pattern.layout.start))
    escape = np.zeros(len(level))
    for chain, runs in zip(chains, pattern.runs, strict=True):
        down, phase = np.divmod(runs.own, chain.exists.shape[1])
        to_down, _, rate = chain.moves(down, phase)[0]
        escape += np.where(runs.level + to_down - down > top, rate, 0).repeat(runs.length)
    return SparseChain(level, rates, escape * loads[top])
