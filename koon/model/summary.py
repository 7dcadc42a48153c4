"""From what a method found for each group to the Evaluation of a system or a plant."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from koon.errors import ConvergenceError
from koon.model.evaluation import Evaluation
from koon.model.plant import Model, Plant
from koon.model.slots import slots_of
from koon.model.system import Stock
from koon.text import error_in_words

LARGE_ERROR = 0.05


class Findings(NamedTuple):
    """For one group. The lists run over its parts, and rates are per unit of time."""

    failed: Any
    frequency: float
    demands: Any
    filled: Any  # the demands that find a spare on the shelf
    waiting: Any
    blame: Any  # they add up to the unavailability


def warning(error: float | None) -> str:
    if error is None or error <= LARGE_ERROR:
        return ""
    return f"the error may be {error_in_words(error)}; a long simulation would settle it"


def summarise_groups(
    model: Model,
    stock: Stock,
    found: Sequence[Findings],
    whole: tuple[float, float] | None,
    **common: Any,
) -> Evaluation:
    """``whole`` is the plant's unavailability and frequency; None takes the groups as independent.

    ``common`` holds the method, the states and the error.
    """
    demands, filled, waiting, blame = _by_shelf(model, found, common["method"])
    groups, failed = {}, tuple(map(float, found[0].failed))
    if isinstance(model, Plant):
        levels = dict(zip((part.name for part in model.parts), stock, strict=True))
        for (name, group), own in zip(model.groups.items(), found, strict=True):
            own_stock = tuple(levels[part.name] for part in group.parts)
            groups[name] = summarise_groups(group, own_stock, [own], None, **common)
        up, down, frequency = (1 - whole[0], *whole) if whole else _in_series([*groups.values()])
        failed = ()
    else:
        edge, frequency = model.standbys + 1, float(found[0].frequency)
        up, down = math.fsum(failed[:edge]), math.fsum(failed[edge:])
    all_blame = math.fsum(blame)
    endless = math.inf if down > 0.5 else 0.0  # if no outage begins, it is always down or never
    return Evaluation(
        availability=1 - down if down < 0.5 else min(up, 1.0),  # the smaller sum is the surer
        unavailability=min(down, 1.0),
        stock=stock,
        failed=failed,
        fill_rate=tuple(
            min(max(met / asked, 0.0), 1.0) if asked else float(level > 0)
            for met, asked, level in zip(filled, demands, stock, strict=True)
        ),
        backorders=tuple(waiting),
        downtime_share=tuple(share / all_blame if all_blame else 0.0 for share in blame),
        outage_frequency=float(frequency),
        mean_outage_length=float(down / frequency) if frequency else endless,
        note=warning(common["error"]),
        system=model,
        groups=groups,
        **common,
    )


def _by_shelf(model: Model, found: Sequence[Findings], method: str) -> list[list[float]]:
    """Each list of the findings, summed over the groups that share a shelf."""
    slots, sums = slots_of(model), []
    for name in Findings._fields[2:]:
        sums.append([0.0] * len(model.parts))
        values = (value for group in found for value in getattr(group, name))
        for slot, value in zip(slots, values, strict=True):
            sums[-1][slot.item] += float(value)
    if not all(math.isfinite(x) for row in (*sums, *(f.failed for f in found)) for x in row):
        raise ConvergenceError(f"method {method!r} met a number outside a double's range")
    return sums


def _in_series(groups: Sequence[Evaluation]) -> tuple[float, float, float]:
    """The availability, unavailability and outage frequency of independent groups."""
    up, down, frequency = math.prod(group.availability for group in groups), 0.0, 0.0
    for group in groups:
        down += (1 - down) * group.unavailability
        frequency += group.outage_frequency * up / (group.availability or 1)
    return up, down, frequency


def as_asked(model: Model, result: Evaluation) -> Evaluation:
    """The result for a simplified model, in the shape of the model that it came from."""
    if not isinstance(model, Plant):
        return result if result.system is model else replace(result, system=model)
    found = result.groups.values() or [result]
    pairs = zip(model.groups.items(), found, strict=True)
    groups = {name: replace(own, system=group) for (name, group), own in pairs}
    return replace(result, system=model, groups=groups, failed=())


def join_independent(plant: Any, stock: Stock, results: Sequence[Evaluation]) -> Evaluation:
    """A plant whose groups share nothing, from their own results."""
    found = []
    for result in results:
        demands = [part.component_rate or 1e-300 for part in result.system.parts]
        filled = [rate * met for rate, met in zip(demands, result.fill_rate, strict=True)]
        blame = [share * result.unavailability for share in result.downtime_share]
        found.append(
            Findings(
                result.failed, result.outage_frequency, demands, filled, result.backorders, blame
            )
        )
    down = math.fsum(result.unavailability for result in results) or 1
    error = math.fsum(r.unavailability * (r.error or 0) for r in results) / down
    whole = summarise_groups(
        plant,
        stock,
        found,
        None,
        method=results[0].method,
        states=sum(r.states or 0 for r in results) if all(r.states for r in results) else None,
        error=None if results[0].error is None else error,
    )
    groups = dict(zip(plant.groups, results, strict=True))
    notes = [f"in {name}, {result.note}" for name, result in groups.items() if result.note]
    return replace(whole, groups=groups, note="; ".join(notes) or whole.note)
