"""Dropping whatever changes nothing, so that the way a model is written never decides a result."""

from dataclasses import replace
from typing import Any

from koon.model.plant import Model, Plant
from koon.model.system import Part, System


def simplified(model: Model) -> Model:
    """The same model with the fewest features. Its parts, and so its stocks, keep their order."""
    groups = [_simplified_group(group) for group in model.members]
    if isinstance(model, System):
        return groups[0]
    crews = _crews_that_matter(model.crews, groups)
    if len(groups) == 1:
        return groups[0].replace(crews=crews) if crews else groups[0]
    if crews == model.crews and all(a is b for a, b in zip(groups, model.members, strict=True)):
        return model
    return Plant(dict(zip(model.groups, groups, strict=True)), crews)


def _simplified_group(group: System) -> System:
    if not (group.features or group.warm):
        return group
    parts = tuple(_simplified_part(part, group) for part in group.parts)
    changes: dict[str, Any] = {"parts": parts, "crews": _crews_that_matter(group.crews, [group])}
    if group.warm_factor == 1:
        changes |= {"hot": group.hot + group.warm, "warm": 0}
    elif not group.warm_factor and not any(part.start_failure for part in group.parts):
        changes["warm"] = 0
    if all(getattr(group, field) == value for field, value in changes.items()):
        return group
    return _simplified_group(group.replace(**changes))  # one change can make way for another


def _simplified_part(part: Part, group: System) -> Part:
    if part.start_failure and not (group.cold and any(p.failure_rate for p in group.parts)):
        part = replace(part, start_failure=0)
    if part.lifetime and (not part.failure_rate or part.common_cause == 1):
        part = replace(part, lifetime=None)
    # A shock that can strike only one component is an ordinary failure, if parts do not age.
    lone = group.installed - group.cold == 1 and not part.lifetime
    if part.common_cause and (lone or not part.failure_rate):
        part = replace(part, common_cause=0)
    return part


def _crews_that_matter(crews: int | None, groups: list[System]) -> int | None:
    """None if nobody can ever wait for one."""
    if crews is None or crews >= sum(group.installed for group in groups):
        return None
    parts = (part for group in groups for part in group.parts)
    takes_time = any(p.replacement_time and p.failure_rate + p.start_failure for p in parts)
    return crews if takes_time else None
