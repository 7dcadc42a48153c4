"""What a run knows and changes: one table of records for each kind of thing in the plant.

Compiled code takes a table as a NumPy array of records, and plain Python is quickest with a list
of objects. Both are read as ``state.groups[0].working``, so one source serves both.
"""

import math
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple, get_args

import numpy as np

# What a failure renews: the failed part, every part of that component, or the next gap in one
# stream of failures that all components of a group share for each part type.
RENEWALS = ("part", "component", "stream")
PART, COMPONENT, STREAM = range(3)
NONE = -1  # in place of an index


@dataclass(slots=True)
class Sampler:
    family: int
    scale: float
    shape: float


@dataclass(slots=True)
class SlotState:
    """One part type of one group."""

    group: int
    item: int  # its shelf
    shock_rate: float
    start_risk: float  # summed over the group's slots so far
    first_copy: int
    copies: int
    demands: float = 0.0
    filled: float = 0.0
    waited: float = 0.0
    blame: float = 0.0  # its share of the group's time down


@dataclass(slots=True)
class GroupState:
    installed: int
    required: int
    active: int  # the places that are not cold
    working: int
    first: int  # its first component, and its first place
    first_slot: int
    last_slot: int
    pool: int


@dataclass(slots=True)
class Place:
    """A group's working components stand in line: running, hot, warm, and then cold."""

    component: int
    speed: float  # at which the component here ages
    summed_speed: float  # over the group's places so far
    struck: int = 0  # by the shock under way


@dataclass(slots=True)
class Component:
    group: int
    clock: int
    failed_slot: int = NONE
    failed_at: float = 0.0
    behind: int = NONE  # the next in its queue


@dataclass(slots=True)
class Clock:
    """The age of one component, or that of one group's shared streams."""

    group: int
    offset: int  # from a copy's number to its entry in ``fails_at_age``
    first_copy: int
    copies: int
    weakest: int = 0  # the copy that will fail first
    age: float = 0.0
    aged_at: float = 0.0
    speed: float = 0.0
    due: float = math.inf


@dataclass(slots=True)
class Queue:
    """Components that wait in turn for the spares on one shelf, or the crews of one pool."""

    capacity: float
    free: float
    head: int = NONE
    tail: int = NONE


@dataclass(slots=True)
class Downtime:
    time: float = 0.0
    outages: int = 0
    first_outage: float = math.inf
    is_down: int = 0


@dataclass(slots=True)
class Progress:
    now: float = 0.0
    events: int = 0
    scheduled: int = 0  # the entries on the calendar


class State(NamedTuple):
    rng: Any
    renewal: int
    warmup: float
    end: float
    lifetimes: list[Sampler]  # these three by slot
    replacement_times: list[Sampler]
    lead_times: list[Sampler]
    slots: list[SlotState]
    groups: list[GroupState]
    places: list[Place]
    components: list[Component]
    clocks: list[Clock]
    shelves: list[Queue]
    pools: list[Queue]
    supplied: list[Queue]  # just one: those that got their spare in the event under way
    downtimes: list[Downtime]  # of each group, and then of the plant
    progress: list[Progress]  # just one
    times: Any  # [entry]: the calendar, with infinity where it is empty
    labels: Any  # [entry]
    slot_of: Any  # [copy]
    fails_at_age: Any  # [each copy on each clock]
    time_with_down: Any  # [group][components down]


RECORDS = {
    name: get_args(hint)[0] for name, hint in State.__annotations__.items() if get_args(hint)
}
DTYPES: dict[str, Any] = {  # made once, since numba is quick to recognise the same object
    name: np.dtype(list(kind.__annotations__.items()), align=True) for name, kind in RECORDS.items()
}


def as_arrays(state: State) -> Any:
    """A copy, as is ``as_lists``."""
    return State(*map(_as_array, state._fields, state))


def as_lists(state: State) -> State:
    return State(*map(_as_list, state._fields, state))


def _as_array(name: str, table: Any) -> Any:
    if isinstance(table, np.ndarray):
        return table.repeat(1, 0)  # ``copy`` would go through records field by field, far slower
    if name not in RECORDS:
        return np.array(table) if isinstance(table, list) else table
    return np.array(list(map(attrgetter(*DTYPES[name].names), table)), DTYPES[name])


def _as_list(name: str, table: Any) -> Any:
    if name in RECORDS:
        return [RECORDS[name](*row) for row in table.tolist()]
    return table.tolist() if isinstance(table, np.ndarray) else table
