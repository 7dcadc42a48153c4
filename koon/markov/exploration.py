"""Writing out the general chain: the states that its rule reaches from the all-new one.

The rule is asked once about each local state. Every way to combine those, within the ceilings on
the components down, is a candidate. The candidates' moves are composed in arrays, and a search
then drops the few that cannot be reached.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from koon.arrays import Floats, Ints
from koon.errors import TooLargeError
from koon.markov.estimate import estimated_states
from koon.markov.numbering import Numbering
from koon.markov.rule import Local, Rule, State
from koon.markov.tables import MoveTable, PlaceTable
from koon.model.plant import Model
from koon.model.system import Stock
from koon.workers import progress_bar

MOVES_PER_STATE = 30  # a limit on the states is also one on the moves, which take the time
SPARE_CANDIDATES = 20_000  # past the limit, since some are never reached; they take a moment
BATCH = 500_000  # the local states in one batch of moves, which then stays in the cache


@dataclass(frozen=True)
class Explored:
    """State 0 is the all-new one, and every other has a move to an earlier state."""

    rule: Rule
    local_states: list[list[Local]]  # those of each place
    which: Ints  # [place, state]: the number of the local state
    rates: sparse.csr_array
    down: Ints  # [state, group]

    @property
    def states(self) -> list[State]:
        rows = zip(self.local_states, self.which.tolist(), strict=True)
        return list(zip(*([own[i] for i in row] for own, row in rows), strict=True))

    @cached_property
    def group_is_down(self) -> np.ndarray:
        return self.down > [group.standbys for group in self.rule.groups]

    @cached_property
    def is_down(self) -> np.ndarray:
        return np.asarray(self.group_is_down.any(axis=1))

    def flow_into(self, p: Floats, marked: np.ndarray) -> float:
        return float((p * ~marked) @ (self.rates @ marked.astype(float)))


def explore(
    model: Model, stock: Stock, limit: int, advice: str, progress: bool = False
) -> Explored:
    rule, candidates = Rule(model, stock), limit + min(3 * limit, SPARE_CANDIDATES)
    # The estimate can be somewhat high, so a near miss is left to the exact count.
    if (estimate := estimated_states(model, stock)) > 2 * candidates:
        size = f"about {estimate:.2g}" if estimate < math.inf else "countless"
        raise TooLargeError(
            f"the exact chain has {size} states, past the limit of {limit:,}; {advice}"
        )
    with suppress(TooLargeError):
        if _longest_cascades(rule) <= limit:
            chain = _list_chain(rule, candidates, progress)
            if len(chain.down) <= limit and chain.rates.nnz <= MOVES_PER_STATE * limit:
                return chain
    raise TooLargeError(
        f"the exact chain has more than {limit:,} states, or {MOVES_PER_STATE} times as many "
        f"moves; {advice}"
    )


def _longest_cascades(rule: Rule) -> int:
    """The most ways for a group's cold standbys to fail in a row. The rule lists them all."""
    ways = []
    for group, slots in zip(rule.groups, rule.slots_in, strict=True):
        risky, cold = sum(part.start_failure > 0 for part in group.parts), group.cold
        ways.append(risky**cold if rule.may_queue(slots[0]) else math.comb(cold + risky, cold))
    return max(ways)


def _list_chain(rule: Rule, most_states: int, progress: bool) -> Explored:
    places = [PlaceTable(rule, at, most_states) for at in range(len(rule.places))]
    numbering = Numbering([place.counts for place in places], rule.ceilings, most_states)
    which = numbering.choices()
    down = np.zeros((len(rule.groups), numbering.size), np.intp)
    orders = np.zeros(numbering.size, np.intp)
    for place, row in zip(places, which, strict=True):
        down += place.counts.T[: len(down)].take(row, axis=1)
    for shelf, place, row in zip(rule.shelves, places, which, strict=False):
        orders += np.array([shelf.orders(local) for local in place.states]).take(row)

    table = MoveTable(rule, places, down.max(axis=1))
    starts = np.zeros(numbering.size + 1, np.int64)
    table.moves_from(which, down).cumsum(out=starts[1:])
    if starts[-1] > MOVES_PER_STATE * most_states:
        raise TooLargeError("too many moves")
    targets, rates = np.empty(starts[-1], np.int32), np.empty(starts[-1])
    cuts = starts.searchsorted(np.arange(0, starts[-1], BATCH // len(places)))
    with progress_bar(progress, "listing the chain", unit=" states") as bar:
        for a, b in pairwise(sorted({*cuts.tolist(), numbering.size})):
            following, rates[starts[a] : starts[b]] = table.moves(which[:, a:b], down[:, a:b])
            targets[starts[a] : starts[b]] = numbering.numbers(following)
            bar.update(b - a)
    matrix = sparse.csr_array((rates, targets, starts.astype(np.int32)), (numbering.size,) * 2)

    # A repair or a delivery must lead to an earlier state.
    order = breadth_first_order(matrix, 0, return_predecessors=False)
    order = order[np.lexsort((orders[order], down.sum(axis=0)[order]))]
    local_states, which = [place.states for place in places], which.take(order, axis=1)
    return Explored(rule, local_states, which, _among(matrix, order), down.T[order])


def _among(rates: sparse.csr_array, states: Ints) -> sparse.csr_array:
    """The moves from each of these states to the others, in their order. None leaves them."""
    position = np.empty(rates.shape[0], np.int32)
    position[states] = own = np.arange(len(states), dtype=np.int32)
    rows = rates[states]
    targets = position[rows.indices]
    rows.data[targets == np.repeat(own, np.diff(rows.indptr))] = 0
    matrix = sparse.csr_array((rows.data, targets, rows.indptr), (len(states),) * 2)
    matrix.eliminate_zeros()
    matrix.sum_duplicates()
    return matrix
