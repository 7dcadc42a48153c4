"""From a system or a plant to the arrays that the engine reads."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from koon.errors import InputError, TooLargeError
from koon.limits import MAX_TABLE_ENTRIES
from koon.model import checks
from koon.model.distribution import Distribution
from koon.model.features import Feature
from koon.model.plant import Model
from koon.model.slots import pools_of, slots_of
from koon.model.system import Stock
from koon.simulation.distributions import Shapes, one_per_part
from koon.simulation.engine import RENEWALS, Setup

TIMES = ("lifetime", "replacement_time", "lead_time")


def shapes_by_slot(
    model: Model, given: Sequence[Shapes | None] = (None, None, None)
) -> list[list[Distribution]]:
    """[kind of time, slot]. A part's own lifetime counts where no other is given."""
    if given[0] is not None and Feature.WEAR in model.features:
        raise InputError("lifetime is given, and parts have their own too; keep one of the two")
    slots, rows = slots_of(model), []
    for name, shapes in zip(TIMES, given, strict=True):
        by_item = one_per_part(name, "exponential" if shapes is None else shapes, len(model.parts))
        rows.append([by_item[slot.item] for slot in slots])
    rows[0] = [slot.part.lifetime or shape for slot, shape in zip(slots, rows[0], strict=True)]
    return rows


def prepare(
    model: Model,
    stock: Stock,
    warmup: float,
    end: float,
    shapes: Sequence[Sequence[Distribution]],
    renewal: str = "part",
) -> Setup:
    kind = RENEWALS.index(checks.one_of("renewal", renewal, RENEWALS))
    slots, groups = slots_of(model), model.members
    parts = [slot.part for slot in slots]
    # Copies that do not age fail together like one part, which is quicker.
    copies = [
        1 if life.family == "exponential" or renewal == "stream" else part.quantity
        for part, life in zip(parts, shapes[0], strict=True)
    ]
    if (clocks := sum(copies) * sum(group.installed for group in groups)) > MAX_TABLE_ENTRIES:
        raise TooLargeError(
            f"{clocks:,} parts would each need a clock, past the limit of {MAX_TABLE_ENTRIES:,}; "
            "give the most numerous an exponential lifetime"
        )
    rates = [
        p.component_rate * (1 - p.common_cause) / n for p, n in zip(parts, copies, strict=True)
    ]
    means = (
        [1 / rate if rate else math.inf for rate in rates],
        [part.replacement_time for part in parts],
        [part.lead_time for part in parts],
    )
    samplers = [
        [shape.sampler(mean) for shape, mean in zip(*rows, strict=True)]
        for rows in zip(shapes, means, strict=True)
    ]
    speeds = [
        1.0 if place < g.required + g.hot else g.warm_factor * (place < g.installed - g.cold)
        for g in groups
        for place in range(g.installed)
    ]
    return Setup(
        samplers=np.array(samplers),
        item=np.array([slot.item for slot in slots]),
        shock_rate=np.array([part.component_rate * part.common_cause for part in parts]),
        start_risk=np.array(
            [x for g in groups for x in accumulate(p.start_failure for p in g.parts)]
        ),
        first_copy=np.cumsum([0, *copies]),
        first_slot=np.cumsum([0, *(len(group.parts) for group in groups)]),
        first_place=np.cumsum([0, *(group.installed for group in groups)]),
        speeds=np.array(speeds),
        required=np.array([group.required for group in groups]),
        active=np.array([group.installed - group.cold for group in groups]),
        pool=np.arange(len(groups)) * (model.crews is None),
        crews=np.array(pools_of(model), dtype=float),
        stock=np.array(stock, dtype=float),
        renewal=kind,
        warmup=warmup,
        end=end,
    )
