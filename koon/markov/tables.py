"""The rule's answers for each local state, kept in arrays so as to move many states at once."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate

import numpy as np

from koon.arrays import Floats, Ints
from koon.errors import TooLargeError
from koon.markov.rule import Local, Rule, Slots

STOP = -1  # in place of a visit: the component stays where it is, or works again


class PlaceTable:
    """One place's local states within the ceilings, numbered, and what the rule does to each."""

    def __init__(self, rule: Rule, at: int, limit: int) -> None:
        place, visitors = rule.places[at], rule.visitors[at]
        self.states: list[Local] = [place.start]
        self.moves: list[tuple[int, int, Slots, float]] = []  # from, to, who leaves, the rate
        # A state with room for anyone has an arrival for each visitor: (to, whether it goes on).
        self.arrivals: list[tuple[int, bool]] = []
        self.first_arrival: list[int] = []
        self._numbers, counts = {place.start: 0}, []
        room: dict[tuple[int, ...], list[bool]] = {}
        for number, local in enumerate(self.states):
            if len(self.states) > limit:
                raise TooLargeError("too many local states")
            counts.append(used := rule.counts(place.held(local)))
            if used not in room:
                room[used] = [rule.has_room(used, slot) for slot in visitors]
            self.first_arrival.append(len(self.arrivals))
            if any(room[used]):
                for slot, fits in zip(visitors, room[used], strict=True):
                    after, goes_on = place.arrive(local, slot) if fits else (local, False)
                    self.arrivals.append((self._number(after), goes_on))
            for after, leaving, rate in place.moves(local):
                self.moves.append((number, self._number(after), leaving, rate))
        self.counts = np.array(counts, np.intp)  # [local state, ceiling]

    def _number(self, local: Local) -> int:
        number = self._numbers.setdefault(local, len(self.states))
        if number == len(self.states):
            self.states.append(local)
        return number


class MoveTable:
    """``Rule.moves`` for an array of states, [place, state], of the numbers of local states.

    A move has an origin: a local state, or a group's number down. It may change that local state,
    and then sends components on visits. A visit is the arrival of one slot at one place.
    """

    def __init__(self, rule: Rule, places: Sequence[PlaceTable], most_down: Ints) -> None:
        self._rule, self._sent = rule, [STOP]
        visits = [(at, slot) for at, slots in enumerate(rule.visitors) for slot in slots]
        self._visit = {visit: number for number, visit in enumerate(visits)}
        sizes = [*(most_down + 1).tolist(), *(len(place.states) for place in places)]
        first = [0, *accumulate(sizes)]
        self._first_origin = np.array(first[:-1], np.intp)[:, None]
        send, groups = cache(self._send), len(most_down)
        moves = [
            (first[group] + down, 0, 0, send(failed, None), rate)
            for group in range(groups)
            for down in range(sizes[group])
            for failed, rate in rule.failures(group, down)
        ] + [
            (first[groups + at] + local, at, after - local, send(leaving, at), rate)
            for at, place in enumerate(places)
            for local, after, leaving, rate in place.moves
        ]
        table = np.array(moves, float).reshape(-1, 5).T  # in the order of their origins
        origin, self._at, self._change, self._first_sent = table[:4].astype(np.intp, order="C")
        self._rate, self._count = table[4].copy(), np.bincount(origin, minlength=first[-1])
        self._first_move = self._count.cumsum() - self._count
        self._to_visit = np.array(self._sent, np.intp)
        self._list_arrivals(places)

    def _next_visit(self, slot: int, left: int | None) -> int:
        ahead = self._rule.ahead(slot, left)
        return self._visit[ahead[0], slot] if ahead else STOP

    def _send(self, slots: Slots, left: int | None) -> int:
        """Where their first visits stand in the list of those sent, which a STOP ends."""
        visits = [visit for slot in slots if (visit := self._next_visit(slot, left)) != STOP]
        self._sent += [*visits, STOP]
        return len(self._sent) - len(visits) - 1

    def _list_arrivals(self, places: Sequence[PlaceTable]) -> None:
        """A visit's arrival is at its column, in the row of the local state that it finds."""
        visits: list[tuple[int, ...]] = []
        rows: list[int] = []
        arrivals: list[tuple[int, bool]] = []
        for at, place in enumerate(places):
            for column, slot in enumerate(self._rule.visitors[at]):
                visits.append((at, len(rows), len(arrivals) + column, self._next_visit(slot, at)))
            rows += place.first_arrival
            arrivals += place.arrivals
        self._place, self._first_row, self._column, self._onward = np.array(visits, np.intp).T
        self._row = np.array(rows, np.intp)
        self._after, self._goes_on = np.array(arrivals, np.intp).reshape(-1, 2).T

    def moves_from(self, states: Ints, down: Ints) -> Ints:
        """How many moves each state has. ``down`` is [group, state]."""
        rows = zip((*down, *states), self._first_origin, strict=True)
        return np.asarray(sum(self._count[first + row] for row, first in rows))

    def moves(self, states: Ints, down: Ints) -> tuple[Ints, Floats]:
        """The states that follow, and the rates, in the order of the states and of the rule."""
        origins = (np.concatenate([down, states]) + self._first_origin).T.ravel()
        counts = self._count[origins]
        ends = counts.cumsum(dtype=np.intp)
        each = np.arange(ends[-1])
        move = each + np.repeat(self._first_move[origins] - ends + counts, counts)
        new = np.repeat(states, counts.reshape(states.shape[1], -1).sum(axis=1), axis=1)
        new.ravel()[self._at[move] * len(each) + each] += self._change[move]
        self._make_visits(new, self._first_sent[move])
        return new, self._rate[move]

    def _make_visits(self, states: Ints, sent: Ints) -> None:
        """Each pass makes one visit of every move that has any left."""
        cells, which, visit = states.ravel(), np.arange(len(sent)), self._to_visit[sent]
        while len(busy := np.flatnonzero(visit != STOP)):
            which, sent, visit = which[busy], sent[busy], visit[busy]
            cell = self._place[visit] * states.shape[1] + which
            arrival = self._row[self._first_row[visit] + cells[cell]] + self._column[visit]
            cells[cell] = self._after[arrival]
            visit = np.where(self._goes_on[arrival], self._onward[visit], STOP)
            sent = sent + (visit == STOP)
            visit = np.where(visit == STOP, self._to_visit[sent], visit)
