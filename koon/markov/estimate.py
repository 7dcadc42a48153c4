"""The size of the general chain, from generating functions in the number of components down."""

import math
from collections import defaultdict

import numpy as np

from koon.arrays import Floats
from koon.model.features import Feature
from koon.model.plant import Model
from koon.model.slots import Slot, pools_of, slots_of
from koon.model.system import UNLIMITED, Stock


def estimated_states(model: Model, stock: Stock) -> float:
    """Nearly a lower limit, and for most single groups the very number. Infinite with wear.

    It counts the orders of the queues for crews. It leaves out how groups mingle in the queue at a
    shared shelf, and the parts that fail only at a start.
    """
    if Feature.WEAR in model.features:
        return math.inf
    groups, crews = model.members, pools_of(model)
    waiting = [np.eye(1, group.installed + 1)[0] for group in groups]
    shelves: dict[int, float] = {}
    # Groups that never queue for a crew are as good as in pools of their own.
    sharing: dict[tuple[int, int], list[Slot]] = defaultdict(list)
    with np.errstate(over="ignore", invalid="ignore"):
        for slot in slots_of(model):
            part, group, item, pool = slot
            if not part.failure_rate:
                continue
            sharing[pool, group if crews[pool] == math.inf else 0].append(slot)
            if part.lead_time and stock[item] != UNLIMITED:
                # A shelf has S + 1 states with nobody waiting, and one with each other number.
                shelves[item] = stock[item] + 1.0
                waiting[group][1:] += waiting[group][:-1].cumsum() / shelves[item]
        count = math.prod(shelves.values())
        for (pool, _), slots in sharing.items():
            count *= _pool_states(slots, crews[pool], waiting)
    return count if count < math.inf else math.inf


def _pool_states(slots: list[Slot], crews: float, waiting: list[Floats]) -> float:
    """A pool's states, each times the ways for the rest of its groups to wait for spares."""
    members = [slot.group for slot in slots]
    n = np.arange(1, sum(len(waiting[group]) - 1 for group in set(members)) + 1)
    scale = len(n) / math.e  # keeps the powers over the factorials within a double
    mixed = np.ones(1)
    for group in set(members):
        room = waiting[group].cumsum()[::-1]
        room[1:] *= np.cumprod(members.count(group) / len(slots) * scale / n[: len(room) - 1])
        mixed = np.convolve(mixed, room)
    # Those being fitted are a multiset of the parts that take time, and the queue is a sequence.
    timed = sum(slot.part.replacement_time > 0 for slot in slots)
    growth = np.where(n <= crews, (timed + n - 1) / n, len(slots))
    return float(mixed[0] + mixed[1:] @ np.cumprod(growth * n / scale))
