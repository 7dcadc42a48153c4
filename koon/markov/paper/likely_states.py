"""The part of a joint chain that the system is likely to visit. Moves out of it are dropped."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from koon import power_series
from koon.arrays import Floats, Ints
from koon.errors import TooLargeError
from koon.markov.paper.single_part import PartSolution
from koon.markov.solvers.sparse_chain import SparseChain

FEW_PARTS = 3  # up to here, all parts may be in brief states at once
TRIED_PER_STATE = 50  # combinations tried for each state allowed, which bounds the memory


class OwnStates(NamedTuple):
    """One part's states. The first has none down and no orders."""

    down: Ints
    log_weight: Floats
    importance: Floats  # the log weight, raised for a brief state that much traffic passes through
    targets: Ints  # [failure | delivery | return, state], or -1
    rates: Floats  # the same, with failures at load 1

    @classmethod
    def of(cls, solution: PartSolution, load: float) -> "OwnStates":
        chain = solution.chain
        down, phase = np.nonzero(solution.phases)
        rows, columns = chain.exists.shape
        number = np.full((rows + 1, columns + 1), -1)
        number[down, phase] = np.arange(len(down))
        moves = chain.moves(down, phase)
        rates = np.array([rate for _, _, rate in moves])
        targets = np.array([number[n, np.minimum(s, columns)] for n, s, _ in moves])
        log_weight = solution.log_factor[down] + np.log(solution.phases[down, phase])
        brief = np.log(np.maximum(rates[1:].sum(axis=0) / (load * chain.part.component_rate), 1))
        return cls(down, log_weight, log_weight + brief, np.where(rates > 0, targets, -1), rates)

    def count_above(self, floors: Floats) -> int:
        return int(np.sum(self.importance >= floors[self.down]))


def likely_chain(
    parts: Sequence[OwnStates], loads: Floats, floors: Floats, most_states: int
) -> tuple[SparseChain, Floats]:
    """The states of importance ``floors[level]`` or more, and their log weights, without C(n)."""
    radix = [math.prod(len(part.down) for part in parts[i + 1 :]) for i in range(len(parts))]
    if radix[0] * len(parts[0].down) >= 2**62:
        raise TooLargeError("the chain has too many part types to index")
    steps = np.array(radix, np.int64)  # keys have 64 bits even where indices have 32
    if len(parts) <= FEW_PARTS:
        key, level = _keys(parts, steps, floors, most_states)
    else:  # many parts are seldom in brief states at once, so each gets its turn alone
        plain = [part._replace(importance=part.log_weight) for part in parts]
        key, level = np.zeros(0, np.int64), np.zeros(0, np.intp)
        for i, part in enumerate(parts):
            more, levels = _keys([*plain[:i], part, *plain[i + 1 :]], steps, floors, most_states)
            key, first = np.unique(np.append(key, more), return_index=True)
            level = np.append(level, levels)[first]
            _check_count(len(key), most_states)
    log_weight = np.zeros(len(key))
    sources, targets, rates = [], [], []
    for part, step in zip(parts, steps, strict=True):
        own = (key // step % len(part.down)).astype(np.intp)
        log_weight += part.log_weight[own]
        for kind in range(3):
            (source,) = np.nonzero(part.targets[kind, own] >= 0)
            wanted = key[source] + (part.targets[kind, own[source]] - own[source]) * step
            target = np.minimum(np.searchsorted(key, wanted), len(key) - 1)
            found = key[target] == wanted
            source = source[found]
            sources.append(source.astype(np.int32))
            targets.append(target[found].astype(np.int32))
            rates.append(part.rates[kind, own[source]] * (1 if kind else loads[level[source]]))
    moves = np.concatenate(rates), (np.concatenate(sources), np.concatenate(targets))
    matrix = sparse.csr_array(moves, shape=(len(key), len(key)))
    matrix.eliminate_zeros()

    # A state at the rim may have lost all its ways back, and would trap the system.
    _, piece = connected_components(matrix, connection="strong")
    likeliest = np.argmax(log_weight + power_series.log_load_product(loads)[level])
    (kept,) = np.nonzero(piece == piece[likeliest])
    if len(kept) < len(key):
        matrix = matrix[kept][:, kept]
    return SparseChain(level[kept], matrix, np.zeros(len(kept))), log_weight[kept]


def _keys(
    parts: Sequence[OwnStates], steps: np.ndarray, floors: Floats, most_states: int
) -> tuple[np.ndarray, Ints]:
    """Each kept state as one sorted number, with a digit for each part, and its level."""
    size, beyond = len(floors), np.full(len(floors), np.inf)
    joined = np.arange(size)[:, None] + np.arange(size)  # [level, more down]
    needs = [np.append(floors, beyond)]
    for part in parts[:0:-1]:  # what the earlier parts need, if the later ones do their best
        later = needs[0][joined] - _best_by_level(part.down, part.importance, size)
        needs.insert(0, np.append(later.min(axis=1), beyond))
    key, level, total = np.zeros(1, np.int64), np.zeros(1, np.intp), np.zeros(1)
    for part, step, need in zip(parts, steps, needs, strict=True):
        least = (need[joined] - _best_by_level(level, total, size)[:, None]).min(axis=0)
        (useful,) = np.nonzero(part.importance >= least[part.down])
        _check_count(len(key) * len(useful) // TRIED_PER_STATE, most_states)
        wanted = need[level[:, None] + part.down[useful]]
        row, own = np.nonzero(total[:, None] + part.importance[useful] >= wanted)
        _check_count(len(row), most_states)
        own = useful[own]
        key, level = key[row] + own * step, level[row] + part.down[own]
        total = total[row] + part.importance[own]
    return key, level


def _best_by_level(level: Ints, importance: Floats, size: int) -> Floats:
    best = np.full(size, power_series.LOWEST)
    np.maximum.at(best, level, importance)
    return best


def _check_count(states: int, most_states: int) -> None:
    if states > most_states:
        raise TooLargeError(f"more than {most_states:,} states are likely")
