"""The general model as a product form for each group, under effective loads.

A group has one factor for each item that it may wait for, and one for its time with the crews.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.methods.decomposition import shelves, shocks, starts, station, wear
from koon.methods.refined.effective_load import effective_loads
from koon.model.plant import Model
from koon.model.slots import pools_of, slots_of
from koon.model.system import Stock, System

ROUNDS = 5  # the loads settle within a few; a fixed number keeps the result smooth in the stock
STATION_ROUNDS = (1, ROUNDS - 1)


@dataclass
class Group:
    """One group's share of the solution. Arrays run over its parts, and factors are logarithms."""

    system: System
    items: list[int]
    crews: float
    rates: Floats  # of failures in one running component
    extra: Floats  # of failed starts, as if they were such failures
    factors: Floats
    felt: Floats  # [part, waiting]: the effective loads
    fitting: Floats
    short: Floats
    waiting: Floats
    rough_station: bool = False
    loads: Floats = field(init=False)
    log_c: Floats = field(init=False)

    def __post_init__(self) -> None:
        self.loads = np.array(self.system.loads)
        self.log_c = power_series.log_load_product(self.loads)

    @classmethod
    def new(cls, system: System, items: list[int], crews: float) -> "Group":
        parts, none = system.parts, np.zeros(len(items))
        rates = np.array([wear.own_rate(p) + p.component_rate * p.common_cause for p in parts])
        unit = power_series.unit(system.installed + 1)
        factors, felt = np.tile(unit, (len(parts), 1)), np.tile(system.loads, (len(parts), 1))
        return cls(system, items, crews, rates, none, factors, felt, unit, none.copy(), none.copy())

    @property
    def demand(self) -> Floats:
        return self.rates + self.extra

    @property
    def times(self) -> Floats:
        return np.array([part.replacement_time for part in self.system.parts])

    @property
    def separate(self) -> Floats:
        return power_series.convolve(power_series.product(self.factors), self.fitting)

    def probabilities(self, total: Floats) -> Floats:
        return power_series.probabilities(self.log_c + total)

    def clustered(self, total: Floats) -> Floats:
        late = self.demand * self.short * (self.probabilities(total) @ self.loads)
        wait = np.divide(self.waiting, late, out=np.zeros(len(late)), where=late > 0)
        stays = starts.Stays(self.times, self.times + wait, self.short)
        total = total + wear.of_fresh_standbys(
            self.system, self.rates, stays.mean, stays.mean_square
        )
        return starts.with_clusters(self.system, total, stays, self.rates, self.extra, self.crews)


class ProductForm:
    def __init__(self, model: Model, stock: Stock) -> None:
        self.model, self.stock, slots, pools = model, stock, slots_of(model), pools_of(model)
        self.groups = [
            Group.new(system, [slot.item for slot in own], pools[own[0].pool])
            for g, system in enumerate(model.members)
            for own in [[slot for slot in slots if slot.group == g]]
        ]
        self.users: list[list[tuple[Group, int]]] = [[] for _ in stock]
        for group in self.groups:
            for i, item in enumerate(group.items):
                self.users[item].append((group, i))
        self._update_starts()
        for number in range(ROUNDS):
            self._update_shelves(1.0 if number == 0 else 0.75)
            for group in self.groups:
                if group.crews == math.inf or number == 0:
                    offered = float(group.demand @ group.times)
                    group.fitting = power_series.poisson_series(offered, len(group.loads))
            if number in STATION_ROUNDS:
                self._update_stations()
            self._update_starts()
            for group in self.groups:
                others = power_series.products_without_each(
                    np.vstack([group.factors, group.fitting])
                )
                group.felt = np.array([effective_loads(group.loads, row) for row in others[:-1]])

    def log_weights(self, g: int) -> Floats:
        """What multiplies the product of a group's factors to give P(n): loads and clusters."""
        group = self.groups[g]
        separate = group.separate
        known, boost = separate > -np.inf, np.zeros(len(separate))
        np.subtract(group.clustered(separate), separate, out=boost, where=known)
        return group.log_c + boost

    def waiting_factors(
        self, g: int, parts: Ints, levels: Floats, multiples: Floats | None = None
    ) -> Floats:
        """[entry, n]: the factor that each of a group's parts would have at another level.

        All else stays as it is. ``multiples`` scale the whole demand on each entry's shelf.
        """
        group, rows = self.groups[g], []
        for entry, (i, level) in enumerate(zip(parts.tolist(), levels.tolist(), strict=True)):
            users = self.users[group.items[i]]
            scale = None if multiples is None else np.full(len(users), multiples[entry])
            found = self.shelf(group.items[i], level, scale)
            rows += [f.log_factor for f, u in zip(found, users, strict=True) if u[0] is group]
        return np.array(rows)

    def shock_downtime(self, g: int, parts: Ints, levels: Floats) -> Floats:
        """[entry]: the unavailability that each part's shocks would add at another level."""
        group, added = self.groups[g], np.zeros(len(parts))
        rest = self.backgrounds(group)
        for entry, (i, level) in enumerate(zip(parts.tolist(), levels.tolist(), strict=True)):
            if group.system.parts[i].common_cause * group.rates[i]:
                both = self.shocked(group, i, level, rest[i])
                added[entry] = max((both[0] - both[1])[group.system.standbys + 1 :].sum(), 0)
        return added

    def shelf(
        self, item: int, level: float, multiples: Floats | None = None
    ) -> list[shelves.Waiting]:
        """For each user of an item, what this stock of it would do under today's loads.

        ``multiples`` scale the users' failure rates.
        """
        users = self.users[item]
        factors = np.ones(len(users)) if multiples is None else multiples
        customers = [
            shelves.Customer(group.rates[i] * factor + group.extra[i], group.felt[i])
            for (group, i), factor in zip(users, factors, strict=True)
        ]
        demands = np.array([customer.rate * customer.loads[0] for customer in customers])
        peaks = [self._peakedness(group, i) for group, i in users]
        peakedness = float(demands @ peaks / demands.sum()) if demands.any() else 1.0
        return shelves.waiting(customers, level, self.model.parts[item].lead_time, peakedness)

    @staticmethod
    def _peakedness(group: Group, i: int) -> float:
        part = group.system.parts[i]
        # A failed start may take a second spare of the very part that has just failed.
        running = (1 - group.system.cold / group.system.installed) ** wear.RUNNING_POWER
        return (
            1
            + (wear.peakedness(part, part.lead_time) - 1) * running
            + part.start_failure * bool(group.extra[i])
        )

    def _update_shelves(self, stride: float) -> None:
        for item, users in enumerate(self.users):
            for (group, i), found in zip(users, self.shelf(item, self.stock[item]), strict=True):
                kept = (1 - stride) * group.factors[i] if stride < 1 else 0
                group.factors[i] = kept + stride * found.log_factor
                group.short[i], group.waiting[i] = found.short, found.mean

    def _update_starts(self) -> None:
        for group in self.groups:
            risks = np.array([part.start_failure for part in group.system.parts])
            if group.system.cold:
                group.extra = risks * group.rates.sum() / max(1 - risks.sum(), 1e-3)

    def _update_stations(self) -> None:
        felt = [effective_loads(g.loads, power_series.product(g.factors)) for g in self.groups]
        for group, loads in zip(self.groups, felt, strict=True):
            rivals = [
                (other, theirs)
                for other, theirs in zip(self.groups, felt, strict=True)
                if self.model.crews and other is not group and other.demand.any()
            ]
            others = _all_jobs(rivals, group.crews) if rivals and group.crews < math.inf else None
            own = station.Jobs(loads * group.demand.sum(), group.times, group.demand)
            if group.crews < math.inf and group.demand.any() and (own.mean or others):
                own = own._replace(times=np.maximum(own.times, 1e-9 * (others or own).mean))
                weights, followed = station.log_weights(own, others, int(group.crews))
                group.fitting = weights - weights[0] - power_series.log_load_product(loads)
                group.rough_station = not followed

    def shocked(self, group: Group, i: int, level: float, total: Floats) -> Floats:
        """P(n) with and without part i's shocks, if it had this stock. ``total`` is the rest."""
        users = self.users[group.items[i]]
        elsewhere = sum(g.demand[j] * g.felt[j, 0] for g, j in users if g is not group)
        rest = shocks.Background(group.demand.sum() - group.rates[i], total, elsewhere, group.crews)
        return shocks.with_and_without(group.system, group.system.parts[i], level, rest)

    def backgrounds(self, group: Group) -> Floats:
        """For each part, the factor of all that is down through the others."""
        work = group.demand * group.times
        down = np.arange(len(group.loads))
        rows = power_series.products_without_each(group.factors)
        for i, row in enumerate(rows):
            share = max(1 - work[i] / work.sum(), 1e-9) if work.any() else 1
            rows[i] = power_series.convolve(row, group.fitting + down * math.log(share))
        return rows


def _all_jobs(groups: list[tuple[Group, Floats]], crews: float) -> station.Jobs | None:
    """Several groups as one source of jobs, which dries up as they collect at the station."""
    times = np.concatenate([group.times for group, _ in groups])
    shares = np.concatenate([group.demand * loads[0] for group, loads in groups])
    if not (offered := times @ shares):
        return None
    size = sum(group.system.installed for group, _ in groups)
    size = min(size, math.ceil(10 + crews + 6 * offered)) if offered < 0.8 * crews else size
    total = power_series.unit(size + 2)
    for group, loads in groups:
        own = power_series.poisson_series(group.demand.sum(), len(loads))
        padded = np.full(size + 2, -np.inf)
        padded[: len(loads)] = (own + power_series.log_load_product(loads))[: size + 2]
        total = power_series.convolve(total, padded)
    arrivals = np.exp(np.diff(total[: size + 1])) * np.arange(1, size + 1)
    return station.Jobs(np.append(arrivals, 0), times, shares)
