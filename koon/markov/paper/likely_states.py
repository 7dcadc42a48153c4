"""The part of a joint chain that the system is likely to visit. Moves out of it are dropped."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from koon import power_series
from koon.arrays import Floats, Ints
from koon.errors import TooLargeError
from koon.markov.paper.generator import Pattern
from koon.markov.paper.layout import Choice
from koon.markov.paper.single_part import PartSolution
from koon.markov.solvers.stationary import SparseChain

FEW_PARTS = 3  # up to here, all parts may be in brief states at once; more seldom are
TRIED_PER_STATE = 50  # combinations tried for each state allowed, which bounds the memory


class WeighedStates:
    """One part's states. A brief one has more importance than weight: much traffic passes it."""

    def __init__(self, solution: PartSolution, load: float) -> None:
        self.chain = chain = solution.chain
        self.states = chain.pattern.listed(*np.nonzero(solution.phases))
        self.down, self.log_weight = self.states.down, solution.log_weight(self.states)
        repairs = (chain.delivery_rate + chain.return_rate)[self.down, self.states.phase]
        self.brevity = np.log(np.maximum(repairs / (load * chain.part.component_rate), 1))
        self.importance = self.log_weight + self.brevity

    def count_above(self, floors: Floats) -> int:
        return int(np.sum(self.importance >= floors[self.down]))


def likely_chain(
    parts: Sequence[WeighedStates], loads: Floats, floors: Floats, most_states: int
) -> tuple[SparseChain, Floats]:
    """The states of importance ``floors[level]`` or more, and their log weights, without C(n)."""
    pattern = Pattern([part.states for part in parts], list(_choices(parts, floors, most_states)))
    level, log_weight = pattern.level, pattern.total([part.log_weight for part in parts])
    rates = pattern.rates([[part.chain for part in parts]], loads[None])
    rates.eliminate_zeros()

    # A state at the rim may have lost all its ways back, and would trap the system.
    _, piece = connected_components(rates.T, connection="strong")
    likeliest = np.argmax(log_weight + power_series.log_load_product(loads)[level])
    (kept,) = np.nonzero(piece == piece[likeliest])
    if len(kept) < len(level):
        rates = rates[:, kept][kept]
    return SparseChain(level[kept], rates, np.zeros(len(kept))), log_weight[kept]


def _choices(parts: Sequence[WeighedStates], floors: Floats, most_states: int) -> Iterator[Choice]:
    size, beyond = len(floors), np.full(len(floors), np.inf)
    joined = np.arange(size)[:, None] + np.arange(size)  # [level, more down]
    needs = [np.append(floors, beyond)]
    for part in parts[:0:-1]:  # what the earlier parts need, if the later ones do their best
        later = needs[0][joined] - _best_by_level(part.down, part.importance, size)
        needs.insert(0, np.append(later.min(axis=1), beyond))
    level, weight, brevity = np.zeros(1, np.intp), np.zeros(1), np.zeros(1)
    together = np.add if len(parts) <= FEW_PARTS else np.maximum
    for part, need in zip(parts, needs, strict=True):
        least = (need[joined] - _best_by_level(level, weight + brevity, size)[:, None]).min(axis=0)
        (useful,) = np.nonzero(part.importance >= least[part.down])
        _check_count(len(level) * len(useful) // TRIED_PER_STATE, most_states)
        lacking = (need[joined[:, part.down[useful]]] - part.log_weight[useful])[level]
        lacking -= together(brevity[:, None], part.brevity[useful])
        earlier, own = np.nonzero(weight[:, None] >= lacking)
        _check_count(len(own), most_states)
        own = useful[own]
        level, weight = level[earlier] + part.down[own], weight[earlier] + part.log_weight[own]
        brevity = together(brevity[earlier], part.brevity[own])
        yield earlier, own


def _best_by_level(level: Ints, importance: Floats, size: int) -> Floats:
    best = np.full(size, power_series.NEARLY_MINUS_INF)
    np.maximum.at(best, level, importance)
    return best


def _check_count(states: int, most_states: int) -> None:
    if states > most_states:
        raise TooLargeError(f"more than {most_states:,} states are likely")
