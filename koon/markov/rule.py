"""The transitions of the general model, stated once.

The exact solver, the measures over time, the sympy chain and the PRISM export all read this rule.
Its rates may be floats or symbols.

A component that fails is known by its slot, and follows that slot's route of places: a shelf for
its spare, and then a pool of crews. Past the last place it works again. Each place has a local
state, and sees no other. The chain's state is the tuple of these, shelves first.

To add a feature, change a place, put a new kind of place on the routes, or change ``failures``.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple, Protocol

from koon.errors import InputError
from koon.model.features import Feature
from koon.model.plant import Model
from koon.model.slots import pools_of, slots_of
from koon.model.system import UNLIMITED, Part, Stock, System
from koon.text import listed

SUPPORTED = Feature.CREWS, Feature.GROUPS, Feature.COMMON_CAUSES, Feature.FAILED_STARTS

Slots = tuple[int, ...]
Local = tuple[Any, ...]
State = tuple[Local, ...]
Move = tuple[Local, Slots, Any]  # the next local state, those who leave the place, and the rate


class Rates(NamedTuple):
    """Those of one slot. A time of 0 has the rate None."""

    failure: Any
    common_cause: Any
    start_failure: Any
    fitting: Any
    delivery: Any

    @classmethod
    def of(cls, part: Part) -> "Rates":
        fitting = 1 / part.replacement_time if part.replacement_time else None
        delivery = 1 / part.lead_time if part.lead_time else None
        return cls(part.component_rate, part.common_cause, part.start_failure, fitting, delivery)


class Place(Protocol):
    start: Local

    def held(self, local: Local) -> Slots:
        """The components that are down here."""

    def arrive(self, local: Local, slot: int) -> tuple[Local, bool]:
        """The local state after a component comes, and whether that goes straight on."""

    def moves(self, local: Local) -> Iterator[Move]:
        """What can happen here of itself."""


class Shelf:
    """Its state is (the orders under way, those who wait for one, in turn)."""

    start: Local = (0, ())

    def __init__(self, stock: float, delivery: Any) -> None:
        self.stock, self.delivery = stock, delivery

    def orders(self, local: Local) -> int:
        return local[0]

    def held(self, local: Local) -> Slots:
        return local[1]

    def arrive(self, local: Local, slot: int) -> tuple[Local, bool]:
        orders, waiting = local
        if orders < self.stock:
            return (orders + 1, waiting), True
        return (orders + 1, (*waiting, slot)), False

    def moves(self, local: Local) -> Iterator[Move]:
        orders, waiting = local
        if orders:
            yield (orders - 1, waiting[1:]), waiting[:1], orders * self.delivery


class Pool:
    """Its state is (those being fitted, those who queue for a crew, in turn)."""

    start: Local = ((), ())

    def __init__(self, crews: float, rates: Sequence[Rates]) -> None:
        self.crews, self.rates = crews, rates

    def held(self, local: Local) -> Slots:
        return local[0] + local[1]

    def arrive(self, local: Local, slot: int) -> tuple[Local, bool]:
        fitting, queue = local
        if len(fitting) >= self.crews:
            return (fitting, (*queue, slot)), False
        if self.rates[slot].fitting is None:
            return local, True
        return (tuple(sorted((*fitting, slot))), queue), False

    def moves(self, local: Local) -> Iterator[Move]:
        fitting, queue = local
        for slot in dict.fromkeys(fitting):
            at = fitting.index(slot)
            busy, done, rest = fitting[:at] + fitting[at + 1 :], (slot,), queue
            while rest and len(busy) < self.crews:
                (busy, _), at_once = self.arrive((busy, ()), rest[0])
                if at_once:
                    done += rest[:1]
                rest = rest[1:]
            yield (busy, rest), done, fitting.count(slot) * self.rates[slot].fitting


class Rule:
    def __init__(self, model: Model, stock: Stock, rates: Sequence[Rates] | None = None) -> None:
        if lacking := [feature for feature in model.features if feature not in SUPPORTED]:
            raise InputError(
                f"this model has {listed(lacking)}, which no Markov chain can follow; "
                "use koon.evaluate with method 'auto' or 'refined', or koon.simulate"
            )
        self.groups, self.slots, self.crews = model.members, slots_of(model), pools_of(model)
        self.rates = rates or [Rates.of(slot.part) for slot in self.slots]
        self.warm_factors: list[Any] = [group.warm_factor for group in self.groups]
        delivery = {s.item: own.delivery for s, own in zip(self.slots, self.rates, strict=True)}
        self.shelves = [Shelf(level, delivery[item]) for item, level in enumerate(stock)]
        self.places: list[Place] = [*self.shelves, *(Pool(n, self.rates) for n in self.crews)]
        self.routes: list[tuple[int, ...]] = []
        self.slots_in: list[list[int]] = [[] for _ in self.groups]
        self.visitors: list[list[int]] = [[] for _ in self.places]
        for slot, (_, group, item, pool) in enumerate(self.slots):
            at_hand = stock[item] == UNLIMITED or delivery[item] is None
            self.routes.append((len(stock) + pool,) if at_hand else (item, len(stock) + pool))
            self.slots_in[group].append(slot)
            for at in self.routes[slot]:
                self.visitors[at].append(slot)
        self._set_ceilings()
        for name in ("may_arrive", "failures", "_failed_starts"):
            setattr(self, name, cache(getattr(self, name)))

    def _set_ceilings(self) -> None:
        """The most components that can be down at once: in each group, then by failed starts.

        They bound the listing of states. One that is too high costs time, and changes no result.
        """
        self.ceilings = [group.installed for group in self.groups]
        self._under = [[slot.group] for slot in self.slots]
        for group, slots in zip(self.groups, self.slots_in, strict=True):
            if idle := [slot for slot in slots if not self.rates[slot].failure]:
                for slot in idle:
                    self._under[slot].append(len(self.ceilings))
                self.ceilings.append(group.cold)

    def counts(self, held: Slots) -> tuple[int, ...]:
        """How many of these components are under each ceiling."""
        counts = [0] * len(self.ceilings)
        for slot in held:
            for ceiling in self._under[slot]:
                counts[ceiling] += 1
        return tuple(counts)

    def may_arrive(self, at: int, counts: tuple[int, ...]) -> list[int]:
        """The slots that can bring one more component to a place that holds these counts."""
        return [
            slot
            for slot in self.visitors[at]
            if self.rates[slot].failure or self.rates[slot].start_failure
            if all(counts[c] < self.ceilings[c] for c in self._under[slot])
        ]

    def down(self, state: State) -> list[int]:
        """The components down in each group."""
        each = (place.held(local) for place, local in zip(self.places, state, strict=True))
        return list(self.counts(sum(each, ()))[: len(self.groups)])

    def moves(self, state: State) -> Iterator[tuple[State, Any]]:
        """Each state that can follow, with its rate. One may come twice, or be this very state."""
        for group, down in enumerate(self.down(state)):
            for failed, rate in self.failures(group, down):
                yield self._sent_on(state, failed, None), rate
        for at, place in enumerate(self.places):
            for local, leaving, rate in place.moves(state[at]):
                yield self._sent_on((*state[:at], local, *state[at + 1 :]), leaving, at), rate

    def _sent_on(self, state: State, slots: Slots, left: int | None) -> State:
        """The state once those who have just left a place, or just failed, have come to rest."""
        new = list(state)
        for slot in slots:
            route = self.routes[slot]
            for at in route if left is None else route[route.index(left) + 1 :]:
                new[at], goes_on = self.places[at].arrive(new[at], slot)
                if not goes_on:
                    break
        return tuple(new)

    def failures(self, group: int, down: int) -> list[tuple[Slots, Any]]:
        """The slots that can fail at one stroke, in turn, and the rate of each such stroke."""
        system, share = self.groups[group], self.warm_factors[group]
        full, warm, cold = in_each_mode(system, down)
        strokes: dict[Slots, Any] = defaultdict(int)
        for slot in self.slots_in[group] if full else ():
            own = self.rates[slot]
            shocks = victims(full, warm, share) if own.common_cause else {}
            weights = [(count, own.common_cause * chance) for count, chance in shocks.items()]
            for count, weight in [(1, (full + share * warm) * (1 - own.common_cause)), *weights]:
                rate = own.failure * weight
                for others, chance in self._failed_starts(group, cold, count) if rate else ():
                    strokes[self._in_turn((slot,) * count + others)] += rate * chance
        return [(failed, rate) for failed, rate in strokes.items() if rate]

    def _failed_starts(self, group: int, cold: int, vacancies: int) -> list[tuple[Slots, Any]]:
        """The slots through which cold standbys fail as they are called on, with the chance."""
        risks = [(s, risk) for s in self.slots_in[group] if (risk := self.rates[s].start_failure)]
        if not (cold and vacancies and risks):
            return [((), 1)]
        starts = 1 - sum(risk for _, risk in risks)
        merged: dict[Slots, Any] = defaultdict(int)
        for others, chance in self._failed_starts(group, cold - 1, vacancies - 1):
            merged[others] += starts * chance
        for slot, risk in risks:
            for others, chance in self._failed_starts(group, cold - 1, vacancies):
                merged[self._in_turn((slot, *others))] += risk * chance
        return list(merged.items())

    def may_queue(self, slot: int) -> bool:
        return self.crews[self.slots[slot].pool] < math.inf

    def _in_turn(self, failed: Slots) -> Slots:
        """Their order matters only if they may have to queue for a crew."""
        return failed if self.may_queue(failed[0]) else tuple(sorted(failed))


def in_each_mode(system: System, down: int) -> tuple[int, int, int]:
    """How many components are at full load, how many are warm, and how many are cold."""
    working = system.installed - down
    full = min(working, system.required + system.hot)
    warm = min(working - full, system.warm)
    return full, warm, working - full - warm


def victims(full: int, warm: int, share: Any) -> dict[int, Any]:
    """The chance of each number that a shock fails. A warm standby has this share of the risk."""
    hits = range(warm + 1)
    return {full + j: math.comb(warm, j) * share**j * (1 - share) ** (warm - j) for j in hits}
