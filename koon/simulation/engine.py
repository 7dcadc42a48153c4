"""One run of the plant, event by event.

A new kind of event is a function in ``events.py`` and a branch in ``_happen``. What it must
remember goes into a record in ``state.py``, and its first occurrence into ``_begin``.
"""

from typing import Any, NamedTuple

import numpy as np

from koon.arrays import Floats, Ints
from koon.compiling import compiled, inlined, is_compiled
from koon.simulation import events
from koon.simulation.calendar import lengthened, take_first
from koon.simulation.clocks import renew, set_speed, total_speed
from koon.simulation.events import DELIVERY, FAILURE, RETURN, SHOCK
from koon.simulation.state import NONE, STREAM, Downtime, State, as_arrays, as_lists


class Runs(NamedTuple):
    """What one run saw; or all runs, with the run as the first index."""

    time_with_down: Floats  # [group, components down]
    by_slot: Floats  # [demands | filled | time waited | time down, slot]
    totals: Floats  # [time down | outages | first outage, each group and then the plant]
    events: Any


def run(rng: np.random.Generator, setup: State, most_events: int, log: Floats, stop: Ints) -> Runs:
    """``log`` is filled with the first events: time, event, component, slot or item.

    Another thread ends the run by setting ``stop[0]``.
    """
    fresh = as_arrays if is_compiled(_advance) else as_lists
    state = fresh(setup)
    while not _advance(rng, state[1:], most_events, log, stop):
        state = fresh(lengthened(as_arrays(state)))
    final: Any = state if is_compiled(_advance) else as_arrays(state)
    by_slot = np.array([final.slots[name] for name in ("demands", "filled", "waited", "blame")])
    totals = np.array([final.downtimes[name] for name in ("time", "outages", "first_outage")])
    return Runs(final.time_with_down, by_slot, totals, int(final.progress["events"][0]))


@compiled
def _advance(rng: Any, tables: Any, most_events: int, log: Floats, stop: Ints) -> bool:
    """Returns whether the run has ended. It pauses when the calendar might overflow."""
    state = State(rng, *tables)  # numba is slow to recognise a tuple that holds a generator
    progress = state.progress[0]
    if not progress.events:
        _begin(state)
    # One event can bring each component an order and a return, and can itself recur.
    fullest = len(state.times) - 2 * len(state.components) - 1
    while progress.events < most_events and not stop[0]:
        if progress.scheduled > fullest:
            return False
        now, clock = _next_time(state)
        if now > progress.now:  # an outage of no length, as with instant replacement, is none
            _measure(state, progress.now, now)
        if now >= state.end:
            break
        event, subject = take_first(state) if clock == NONE else (FAILURE, clock)
        component, slot = _happen(state, event, subject, now)
        if progress.events < len(log):
            row = log[progress.events]
            row[0], row[1], row[2], row[3] = now, event, component, slot
        progress.now, progress.events = now, progress.events + 1
    _finish(state)
    return True


@inlined
def _begin(state: State) -> None:
    for number in range(len(state.clocks)):
        clock = state.clocks[number]
        renew(state, clock, clock.first_copy, clock.copies)
        set_speed(state, clock, clock.speed, 0.0)
    for slot in range(len(state.slots)):
        if state.slots[slot].shock_rate > 0:
            events.schedule_shock(state, slot, 0.0)


@inlined
def _next_time(state: State) -> tuple[float, int]:
    """With the clock that is then due, if any. Failures move too often to be on the calendar."""
    soonest, time, clocks = NONE, state.times[0], state.clocks
    for number in range(len(clocks)):
        if clocks[number].due < time:
            soonest, time = number, clocks[number].due
    return time, soonest


@inlined
def _happen(state: State, event: int, subject: int, now: float) -> tuple[int, int]:
    if event == FAILURE:
        logged = events.failure(state, subject, now)
    elif event == RETURN:
        logged = events.return_to_service(state, -subject, now)
    elif event == DELIVERY:
        logged = events.delivery(state, subject, now)
    elif event == SHOCK:
        logged = events.shock(state, subject, now)
    events.assign_crews(state, now)
    if state.renewal == STREAM:
        for number in range(len(state.groups)):
            set_speed(state, state.clocks[number], total_speed(state, state.groups[number]), now)
    return logged


@inlined
def _measure(state: State, now: float, until: float) -> None:
    """Nothing changes between these two times."""
    length, any_down = max(min(until, state.end) - max(now, state.warmup), 0.0), False
    for number in range(len(state.groups)):
        group = state.groups[number]
        out, down = group.installed - group.working, group.working < group.required
        state.time_with_down[number][out] += length
        if down:
            any_down = True
            for component in range(group.first, group.first + group.installed):
                slot = state.components[component].failed_slot
                if slot != NONE:
                    state.slots[slot].blame += length / out
            _count_downtime(state.downtimes[number], now, length, state.warmup)
        state.downtimes[number].is_down = down
    if any_down:
        _count_downtime(state.downtimes[-1], now, length, state.warmup)
    state.downtimes[-1].is_down = any_down


@inlined
def _count_downtime(downtime: Downtime, now: float, length: float, warmup: float) -> None:
    downtime.time += length
    if not downtime.is_down:
        downtime.first_outage = min(downtime.first_outage, now)
        if now >= warmup:
            downtime.outages += 1


@inlined
def _finish(state: State) -> None:
    for item in range(len(state.shelves)):
        component = state.shelves[item].head
        while component != NONE:
            events.count_wait(state, component, state.end)
            component = state.components[component].behind
