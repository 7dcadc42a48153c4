"""The chain with its moves written out, for time-dependent measures, drawings and checks."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from koon.arrays import Floats, Ints
from koon.markov.paper.layout import Layout, lay_out
from koon.markov.paper.part_chain import PartChain
from koon.markov.solvers.sparse_chain import SparseChain


def sparse_chain(chains: list[PartChain], loads: Floats) -> SparseChain:
    layout = lay_out(chains, loads)
    size = int(layout.start[-1])
    block = np.repeat(np.arange(len(layout.level)), np.diff(layout.start))
    level = layout.level[block]
    escape = np.zeros(size)
    sources, targets, rates = [], [], []
    for i, (outer, phase, inner, stride) in enumerate(_axes(layout, block)):
        down = layout.down[block, i]
        for kind, (new_down, new_phase, rate) in enumerate(chains[i].moves(down, phase)):
            if kind == 0:
                rate = rate * loads[level]
            new_block = np.choose(
                new_down - down + 1, [layout.below[block, i], block, layout.above[block, i]]
            )
            escape += np.where(new_block < 0, rate, 0)
            (kept,) = np.nonzero((rate > 0) & (new_block >= 0))
            row = outer[kept] * chains[i].width[new_down[kept]] + new_phase[kept]
            sources.append(kept)
            targets.append(layout.start[new_block[kept]] + row * stride[kept] + inner[kept])
            rates.append(rate[kept])
    moves = np.concatenate(rates), (np.concatenate(sources), np.concatenate(targets))
    return SparseChain(level, sparse.csr_array(moves, shape=(size, size)), escape)


def _axes(layout: Layout, block: Ints) -> Iterator[tuple[Ints, Ints, Ints, Ints]]:
    """For each part in turn, every state's place before, on and after that part's axis."""
    position = np.arange(len(block)) - layout.start[block]
    stride = np.diff(layout.start)[block]
    for i in range(layout.down.shape[1]):
        width = layout.width[i, layout.down[block, i]]
        stride = stride // width
        row, inner = np.divmod(position, stride)
        outer, phase = np.divmod(row, width)
        yield outer, phase, inner, stride
