"""The transitions of the general model, stated once.

The exact solver, the measures over time, the sympy chain and the PRISM export all read this rule.
Its rates may be floats or symbols.

A state lists the shelves and then the pools of crews. A shelf is (orders under way, the slots of
those who wait, in turn). A pool is (the slots being fitted, those queueing for a crew, in turn).
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from koon.errors import InputError
from koon.model.features import Feature
from koon.model.plant import Model
from koon.model.slots import pools_of, slots_of
from koon.model.system import UNLIMITED, Stock

Slots = tuple[int, ...]
Pool = tuple[Slots, Slots]
State = tuple[Any, ...]


class Rates(NamedTuple):
    """Those of one slot. A time of 0 has the rate None."""

    failure: Any
    common_cause: Any
    start_failure: Any
    fitting: Any
    delivery: Any


class Rule:
    def __init__(self, model: Model, stock: Stock, rates: Sequence[Rates] | None = None) -> None:
        if Feature.WEAR in model.features:
            raise InputError(
                "a part has a lifetime that is not exponential, which no Markov chain can follow; "
                "use koon.evaluate with method 'auto' or 'refined', or koon.simulate"
            )
        self.groups, self.stock = model.members, stock
        self.slots, self.crews = slots_of(model), pools_of(model)
        self.rates = rates or [
            Rates(
                part.component_rate,
                part.common_cause,
                part.start_failure,
                1 / part.replacement_time if part.replacement_time else None,
                1 / part.lead_time if part.lead_time else None,
            )
            for part, *_ in self.slots
        ]
        self.delivery = {
            slot.item: own.delivery
            for slot, own in zip(self.slots, self.rates, strict=True)
            if own.delivery is not None and stock[slot.item] != UNLIMITED
        }
        self.start: State = ((0, ()),) * len(stock) + (((), ()),) * len(self.crews)
        self._group_of = [slot.group for slot in self.slots]
        for name in ("failures", "_starts", "_join", "_finishes"):
            setattr(self, name, cache(getattr(self, name)))

    def down(self, state: State) -> list[int]:
        """The components down in each group."""
        counts, shelves = [0] * len(self.groups), len(self.stock)
        for _, waiting in state[:shelves]:
            for slot in waiting:
                counts[self._group_of[slot]] += 1
        for fitting, queue in state[shelves:]:
            for slot in fitting + queue:
                counts[self._group_of[slot]] += 1
        return counts

    def moves(self, state: State) -> Iterator[tuple[State, Any]]:
        """Each state that can follow, with its rate. One may come twice, or be this very state."""
        slots, stock, shelves, join = self.slots, self.stock, len(self.stock), self._join
        for group, down in enumerate(self.down(state)):
            for failed, rate in self.failures(group, down):
                new = list(state)
                for slot in failed:
                    _, _, item, pool = slots[slot]
                    if item in self.delivery:
                        orders, waiting = new[item]
                        if orders >= stock[item]:
                            new[item] = orders + 1, (*waiting, slot)
                            continue
                        new[item] = orders + 1, waiting
                    new[shelves + pool] = join(new[shelves + pool], slot)
                yield tuple(new), rate
        for item, rate in self.delivery.items():
            orders, waiting = state[item]
            if orders:
                new = list(state)
                new[item] = orders - 1, waiting[1:]
                if waiting:
                    at = shelves + slots[waiting[0]].pool
                    new[at] = join(new[at], waiting[0])
                yield tuple(new), orders * rate
        for at in range(shelves, len(state)):
            for after, rate in self._finishes(state[at]):
                yield (*state[:at], after, *state[at + 1 :]), rate

    def failures(self, group: int, down: int) -> list[tuple[Slots, Any]]:
        """The slots that can fail at one stroke, in turn, and the rate of each such stroke."""
        system = self.groups[group]
        working = system.installed - down
        full = min(working, system.required + system.hot)
        warm, share = min(working - full, system.warm), system.warm_factor
        share = self._exactly(share)
        strokes: dict[Slots, Any] = defaultdict(int)
        for slot, own in enumerate(self.rates):
            if self._group_of[slot] != group or not working:
                continue
            victims = [(1, (full + share * warm) * own.failure * (1 - own.common_cause))]
            for hit in range(warm + 1):
                chance = math.comb(warm, hit) * share**hit * (1 - share) ** (warm - hit)
                victims.append((full + hit, own.failure * own.common_cause * chance))
            for count, rate in victims:
                for duds, chance in (
                    self._starts(group, working - full - warm, count) if rate else ()
                ):
                    failed = (slot,) * count + duds
                    unordered = self.crews[self.slots[slot].pool] == math.inf
                    strokes[tuple(sorted(failed)) if unordered else failed] += rate * chance
        return [(failed, rate) for failed, rate in strokes.items() if rate]

    def _exactly(self, number: float) -> Any:
        return number

    def _starts(self, group: int, cold: int, vacancies: int) -> list[tuple[Slots, Any]]:
        """The slots through which cold standbys fail as they are called on, with the chance."""
        risks = [
            (slot, own.start_failure)
            for slot, own in enumerate(self.rates)
            if own.start_failure and self._group_of[slot] == group
        ]
        if not (cold and vacancies and risks):
            return [((), 1)]
        starts = 1 - sum(risk for _, risk in risks)
        merged: dict[Slots, Any] = defaultdict(int)
        for duds, chance in self._starts(group, cold - 1, vacancies - 1):
            merged[duds] += starts * chance
        for slot, risk in risks:
            for duds, chance in self._starts(group, cold - 1, vacancies):
                unordered = self.crews[self.slots[slot].pool] == math.inf
                merged[tuple(sorted((slot, *duds))) if unordered else (slot, *duds)] += (
                    risk * chance
                )
        return list(merged.items())

    def _join(self, pool: Pool, slot: int) -> Pool:
        """A component has its spare, and asks for a crew."""
        fitting, queue = pool
        if len(fitting) >= self.crews[self.slots[slot].pool]:
            return fitting, (*queue, slot)
        return (
            pool if self.rates[slot].fitting is None else (tuple(sorted((*fitting, slot))), queue)
        )

    def _finishes(self, pool: Pool) -> list[tuple[Pool, Any]]:
        fitting, queue = pool
        outcomes = []
        for slot in sorted(set(fitting)):
            at = fitting.index(slot)
            after: Pool = (fitting[:at] + fitting[at + 1 :], ())
            for following in queue:
                after = self._join(after, following)
            outcomes.append((after, fitting.count(slot) * self.rates[slot].fitting))
        return outcomes
