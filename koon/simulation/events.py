"""What can happen to the plant. Each event returns the component and the slot or item to log."""

import math

from koon.compiling import inlined
from koon.simulation.calendar import schedule
from koon.simulation.clocks import draw, renew, set_speed, take_speed_of, total_speed
from koon.simulation.state import COMPONENT, NONE, STREAM, GroupState, Queue, State

RETURN, DELIVERY, SHOCK, FAILURE = range(4)  # simultaneous events go in this order


@inlined
def failure(state: State, number: int, now: float) -> tuple[int, int]:
    """The weakest copy on this clock reaches the end of its life."""
    clock = state.clocks[number]
    group, slot = state.groups[clock.group], state.slot_of[clock.weakest]
    place, cold = group.first, group.working - group.active
    if state.renewal == STREAM:  # the victim is drawn in proportion to its speed
        mark = state.rng.random() * total_speed(state, group)
        while state.places[place].summed_speed <= mark:
            place += 1
    else:
        while state.places[place].component != number:
            place += 1
    component = state.places[place].component
    _take_down(state, place, slot, clock.weakest, now)
    _start_standbys(state, group, cold, now)
    return component, slot


@inlined
def shock(state: State, slot: int, now: float) -> tuple[int, int]:
    """A common cause strikes each working component with the chance of its speed."""
    schedule_shock(state, slot, now)
    group = state.groups[state.slots[slot].group]
    first, end, cold = group.first, group.first + group.working, group.working - group.active
    for place in range(first, end):
        speed = state.places[place].speed
        state.places[place].struck = speed == 1 or state.rng.random() < speed
    for place in range(end - 1, first - 1, -1):  # from the back, since those behind move up
        if state.places[place].struck:
            _take_down(state, place, slot, NONE, now)
    _start_standbys(state, group, cold, now)
    return NONE, slot


@inlined
def delivery(state: State, item: int, now: float) -> tuple[int, int]:
    """A spare goes to the component that has waited longest, or onto its shelf."""
    shelf = state.shelves[item]
    if shelf.head == NONE:
        shelf.free += 1
        return NONE, item
    component = _dequeue(state, shelf)
    count_wait(state, component, now)
    _enqueue(state, state.supplied[0], component)
    return component, item


@inlined
def return_to_service(state: State, number: int, now: float) -> tuple[int, int]:
    """A repaired component joins the back of its group's line, and frees its crew."""
    component = state.components[number]
    group, slot = state.groups[component.group], component.failed_slot
    component.failed_slot = NONE
    place = state.places[group.first + group.working]
    place.component = number
    take_speed_of(state, place, now)
    group.working += 1
    pool = state.pools[group.pool]
    pool.free += 1
    if pool.head != NONE:
        _enqueue(state, state.supplied[0], _dequeue(state, pool))
    return number, slot


@inlined
def assign_crews(state: State, now: float) -> None:
    """Each component that has just got its spare is fitted, or waits for a crew."""
    while state.supplied[0].head != NONE:
        number = _dequeue(state, state.supplied[0])
        component = state.components[number]
        pool = state.pools[state.groups[component.group].pool]
        if pool.free >= 1:
            pool.free -= 1
            fitting = state.replacement_times[component.failed_slot]
            # The minus makes the higher number the first of two simultaneous returns.
            schedule(state, now + draw(state.rng, fitting), RETURN, -number)
        else:
            _enqueue(state, pool, number)


@inlined
def _start_standbys(state: State, group: GroupState, cold: int, now: float) -> None:
    """Each of the ``cold`` standbys that has moved up to an active place may fail to start."""
    risk = state.slots[group.last_slot].start_risk
    while risk > 0 and cold > 0 and group.working - cold < group.active:
        mark = state.rng.random()
        if mark < risk:
            slot = group.first_slot
            while state.slots[slot].start_risk <= mark:
                slot += 1
            _take_down(state, group.first + group.working - cold, slot, NONE, now)
        cold -= 1


@inlined
def _take_down(state: State, place: int, slot: int, copy: int, now: float) -> None:
    """The component at this place loses a part: the given copy, or else any one of the slot's."""
    number = state.places[place].component
    component, part = state.components[number], state.slots[slot]
    group, clock = state.groups[component.group], state.clocks[component.clock]
    component.failed_slot, component.failed_at = slot, now
    group.working -= 1
    for gap in range(place, group.first + group.working):
        here, behind = state.places[gap], state.places[gap + 1]
        here.component = behind.component
        if here.speed != behind.speed:
            take_speed_of(state, here, now)
    if copy == NONE and state.renewal != STREAM:
        copy = part.first_copy + int(state.rng.random() * part.copies)
    if copy != NONE:
        set_speed(state, clock, 0.0, now)
        first, count = (clock.first_copy, clock.copies) if state.renewal == COMPONENT else (copy, 1)
        renew(state, clock, first, count)
    _demand_spare(state, number, slot, now)


@inlined
def _demand_spare(state: State, number: int, slot: int, now: float) -> None:
    """Order a spare, and take one from the shelf or wait for one."""
    part = state.slots[slot]
    shelf, lead_time = state.shelves[part.item], state.lead_times[slot]
    schedule(state, now + draw(state.rng, lead_time), DELIVERY, part.item)
    instant = lead_time.scale == 0
    if now >= state.warmup:
        part.demands += 1
        if (shelf.capacity if instant else shelf.free) >= 1:
            part.filled += 1
    # A spare that takes no time to come must not lose its turn with the crews.
    if shelf.free >= 1 or (
        instant and state.pools[state.groups[part.group].pool].capacity < math.inf
    ):
        shelf.free -= 1
        _enqueue(state, state.supplied[0], number)
    else:
        _enqueue(state, shelf, number)


@inlined
def count_wait(state: State, number: int, now: float) -> None:
    component = state.components[number]
    if now > state.warmup:
        state.slots[component.failed_slot].waited += now - max(component.failed_at, state.warmup)


@inlined
def _enqueue(state: State, queue: Queue, component: int) -> None:
    state.components[component].behind = NONE
    if queue.head == NONE:
        queue.head = component
    else:
        state.components[queue.tail].behind = component
    queue.tail = component


@inlined
def _dequeue(state: State, queue: Queue) -> int:
    component = queue.head
    queue.head = state.components[component].behind
    return component


@inlined
def schedule_shock(state: State, slot: int, now: float) -> None:
    gap = state.rng.standard_exponential() / state.slots[slot].shock_rate
    schedule(state, now + gap, SHOCK, slot)
