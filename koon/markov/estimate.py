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

    It counts the orders of the queues for crews. It misses most of the ways in which groups mingle
    at shared shelves, and the components down through parts that fail only at a start.
    """
    if Feature.WEAR in model.features:
        return math.inf
    groups, crews = model.members, pools_of(model)
    waiting = [np.eye(1, group.installed + 1)[0] for group in groups]
    idle_states: dict[int, float] = {}  # a shelf has S + 1 states in which nobody waits
    users: dict[int, list[int]] = defaultdict(list)
    # Groups that never queue for a crew are as good as in pools of their own.
    sharing: dict[tuple[int, int], list[Slot]] = defaultdict(list)
    with np.errstate(over="ignore", invalid="ignore"):
        for slot in slots_of(model):
            part, group, item, pool = slot
            can_run_out = part.lead_time and stock[item] != UNLIMITED
            if can_run_out and (part.failure_rate or (part.start_failure and groups[group].cold)):
                idle_states[item] = stock[item] + 1.0
            if part.failure_rate:
                sharing[pool, group if crews[pool] == math.inf else 0].append(slot)
                if can_run_out:
                    users[item].append(groups[group].installed)
                    waiting[group][1:] += waiting[group][:-1].cumsum() / idle_states[item]
        pools = (_pool_states(slots, crews[pool], waiting) for (pool, _), slots in sharing.items())
        mingled = sum((_orders(sizes) - 1) / idle_states[item] for item, sizes in users.items())
        count = math.prod(idle_states.values()) * (math.prod(pools) + mingled)
    return float(count) if count < math.inf else math.inf


def _orders(sizes: list[int]) -> float:
    """The orders in which all the components of groups of these sizes can queue."""
    return np.exp(math.lgamma(sum(sizes) + 1) - sum(math.lgamma(size + 1) for size in sizes))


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
