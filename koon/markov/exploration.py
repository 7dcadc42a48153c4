"""Writing out the general chain: the states that its rule reaches from the all-new one."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from koon.arrays import Floats, Ints
from koon.errors import TooLargeError
from koon.markov.candidates import Candidates
from koon.markov.estimate import estimated_states
from koon.markov.rule import Local, Rule, State
from koon.model.plant import Model
from koon.model.system import Stock
from koon.workers import progress_bar

MOVES_PER_STATE = 30  # a limit on the states is also one on the moves, which take the time
SPARE_CANDIDATES = 20_000  # past the limit, since some are never reached; they take a moment
NO_MOVES = np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)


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
    """The moves of all candidates. A search then drops the few that cannot be reached."""
    found = Candidates(rule, most_states)
    local_states = [place.states for place in found.places]
    shelves = zip(rule.shelves, local_states, found.which, strict=False)
    orders = sum(np.array([*map(shelf.orders, own)])[row] for shelf, own, row in shelves)
    # A repair or a delivery must lead to an earlier state.
    order = np.lexsort((orders, found.down.sum(axis=0)))
    position, moves, count = order.argsort().astype(np.int32), [NO_MOVES], 0
    with progress_bar(progress, "listing the chain", unit=" moves") as bar:
        for source, target, rates in found.moves():
            if (count := count + len(source)) > MOVES_PER_STATE * most_states:
                raise TooLargeError("too many moves")
            moves.append((position[source], position[target], np.where(source == target, 0, rates)))
            bar.update(len(source))
    source, target, rates = map(np.concatenate, zip(*moves, strict=True))
    matrix = sparse.csr_array((rates, (source, target)), (len(order),) * 2)
    matrix.eliminate_zeros()
    reached = np.sort(breadth_first_order(matrix, 0, return_predecessors=False))
    if len(reached) < len(order):
        matrix, order = matrix[reached][:, reached], order[reached]
    return Explored(rule, local_states, found.which.take(order, 1), matrix, found.down.T[order])
