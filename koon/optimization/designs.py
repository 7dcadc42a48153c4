"""The numbers of components and of crews that a search may choose."""

from collections.abc import Mapping
from typing import Any

from koon.limits import MAX_INSTALLED
from koon.model.order import Held, Order, group_names
from koon.model.plant import Model
from koon.model.system import Stock, System

Design = tuple[int, ...]  # each group's N, and then the crews of each pool if they are chosen


class Designs:
    """Each number in a design is a *place*, with its limits and its price."""

    def __init__(self, model: Model, installed: Any, held: Held, crew_price: float | None) -> None:
        self.model, self.held, self.crew_price = model, held, crew_price
        fixed = installed if isinstance(installed, Mapping) else {"": installed}
        self._owned = held.by_group(model)
        self.limits = [
            (max(group.required, n), MAX_INSTALLED)
            if fixed.get(name) is None
            else (fixed[name],) * 2
            for name, group, n in zip(group_names(model), model.members, self._owned, strict=True)
        ]
        self.groups = len(self.limits)
        own = [g for g, group in enumerate(model.members) if group.crews and group is not model]
        # A pool is known by its group, or by None if it is the whole model's.
        self.pools: list[int | None] = [] if crew_price is None else [*own] or [None]
        fewest = max(held.crews, 1) if len(self.pools) == 1 else 1
        self.limits += [(fewest, MAX_INSTALLED)] * len(self.pools)
        self.least: Design = tuple(low for low, _ in self.limits)
        prices = [g.component_price for g in model.members] + [crew_price or 0] * len(self.pools)
        # What has no price gets a token one, so that a tie goes to the fewest.
        self.token_price = 1e-7 * (max(*prices, *(part.price for part in model.parts)) or 1)
        self.prices = [price or self.token_price for price in prices]
        self._groups: dict[tuple[int, int, int | None], System] = {}

    def build(self, design: Design) -> Model:
        crews = dict(zip(self.pools, design[self.groups :], strict=True))
        groups = []
        for g, group in enumerate(self.model.members):
            if (key := (g, design[g], crews.get(g, group.crews))) not in self._groups:
                self._groups[key] = group.replace(installed=key[1], crews=key[2])
            groups.append(self._groups[key])
        model = self.model.with_members(groups)
        return model.replace(crews=crews[None]) if None in crews else model

    def order(self, design: Design, stock: Stock) -> Order:
        return Order(self.build(design), stock, self.held, self.crew_price or 0)

    def cost(self, design: Design) -> float:
        """The new money for it, with the token prices."""
        cost = 0.0
        for g, group in enumerate(self.model.members):
            paid_for = self._owned[g] if group.component_price else self.least[g]
            cost += self.prices[g] * max(design[g] - paid_for, 0)
        return cost + (self.crew_price or 0) * max(sum(design[self.groups :]) - self.held.crews, 0)

    def within_limits(self, numbers: list[int]) -> Design:
        pairs = zip(numbers, self.limits, strict=True)
        return tuple(min(max(n, low), high) for n, (low, high) in pairs)

    def moved(self, design: Design, step: int) -> list[Design]:
        """The design with one place changed by this step, in every way that is allowed.

        No crew is added once there is one for every component.
        """
        return [
            (*design[:at], design[at] + step, *design[at + 1 :])
            for at, (low, high) in enumerate(self.limits)
            if low <= design[at] + step <= high
            if step < 0 or at < self.groups or design[at] < sum(design[: self.groups])
        ]

    def cheaper_than(self, money: float, most: int) -> list[Design] | None:
        """Every design that this money buys; None if there are more than ``most``."""
        found = [self.least] if self.cost(self.least) <= money else []
        for design in found:
            found += [d for d in self.moved(design, 1) if d not in found and self.cost(d) <= money]
            if len(found) > most:
                return None
        return found
