"""Every way to combine the places' local states within the ceilings, and the moves between them.

The rule is asked once about each local state, and arrays apply its answer to many states at once.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from koon.arrays import Floats, Ints
from koon.errors import TooLargeError
from koon.limits import MAX_TABLE_ENTRIES
from koon.markov.rule import Local, Rule, Slots

Changes = list[tuple[int, int, float]]  # from one local state, to another, and a value
Moves = tuple[Ints, Ints, Floats]  # the same between candidates


class PlaceTable:
    """One place's local states within the ceilings, numbered, and what the rule does to each."""

    def __init__(self, rule: Rule, at: int, limit: int) -> None:
        place, counts = rule.places[at], []
        self.states, self._numbers = [place.start], {place.start: 0}
        self.arrivals: dict[int, Changes] = defaultdict(list)  # by slot: whether it goes on
        self.moves: dict[Slots, Changes] = defaultdict(list)  # by those sent on: the rate
        for number, local in enumerate(self.states):
            if len(self.states) > limit:
                raise TooLargeError("too many local states")
            counts.append(rule.counts(place.held(local)))
            for slot in rule.may_arrive(at, counts[-1]):
                after, goes_on = place.arrive(local, slot)
                self.arrivals[slot].append((number, self._number(after), goes_on))
            for after, leaving, rate in place.moves(local):
                sent = tuple(slot for slot in leaving if rule.routes[slot][-1] != at)
                self.moves[sent].append((number, self._number(after), rate))
        self.counts = np.array(counts, np.intp)  # [local state, ceiling]

    def _number(self, local: Local) -> int:
        number = self._numbers.setdefault(local, len(self.states))
        if number == len(self.states):
            self.states.append(local)
        return number


class Candidates:
    """Each is found by its key, which has one digit for each place."""

    def __init__(self, rule: Rule, limit: int) -> None:
        self.rule = rule
        self.places = [PlaceTable(rule, at, limit) for at in range(len(rule.places))]
        self.which, sums = combinations([p.counts for p in self.places], rule.ceilings, limit)
        self.down = sums.T[: len(rule.groups)].copy()
        self._all: np.ndarray = np.arange(len(sums), dtype=np.int32)
        # With many places the keys wrap around. Odd bases then keep every digit in play.
        self._units = np.cumprod([1, *(len(p.states) | 1 for p in self.places)], dtype=np.int64)
        self._keys = np.einsum("p,pc->c", self._units[:-1], self.which)
        self._sorted, self._by_key = np.unique(self._keys, return_index=True)
        if len(self._sorted) < len(sums):
            raise TooLargeError("two candidates have one key")

    def moves(self) -> Iterator[Moves]:
        """``Rule.moves`` for all candidates, one kind of move at a time."""
        sent_on = self._sendings()
        for group, row in enumerate(self.down):
            for down in range(row.max() + 1):
                source = self._all[row == down]
                for failed, rate in self.rule.failures(group, down):
                    target = _through(sent_on[None], failed, source)
                    yield source, target, np.full(len(source), rate)
        for at, place in enumerate(self.places):
            for sent, changes in place.moves.items():
                source, target, rates = self._changed(self._all, at, changes)
                yield source, _through(sent_on[at], sent, target), rates

    def _sendings(self) -> dict[int | None, dict[int, Ints]]:
        """[the place left, or None][slot][candidate]: the one reached as a component goes on."""
        found: dict[int | None, dict[int, Ints]] = defaultdict(dict)
        for slot, route in enumerate(self.rule.routes):
            group, onward = self.rule.slots[slot].group, self._all
            with_room = self._all[self.down[group] < self.rule.ceilings[group]]
            for at in reversed(route):
                arrivals = self.places[at].arrivals[slot]
                source, target, goes_on = self._changed(with_room, at, arrivals)
                found[at][slot], onward = onward, self._all.copy()
                onward[source] = np.where(goes_on, found[at][slot][target], target)
            found[None][slot] = onward
        return found

    def _changed(self, among: Ints, at: int, changes: Changes) -> Moves:
        """What one place's changes do to these candidates."""
        before, after, values = np.array(changes, float).reshape(-1, 3).T
        row, change = _matches(self.which[at, among], before.astype(np.intp))
        steps = self._units[at] * (after - before).astype(np.int64)
        # Only a move that never happens can pass a ceiling, so it may lead anywhere.
        rank = self._sorted[:-1].searchsorted(self._keys[among[row]] + steps[change])
        return among[row], self._by_key[rank], values[change]


def combinations(counts: Sequence[Ints], ceilings: Sequence[int], limit: int) -> tuple[Ints, Ints]:
    """The choices of one row from each of the ``counts`` whose sums stay within the ceilings.

    Gives the rows as [place, choice], and the sums as [choice, ceiling].
    """
    sums, steps = np.zeros((1, len(ceilings)), np.intp), list[tuple[Ints, Ints]]()
    for own in reversed(counts):
        distinct, kind, alike = np.unique(own, axis=0, return_inverse=True, return_counts=True)
        if len(sums) * distinct.size > MAX_TABLE_ENTRIES:
            raise TooLargeError("too many choices")
        earlier, fitting = np.nonzero((sums[:, None] <= ceilings - distinct).all(axis=2))
        if alike[fitting].sum(dtype=np.int64) > limit:
            raise TooLargeError("too many choices")
        pair, row = _matches(fitting, kind.ravel())
        earlier = earlier[pair]
        sums = sums[earlier] + own[row]
        steps.insert(0, (earlier, row))
    which: np.ndarray = np.empty((len(counts), len(sums)), np.int32)
    choice = np.arange(len(sums))
    for at, (earlier, row) in enumerate(steps):
        which[at], choice = row[choice], earlier[choice]
    return which, sums


def _matches(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Every (i, j) with left[i] == right[j]."""
    counts = np.bincount(right, minlength=left.max(initial=0) + 1)
    partners = counts[left]
    i = np.arange(len(left)).repeat(partners)
    ends = counts.cumsum()[left] - partners.cumsum()
    return i, np.argsort(right, kind="stable")[ends[i] + np.arange(len(i))]


def _through(sendings: dict[int, Ints], slots: Slots, states: Ints) -> Ints:
    for slot in slots:
        states = sendings[slot][states]
    return states
