"""The events to come, as a binary heap. numba's ``heapq`` is slower, and needs a growing list.

An entry is a time and a label. The label holds the event and its subject, and settles ties.
"""

import math
from typing import Any

import numpy as np

from koon.compiling import inlined
from koon.simulation.state import State

SUBJECTS = 2**20  # over twice the most components or slots, since a subject may be negative


def lengthened(state: Any) -> Any:
    """Nothing limits the number of open orders, and an event cannot allocate."""
    more = (0, len(state.times) + 8 * (len(state.components) + len(state.slots)))
    times = np.pad(state.times, more, constant_values=math.inf)
    return state._replace(times=times, labels=np.pad(state.labels, more))


@inlined
def schedule(state: State, time: float, event: int, subject: int) -> None:
    progress = state.progress[0]
    _rise(state, progress.scheduled, time, event * SUBJECTS + subject)
    progress.scheduled += 1


@inlined
def take_first(state: State) -> tuple[int, int]:
    """Remove the first entry, and return its event and subject."""
    times, labels, progress = state.times, state.labels, state.progress[0]
    progress.scheduled -= 1
    first, last, gap, child = labels[0], progress.scheduled, 0, 1
    while child < last:  # the gap sinks to a leaf, and the last entry rises from there
        left, right = times[child], times[child + 1]
        if right < left or (right == left and labels[child + 1] < labels[child]):
            child += 1
        times[gap], labels[gap] = times[child], labels[child]
        gap, child = child, 2 * child + 1
    if gap < last:
        _rise(state, gap, times[last], labels[last])
    times[last] = math.inf
    event = (first + SUBJECTS // 2) // SUBJECTS
    return event, first - event * SUBJECTS


@inlined
def _rise(state: State, gap: int, time: float, label: int) -> None:
    times, labels = state.times, state.labels
    while gap:
        parent = (gap - 1) // 2
        if times[parent] < time or (times[parent] == time and labels[parent] <= label):
            break
        times[gap], labels[gap], gap = times[parent], labels[parent], parent
    times[gap], labels[gap] = time, label
