"""From a system or a plant to the state in which each run begins."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np

from koon.errors import InputError, TooLargeError
from koon.limits import MAX_TABLE_ENTRIES
from koon.model import checks
from koon.model.distribution import Distribution
from koon.model.features import Feature
from koon.model.plant import Model
from koon.model.simplify import simplified
from koon.model.slots import Slot, pools_of, slots_of
from koon.model.system import Stock, System
from koon.simulation.calendar import lengthened
from koon.simulation.state import (
    RENEWALS,
    STREAM,
    Clock,
    Component,
    Downtime,
    GroupState,
    Place,
    Progress,
    Queue,
    Sampler,
    SlotState,
    State,
    as_arrays,
)

SUPPORTED = (
    Feature.CREWS,
    Feature.GROUPS,
    Feature.COMMON_CAUSES,
    Feature.FAILED_STARTS,
    Feature.WEAR,
)
Shapes = Distribution | str | Sequence[Distribution | str]
SlotShapes = Sequence[Sequence[Distribution]]  # [kind of time, slot]


def model_to_run(model: Model, lifetime: Shapes | None) -> Model:
    """The simplified model. Lifetimes go in first, since they decide what may be dropped."""
    if lifetime is None:
        return simplified(model)
    if Feature.WEAR in model.features:
        raise InputError("lifetime is given, and parts have their own too; keep one of the two")
    names = [part.name for part in model.parts]
    lives = dict(zip(names, _one_per_part("lifetime", lifetime, len(names)), strict=True))
    groups = [
        group.replace(parts=[replace(part, lifetime=lives[part.name]) for part in group.parts])
        for group in model.members
    ]
    return simplified(model.with_members(groups))


def shapes_by_slot(model: Model, given: Sequence[Shapes | None] = (None, None, None)) -> SlotShapes:
    """A part's own lifetime goes before the one that is given."""
    slots, rows = slots_of(model), []
    for name, shapes in zip(("lifetime", "replacement_time", "lead_time"), given, strict=True):
        by_item = _one_per_part(name, "exponential" if shapes is None else shapes, len(model.parts))
        rows.append([by_item[slot.item] for slot in slots])
    rows[0] = [slot.part.lifetime or shape for slot, shape in zip(slots, rows[0], strict=True)]
    return rows


def _one_per_part(field: str, shapes: Shapes, parts: int) -> list[Distribution]:
    if isinstance(shapes, Distribution | str):
        shapes = [shapes] * parts
    given = checks.sequence(field, shapes, "koon.Distribution, or just one")
    if len(given) != parts:
        raise InputError(f"{field} has {len(given)} entries; it must have one per part, {parts}")
    return [shape if isinstance(shape, Distribution) else Distribution(shape) for shape in given]


def prepare(
    model: Model, stock: Stock, warmup: float, end: float, shapes: SlotShapes, renewal: str = "part"
) -> Any:
    """The state with every component new and every shelf full, as arrays."""
    if lacking := [feature for feature in model.features if feature not in SUPPORTED]:
        raise InputError(f"the simulator cannot follow {', '.join(lacking)}; use koon.evaluate")
    kind = RENEWALS.index(checks.one_of("renewal", renewal, RENEWALS))
    tables: dict[str, Any] = {name: [] for name in State._fields}
    state = State(**tables)._replace(
        rng=None,
        renewal=kind,
        warmup=float(warmup),
        end=float(end),
        shelves=[Queue(level, level) for level in stock],
        pools=[Queue(crews, crews) for crews in pools_of(model)],
        supplied=[Queue(0, 0)],
        downtimes=[Downtime() for _ in range(len(model.members) + 1)],
        progress=[Progress()],
        labels=np.empty(0, np.int64),
        time_with_down=np.zeros((len(model.members), max(g.installed for g in model.members) + 1)),
    )
    for slot, *own in zip(slots_of(model), *shapes, strict=True):
        _add_slot(state, slot, own)
    for number, group in enumerate(model.members):
        _add_group(state, group, number if model.crews is None else 0)
    if (copies := sum(clock.copies for clock in state.clocks)) > MAX_TABLE_ENTRIES:
        raise TooLargeError(
            f"{copies:,} parts would each need a clock, past the limit of {MAX_TABLE_ENTRIES:,}; "
            "give the most numerous an exponential lifetime"
        )
    slot_of = np.repeat(np.arange(len(state.slots)), [slot.copies for slot in state.slots])
    return lengthened(as_arrays(state._replace(slot_of=slot_of, fails_at_age=np.empty(copies))))


def _add_slot(state: State, slot: Slot, shapes: list[Distribution]) -> None:
    part, (life, fitting, lead) = slot.part, shapes
    # Copies that do not age fail together like one part, which is quicker.
    copies = 1 if life.family == "exponential" or state.renewal == STREAM else part.quantity
    rate = part.component_rate * (1 - part.common_cause) / copies
    state.lifetimes.append(Sampler(*life.sampler(1 / rate if rate else math.inf)))
    state.replacement_times.append(Sampler(*fitting.sampler(part.replacement_time)))
    state.lead_times.append(Sampler(*lead.sampler(part.lead_time)))
    risk, first_copy = part.start_failure, 0
    if state.slots:
        before = state.slots[-1]
        first_copy = before.first_copy + before.copies
        risk += before.start_risk if before.group == slot.group else 0
    shock_rate = part.component_rate * part.common_cause
    state.slots.append(SlotState(slot.group, slot.item, shock_rate, risk, first_copy, copies))


def _add_group(state: State, group: System, pool: int) -> None:
    number, first, size = len(state.groups), len(state.places), group.installed
    own = [i for i, slot in enumerate(state.slots) if slot.group == number]
    active, full_speed = size - group.cold, group.required + group.hot
    state.groups.append(
        GroupState(size, group.required, active, size, first, own[0], own[-1], pool)
    )
    speeds = [
        1.0 if n < full_speed else group.warm_factor if n < active else 0 for n in range(size)
    ]
    state.places.extend(map(Place, range(first, first + size), speeds, accumulate(speeds)))
    shared = state.renewal == STREAM
    state.components.extend(Component(number, number if shared else first + n) for n in range(size))
    first_copy, copies = state.slots[own[0]].first_copy, sum(state.slots[i].copies for i in own)
    offset = sum(clock.copies for clock in state.clocks) - first_copy
    for n, speed in enumerate([state.places[-1].summed_speed] if shared else speeds):
        state.clocks.append(Clock(number, offset + n * copies, first_copy, copies, speed=speed))
