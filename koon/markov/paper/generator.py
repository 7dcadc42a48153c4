"""A joint chain with its moves written out: all of its states, or only some.

Which moves there are depends on the stocks and not on the rates. So chains with the same stocks
share a pattern, in which each move's rate is a whole multiple of one of a part's ``clocks``.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import sparse

from koon import power_series
from koon.arrays import Floats, Ints
from koon.markov.paper.layout import Choice, all_choices, own_states
from koon.markov.paper.part_chain import OwnStates, PartChain, clocks
from koon.markov.paper.single_part import PartSolution
from koon.markov.solvers.stationary import SparseChain

MAX_REMEMBERED_SIZE = 40_000  # states times parts: such a pattern takes about a megabyte


class Pattern:
    """The chosen states of parts with these ``PartChain.pattern``, and the moves among them."""

    def __init__(self, parts: Sequence[OwnStates], choices: Sequence[Choice]) -> None:
        self.parts, self.choices = parts, choices
        self.level = self.total([part.down for part in parts])
        self.size, self.levels = len(self.level), self.level.max() + 1
        source, target, move = _moves(parts, choices)
        moves = sparse.coo_array((move, (source, target)), shape=(self.size, self.size))
        moves.has_canonical_format = True  # no move is repeated, and their order is immaterial
        matrix = moves.tocsc()
        self.starts, self.source = matrix.indptr, matrix.indices
        kinds = np.arange(3 * len(parts)).repeat([len(p.down) for p in parts for _ in range(3)])
        self.clock = kinds.take(matrix.data) * self.levels + self.level.take(self.source)
        self.multiple = np.hstack([part.rates.ravel() for part in parts]).take(matrix.data)

    def total(self, values: Sequence[np.ndarray]) -> np.ndarray:
        """[..., state]: the sum over the parts of ``values[part][..., own state]``."""
        total = np.zeros(1, np.intp)
        for (earlier, own), value in zip(self.choices, values, strict=True):
            total = total.take(earlier, axis=-1) + value.take(own, axis=-1)
        return total

    def log_weights(self, batch: Sequence[Sequence[PartSolution]]) -> Floats:
        """[chain, state]: the product form of ``batch[chain][part]``, without C(n)."""
        by_part = zip(self.parts, zip(*batch, strict=True), strict=True)
        return self.total([np.array([s.log_weight(own) for s in alike]) for own, alike in by_part])

    def rates(self, batch: Sequence[Sequence[PartChain]], loads: Floats) -> sparse.csc_array:
        """The chains of ``batch[chain][part]`` under ``loads[chain]``, along the diagonal."""
        loads = loads[:, : self.levels]
        table = np.hstack([clocks(chains, loads) for chains in zip(*batch, strict=True)])
        rates = table.take(self.clock, axis=1) * self.multiple
        place, total = np.arange(len(batch), dtype=np.int32)[:, None], len(batch) * self.size
        starts = np.append(np.int32(0), self.starts[1:] + place * len(self.source))
        matrix = rates.ravel(), (self.source + place * self.size).ravel(), starts
        return sparse.csc_array(matrix, shape=(total, total))


def _moves(parts: Sequence[OwnStates], choices: Sequence[Choice]) -> tuple[np.ndarray, ...]:
    """Each move's source, its target, and its place in all the parts' rates, laid end to end."""
    source, target, move = np.zeros((3, 0), np.int32)
    size, places = 1, 0
    for part, (earlier, own) in zip(parts, choices, strict=True):
        # A move of an earlier part is open to every state that is made from its source.
        made = np.bincount(earlier, minlength=size)
        copies = made[source]
        movers = (made.cumsum()[source] - copies.cumsum()).repeat(copies) + np.arange(copies.sum())
        kind, state = np.nonzero(part.targets.take(own, axis=1) >= 0)
        added = kind * len(part.down) + own[state]
        source = np.concatenate([movers, state], dtype=np.int32)
        move = np.concatenate([move.repeat(copies), places + added], dtype=np.int32)

        step = np.int64(len(part.down))  # keys have 64 bits even where indices have 32
        keys = earlier * step + own
        wanted = np.concatenate([target.repeat(copies), earlier[state]], dtype=np.int64) * step
        wanted += np.append(own[movers], part.targets.take(added))
        found = keys.searchsorted(wanted)
        chosen = keys.take(found, mode="clip") == wanted
        source, target, move = source[chosen], found[chosen].astype(np.int32), move[chosen]
        size, places = len(own), places + part.rates.size
    return source, target, move


def _whole(patterns: tuple[PartChain, ...]) -> Pattern:
    parts = [pattern.states for pattern in patterns]
    return Pattern(parts, all_choices([part.down for part in parts], patterns[0].most_down))


_remembered = lru_cache(maxsize=128)(_whole)


def pattern_of(chains: Sequence[PartChain]) -> Pattern:
    """That of the whole chain."""
    small = count_joint_states(chains) * len(chains) <= MAX_REMEMBERED_SIZE
    return (_remembered if small else _whole)(tuple(chain.pattern for chain in chains))


def count_joint_states(chains: Sequence[PartChain]) -> float:
    by_level = np.ones(1)
    for chain in chains:
        by_level = np.convolve(by_level, chain.pattern.width)[: chain.most_down + 1]
    return by_level.sum()


def product_form(level: Ints, log_weights: Floats, loads: Floats) -> Floats:
    """The probabilities that these weights give, as a first guess. None is quite 0."""
    logs = log_weights + power_series.log_load_product(loads).take(level, axis=-1)
    return np.maximum(power_series.probabilities(logs), 1e-300)


def sparse_chain(chains: Sequence[PartChain], loads: Floats) -> SparseChain:
    """The whole chain, with its states in the order of a ``Layout``."""
    pattern, top = pattern_of(chains), chains[0].most_down
    downs, stopping = [], []
    for chain, part, own in zip(chains, pattern.parts, own_states(pattern.choices), strict=True):
        downs.append(part.down.astype(np.int16)[own])
        stops = part.phase + chain.failure_shift[part.down] >= 0
        stopping.append(np.where(stops, chain.part.component_rate, 0))
    escape = np.where(pattern.level == top, loads[top] * pattern.total(stopping), 0)
    order = np.lexsort([*downs[::-1], pattern.level])
    rates = pattern.rates([chains], loads[None])[:, order].tocsr()[order]
    rates.eliminate_zeros()
    return SparseChain(pattern.level[order], rates, escape[order])
