"""Several k-out-of-N groups in series, which may share shelves and crews."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from koon.errors import InputError, TooLargeError
from koon.limits import MAX_GROUPS, MAX_PARTS
from koon.model.features import Feature
from koon.model.system import Equipment, Part, System, checked_crews
from koon.text import amount, html_table


@dataclass(frozen=True)
class Plant(Equipment):
    """Groups of components. The plant is up while every group is up.

    A group keeps running while another is down. Parts of the same name are one item on one shelf,
    and those who wait for it are served in turn. A stock has one level for each of ``parts``.

    Args:
        groups: A ``System`` for each name.
        crews: The crews that all groups share. Give them here or to the groups, not to both.

    >>> seal = Part("seal", failure_rate=1.0, replacement_time=0.01, lead_time=0.2)
    >>> plant = Plant({"feed": System([seal], 3, 2), "booster": System([seal], 2, 1)}, crews=1)
    >>> [part.name for part in plant.parts], plant.installed
    (['seal'], {'feed': 3, 'booster': 2})
    """

    groups: Mapping[str, System]
    crews: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.groups, Mapping) or not self.groups:
            raise InputError(f"groups is {self.groups!r}; it must map names to koon.System")
        if len(self.groups) > MAX_GROUPS:
            raise TooLargeError(
                f"groups has {len(self.groups):,} entries; the limit is {MAX_GROUPS}"
            )
        object.__setattr__(self, "groups", dict(self.groups))
        object.__setattr__(self, "crews", checked_crews(self.crews))
        for name, group in self.groups.items():
            if not isinstance(name, str) or not name.strip() or not isinstance(group, System):
                raise InputError(
                    f"groups holds {name!r}; each entry needs a name and a koon.System"
                )
            if self.crews is not None and group.crews is not None:
                raise InputError(
                    f"the plant and its group {name!r} both have crews; keep one of them"
                )
        if (count := sum(len(group.parts) for group in self.members)) > MAX_PARTS:
            raise TooLargeError(f"the groups have {count:,} parts; the limit is {MAX_PARTS:,}")
        first = {part.name: part for part in self.parts}
        for name, group in self.groups.items():
            for part in group.parts:
                for field in ("lead_time", "lead_time_cv", "price"):
                    mine, theirs = getattr(part, field), getattr(first[part.name], field)
                    if not math.isclose(mine, theirs, rel_tol=1e-9):
                        raise InputError(
                            f"{field} of part {part.name!r} is {mine:g} in group {name!r} and "
                            f"{theirs:g} before; they share a shelf, so they must agree"
                        )

    def __hash__(self) -> int:
        return hash((frozenset(self.groups.items()), self.crews))

    def __eq__(self, other: object) -> bool:
        # The order of the groups fixes that of a stock.
        return isinstance(other, Plant) and self._contents == other._contents

    @property
    def _contents(self) -> tuple[Any, ...]:
        return *self.groups.items(), self.crews

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        """Each item on the shelves, as it first appears."""
        first: dict[str, Part] = {}
        for group in self.members:
            for part in group.parts:
                first.setdefault(part.name, part)
        return tuple(first.values())

    @property
    def installed(self) -> dict[str, int]:
        """The number of components in each group."""
        return {name: group.installed for name, group in self.groups.items()}

    @property
    def members(self) -> tuple[System, ...]:
        return tuple(self.groups.values())

    @property
    def features(self) -> tuple[Feature, ...]:
        own = (Feature.GROUPS,) if self.crews is None else (Feature.GROUPS, Feature.CREWS)
        return tuple(dict.fromkeys(own + sum((group.features for group in self.members), ())))

    def with_members(self, members: Any) -> "Plant":
        return self.replace(groups=dict(zip(self.groups, members, strict=True)))

    def replace(self, **changes: Any) -> "Plant":
        """A copy with some fields changed. ``installed={"feed": 4}`` changes those groups' N."""
        groups = dict(changes.pop("groups", self.groups))
        for name, count in self.by_group("installed", changes.pop("installed", {})).items():
            groups[name] = groups[name].replace(installed=count)
        return replace(self, groups=groups, **changes)

    def by_group(self, field: str, given: Any) -> dict[str, Any]:
        if not isinstance(given, Mapping) or not set(given) <= set(self.groups):
            raise InputError(
                f"{field} is {given!r}; for a plant it must map names of groups to numbers, as in "
                f"{self.installed}"
            )
        return dict(given)

    def _repr_html_(self) -> str:
        rows = [
            [name, g.installed, g.required, len(g.parts), amount(g.component_price)]
            for name, g in self.groups.items()
        ]
        crews = f"Crews for all groups: {self.crews}" if self.crews else ""
        return html_table(["Group", "Installed", "Required", "Part types", "Price"], rows, crews)


Model = System | Plant
