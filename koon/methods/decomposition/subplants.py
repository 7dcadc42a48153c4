"""Small plants that resemble one group of a large one, and whose exact chain is quick to solve.

A sub-plant keeps a few of the group's parts as they are, but for their wear, and merges the rest.
So a new feature is carried along by the parts that are kept, and ``_merged`` may learn it too.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincinv

from koon.arrays import Floats
from koon.methods.decomposition.product_form import Group, ProductForm
from koon.model.checks import SMALLEST
from koon.model.plant import Model, Plant
from koon.model.system import UNLIMITED, Part, Stock, System

Uses = Sequence[tuple[Group, list[int]]]  # some parts of some groups

DEEPEST_SHELF = 8  # each shelf multiplies the states by about its stock


class SubPlant(NamedTuple):
    """The group under study, and one that stands for all others. Parts are named by shelf."""

    own: System
    others: System | None
    levels: dict[str, float]
    shared_crews: int | None = None

    def built(self) -> tuple[Model, Stock]:
        model: Model = self.own
        if self.others:
            own = self.own.replace(crews=None) if self.shared_crews else self.own
            model = Plant({"own": own, "others": self.others}, self.shared_crews)
        return model, tuple(self.levels[part.name] for part in model.parts)

    def shaped(self, like: System) -> "SubPlant":
        return self._replace(own=_resized(self.own, like))

    def ever_smaller(self) -> Iterator["SubPlant"]:
        """Itself, and then with one group after the other made smaller, down to one component."""
        plant, own = self, _ever_smaller(self.own)
        others = _ever_smaller(self.others) if self.others else iter(())
        yield plant
        while (theirs := plant.others.installed if plant.others else 1) * plant.own.installed > 1:
            if theirs > 1 and theirs + 1 >= plant.own.installed:
                plant = plant._replace(others=next(others))
            else:
                plant = plant._replace(own=next(own))
            yield plant


def alone(form: ProductForm, group: Group, kept: Sequence[int], rest: list[int]) -> SubPlant:
    """The group with crews of its own. The others only draw on the shelves that it keeps."""
    parts, levels, elsewhere = [], {}, []
    for i in kept:
        name, users = str(group.items[i]), _other_users(form, group, group.items[i])
        outside = sum(g.demand[own].sum() * g.loads[0] for g, own in users)
        part, level = group.system.parts[i], form.stock[group.items[i]]
        demand = group.demand[i] * group.loads[0] + outside
        levels[name], lead_time = _shallow(level, part.lead_time, demand)
        unpriced = replace(part, name=name, price=0, lead_time_cv=0)
        parts.append(replace(unpriced, lead_time=lead_time, lifetime=None))
        if outside and level != UNLIMITED:
            elsewhere.append(Part(name, outside, 0, lead_time))
    if rest:
        part, levels["rest"] = _remainder("rest", [(group, rest)], group)
        parts.append(part)
    crews = int(group.crews) if group.crews < group.system.installed else None
    own = group.system.replace(parts=parts, crews=crews)
    return SubPlant(own, System(elsewhere, 1, 1) if elsewhere else None, levels)


def with_the_others(form: ProductForm, group: Group, small: SubPlant, like: Group) -> SubPlant:
    """The same, but the others are a group with the shape of ``like``, and all their failures."""
    shared = {int(part.name): part.lead_time for part in small.others.parts} if small.others else {}
    parts = [
        replace(_merged(str(item), _other_users(form, group, item), like), lead_time=lead_time)
        for item, lead_time in shared.items()
    ]
    rest = [
        (other, [i for i, item in enumerate(other.items) if item not in shared])
        for other in form.groups
        if other is not group
    ]
    part, level = _remainder("others", rest, like)
    others = like.system.replace(parts=[*parts, part], crews=None)
    return SubPlant(small.own, others, small.levels | {"others": level})


def _other_users(form: ProductForm, group: Group, item: int) -> Uses:
    others = (other for other in form.groups if other is not group)
    return [(other, [other.items.index(item)] if item in other.items else []) for other in others]


def _shallow(level: float, lead_time: float, demand: float) -> tuple[float, float]:
    """A deep shelf gets less stock, and a lead time with which it is empty just as often."""
    if not (DEEPEST_SHELF < level < UNLIMITED and demand):
        return level, lead_time
    pipeline = gammaincinv(DEEPEST_SHELF, gammainc(level, demand * lead_time))
    return DEEPEST_SHELF, _time(min(pipeline / demand, lead_time))


def _time(time: float) -> float:
    """0 if it is too short for a Part."""
    return time if time >= SMALLEST else 0


def _remainder(name: str, uses: Uses, host: Group) -> tuple[Part, float]:
    """The merged part, and its stock."""
    part = _merged(name, uses, host)
    if host.crews < math.inf:
        return part, 0
    # With crews to spare only the whole time down matters, and one stage takes fewer states.
    stay = part.replacement_time + part.lead_time
    return replace(part, replacement_time=stay, lead_time=stay), UNLIMITED


def _merged(name: str, uses: Uses, host: Group) -> Part:
    """One part for the host, with the same failures, mean fitting and mean wait for a spare."""
    rate, shocks, demand, work, waiting, risk = np.sum([_totals(*use) for use in uses], axis=0)
    share = min(shocks / rate, 1) if rate else 0
    fitting, wait = (_time(work / demand), _time(waiting / demand)) if demand else (0, 0)
    risk /= len(uses)
    return Part(name, rate / host.loads[0], fitting, wait, common_cause=share, start_failure=risk)


def _totals(group: Group, parts: Sequence[int]) -> Floats:
    chosen, at = [group.system.parts[i] for i in parts], np.array(parts, np.intp)
    rates, demand = group.rates[at] * group.loads[0], group.demand[at] * group.loads[0]
    shocks = rates @ [part.common_cause for part in chosen]
    work, waiting = demand @ group.times[at], group.waiting[at].sum()
    risk = math.fsum(part.start_failure for part in chosen)
    return np.array([rates.sum(), shocks, demand.sum(), work, waiting, risk])


def _ever_smaller(system: System) -> Iterator[System]:
    """Smaller groups with as many failures. The standbys are the last to go."""
    required, hot = system.required, min(system.hot, system.standbys)
    modes = [hot, system.standbys - hot - system.cold, system.cold]
    # A shock that takes the group down should still do so.
    fatal = required + hot > system.standbys and any(part.common_cause for part in system.parts)
    while required + sum(modes) > 1:
        fewest = modes[1] + modes[2] + 1 if fatal else 1
        if required > fewest:
            required = max(required * 2 // 3, fewest)
        else:
            most = int(np.argmax(modes))
            modes[most] = modes[most] * 3 // 4
        shape = {"installed": required + sum(modes), "required": required}
        yield _resized(system, system.replace(**shape, hot=modes[0], warm=modes[1]))


def _resized(system: System, like: System) -> System:
    """In the shape of ``like``, with as many failures and as many shocks in all."""
    scale = system.loads[0] / like.loads[0]
    parts = [
        replace(
            part, failure_rate=part.failure_rate * scale, common_cause=part.common_cause / scale
        )
        for part in system.parts
    ]
    return like.replace(parts=parts)
