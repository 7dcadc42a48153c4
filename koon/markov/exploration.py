"""Writing out the general chain, by following its rule from the all-new state."""

import math
from array import array
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from koon.arrays import Floats, Ints
from koon.errors import TooLargeError
from koon.markov.rule import Rule, State
from koon.markov.size import describe_count, states_up_to
from koon.model.plant import Model
from koon.model.system import Stock
from koon.workers import progress_bar

MOVES_PER_STATE = 30  # a limit on the states is also one on the moves, which take the time


@dataclass(frozen=True)
class Explored:
    """State 0 is the all-new one, and every other has a move to an earlier state."""

    rule: Rule
    states: list[State]
    rates: sparse.csr_array
    down: Ints  # [state, group]

    @cached_property
    def group_is_down(self) -> np.ndarray:
        return self.down > [group.standbys for group in self.rule.groups]

    @property
    def is_down(self) -> np.ndarray:
        return np.asarray(self.group_is_down.any(axis=1))

    def flow_into(self, p: Floats, marked: np.ndarray) -> float:
        return float((p * ~marked) @ (self.rates @ marked.astype(float)))

    def distinct(self, position: int) -> tuple[list[State], Ints]:
        """The values of one shelf or pool, and which of them each state has."""
        seen: dict[State, int] = {}
        which = (seen.setdefault(state[position], len(seen)) for state in self.states)
        numbers = np.fromiter(which, np.int64, len(self.states))
        return list(seen), numbers


def fewest_states(model: Model, stock: Stock) -> int:
    """A lower limit, which leaves out the order of every queue."""
    unseen = dict(zip((part.name for part in model.parts), stock, strict=True))
    count = 1
    for group in model.members:
        count *= states_up_to(
            group, [unseen.pop(p.name, math.inf) for p in group.parts], group.installed
        )
    return count


def explore(
    model: Model, stock: Stock, limit: int, advice: str, progress: bool = False
) -> Explored:
    rule = Rule(model, stock)
    # Shocks that strike every component can skip states, so the lower limit may not hold.
    skips = any(part.common_cause == 1 for part, *_ in rule.slots)
    if (least := fewest_states(model, stock)) > limit * (100 if skips else 1):
        raise TooLargeError(
            f"the exact chain has at least {describe_count(least)} states, past the limit of "
            f"{limit:,}; {advice}"
        )
    return follow(rule, limit, advice, progress)


def follow(rule: Rule, limit: int, advice: str, progress: bool = False) -> Explored:
    _refuse_long_cascades(rule, limit, advice)
    states, number = [rule.start], {rule.start: 0}
    starts, targets, rates = array("q", [0]), array("i"), array("d")
    with progress_bar(progress, "listing the chain", unit=" states") as bar:
        for count, state in enumerate(states):
            for following, rate in rule.moves(state):
                target = number.setdefault(following, len(states))
                if target == len(states):
                    states.append(following)
                if target != count:
                    targets.append(target)
                    rates.append(rate)
            starts.append(len(targets))
            if len(states) > limit or len(targets) > MOVES_PER_STATE * limit:
                raise TooLargeError(
                    f"the exact chain has more than {limit:,} states, or {MOVES_PER_STATE} times "
                    f"as many moves; {advice}"
                )
            if count % 1000 == 999:
                bar.update(1000)
    matrix = sparse.csr_array((rates, targets, starts), shape=(len(states), len(states)))
    down = np.array([rule.down(state) for state in states])
    shelves = len(rule.stock)
    orders = np.array([sum(shelf[0] for shelf in state[:shelves]) for state in states])
    order = np.lexsort((orders, down.sum(axis=1)))
    matrix = matrix[order][:, order]
    matrix.sum_duplicates()
    return Explored(rule, [states[i] for i in order.tolist()], matrix, down[order])


def _refuse_long_cascades(rule: Rule, limit: int, advice: str) -> None:
    """Every way for a row of standbys to fail is a state, and listing them must not take long."""
    for group in rule.groups:
        risky, cold = sum(part.start_failure > 0 for part in group.parts), group.cold
        ordered = min(rule.crews) < math.inf
        if (risky**cold if ordered else math.comb(cold + risky, cold)) > limit:
            raise TooLargeError(f"the exact chain has more than {limit:,} states; {advice}")
