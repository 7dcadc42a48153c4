"""The general model as a product form for each group, under effective loads.

A group has one factor for each item that it may wait for (``shelves``), and one for its time with
the crews (``station``). Each other feature has its terms in one file: ``wear``, ``starts`` and
``shocks``. A feature can change the rates of demand or their peakedness (``Group.__init__``),
reweigh the product (``Group.clustered``), or add a chain of its own (``ProductForm.shocked``).
"""

import math
from functools import cached_property

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.methods.decomposition import shelves, shocks, starts, station, wear
from koon.methods.refined.effective_load import effective_loads
from koon.model.plant import Model
from koon.model.slots import pools_of
from koon.model.system import Stock, System

ROUNDS = 5  # the loads settle within a few; a fixed number keeps the result smooth in the stock
STATION_ROUNDS = (1, ROUNDS - 1)  # the stations cost the most, and change the least
STRIDE = 0.75  # full steps overshoot when a group is often down


class Group:
    """One group's share of the solution. Arrays run over its parts, and factors are logarithms."""

    def __init__(self, system: System, items: list[int], slots: Ints, crews: float) -> None:
        self.system, self.items, self.slots, self.crews = system, items, slots, crews
        parts = system.parts
        self.loads = np.array(system.loads)
        self.log_c = power_series.log_load_product(self.loads)
        self.times = np.array([part.replacement_time for part in parts])
        self.lead_times = np.array([part.lead_time for part in parts])
        # Of failures in one running component, and of failed starts as if they were such failures.
        self.rates = np.array([wear.own_rate(p) + p.component_rate * p.common_cause for p in parts])
        self.extra = starts.as_failures(system, self.rates)
        self.demand = self.rates + self.extra
        self.peakedness = wear.of_demand(system) + starts.peakedness(system, self.extra)

        # The rounds improve on these.
        self.fitting = power_series.poisson_series(self.demand @ self.times, len(self.loads))
        self.factors = np.tile(power_series.unit(len(self.loads)), (len(parts), 1))
        self.effective_loads = np.tile(self.loads, (len(parts), 1))  # [part, waiting]
        self.short, self.waiting = np.zeros((2, len(parts)))
        self.rough_station = False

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

    def update_factors(self, found: shelves.Waiting, stride: float) -> None:
        kept = (1 - stride) * self.factors if stride < 1 else 0
        self.factors = kept + stride * found.log_factor
        self.short, self.waiting = found.short, found.mean

    def update_loads(self) -> None:
        others = power_series.products_without_each(np.vstack([self.factors, self.fitting]))
        self.effective_loads = _effective_loads(self.loads, others[:-1])


class ProductForm:
    """A *slot* is one part of one group. Slots are numbered through the groups."""

    def __init__(self, model: Model, stock: Stock) -> None:
        self.model, self.stock, self.groups = model, stock, _groups_of(model)
        items = np.concatenate([group.items for group in self.groups]).astype(np.intp)
        self._users = shelves.users_of(items)
        # A last slot with no demand stands for the users that a shelf lacks.
        self._rates = np.concatenate([*(group.rates for group in self.groups), [0]])
        self._extra = np.concatenate([*(group.extra for group in self.groups), [0]])
        self._peakedness = np.concatenate([*(group.peakedness for group in self.groups), [1]])
        width = min(max(len(group.loads) for group in self.groups), shelves.MOST_OTHERS)
        self._loads = np.zeros((len(items) + 1, width))
        self._share_loads()

        levels = np.array(stock, float)[items]
        for number in range(ROUNDS):
            for group in self.groups:
                found = shelves.waiting(self._shelves(group), levels[group.slots])
                group.update_factors(found, STRIDE if number else 1)
            if number in STATION_ROUNDS:
                self._update_stations()
            for group in self.groups:
                group.update_loads()
            self._share_loads()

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

        All else stays as it is. ``multiples`` scale the failure rates on each entry's shelf.
        """
        if multiples is None:
            seen = self._settled_shelves[g].take(parts)
        else:
            seen = self._shelves(self.groups[g], parts, multiples[:, None])
        return shelves.waiting(seen, levels).log_factor

    def shock_downtime(self, g: int, parts: Ints, levels: Floats) -> Floats:
        """[entry]: the unavailability that each part's shocks would add at another level."""
        group = self.groups[g]
        both = self.shocked(group, parts, levels)[:, :, group.system.standbys + 1 :]
        return np.maximum((both[:, 0] - both[:, 1]).sum(axis=1), 0)

    def shocked(self, group: Group, parts: Ints, levels: Floats) -> Floats:
        """[entry, with | without, n]: P(n) with and without a part's shocks, at this level."""
        struck = group.system.parts
        found = np.zeros((len(parts), 2, len(group.loads)))
        (at,) = np.nonzero([struck[i].common_cause * struck[i].failure_rate for i in parts])
        if len(at):
            entries = self._shock_entries(group, parts[at])
            found[at] = shocks.with_and_without(group.system, group.crews, entries, levels[at])
        return found

    def _shock_entries(self, group: Group, parts: Ints) -> shocks.Entries:
        chosen, others = [group.system.parts[i] for i in parts], self._users[group.slots[parts], 1:]
        demands = (self._rates[others] + self._extra[others]) * self._loads[others, 0]
        return shocks.Entries(
            rate=np.array([part.component_rate for part in chosen]),
            common_cause=np.array([part.common_cause for part in chosen]),
            start_failure=np.array([part.start_failure for part in chosen]),
            fitting=group.times[parts],
            lead_time=group.lead_times[parts],
            other_rate=group.demand.sum() - group.rates[parts],
            other_factor=self._backgrounds(group)[parts],
            elsewhere=demands.sum(axis=1),
        )

    def _backgrounds(self, group: Group) -> Floats:
        """For each part, the factor of all that is down through the others."""
        work = group.demand * group.times
        shares = np.maximum(1 - work / (work.sum() or 1), 1e-9)
        fitting = group.fitting + np.log(shares)[:, None] * np.arange(len(group.loads))
        return power_series.convolve(power_series.products_without_each(group.factors), fitting)

    @cached_property
    def _settled_shelves(self) -> list[shelves.Shelves]:
        return [self._shelves(group) for group in self.groups]

    def _shelves(
        self, group: Group, parts: Ints | slice = slice(None), multiples: Floats | float = 1.0
    ) -> shelves.Shelves:
        users = self._users[group.slots[parts]]
        return shelves.shared(
            self._rates[users] * multiples + self._extra[users],
            self._peakedness[users],
            group.lead_times[parts],
            group.effective_loads[parts],
            self._loads[users[:, 1:]],
        )

    def _share_loads(self) -> None:
        for group in self.groups:
            loads = group.effective_loads[:, : shelves.MOST_OTHERS]
            self._loads[group.slots, : loads.shape[1]] = loads

    def _update_stations(self) -> None:
        effective = [effective_loads(g.loads, power_series.product(g.factors)) for g in self.groups]
        for group, loads in zip(self.groups, effective, strict=True):
            rivals = [
                (other, theirs)
                for other, theirs in zip(self.groups, effective, strict=True)
                if self.model.crews and other is not group and other.demand.any()
            ]
            others = _all_jobs(rivals, group.crews) if rivals and group.crews < math.inf else None
            own = station.Jobs(loads * group.demand.sum(), group.times, group.demand)
            if group.crews < math.inf and group.demand.any() and (own.mean or others):
                own = own._replace(times=np.maximum(own.times, 1e-9 * (others or own).mean))
                weights, followed = station.log_weights(own, others, int(group.crews))
                group.fitting = weights - weights[0] - power_series.log_load_product(loads)
                group.rough_station = not followed


def _groups_of(model: Model) -> list[Group]:
    items, pools = {part.name: i for i, part in enumerate(model.parts)}, pools_of(model)
    groups, first = [], 0
    for g, system in enumerate(model.members):
        own, crews = [items[part.name] for part in system.parts], pools[0 if model.crews else g]
        groups.append(Group(system, own, first + np.arange(len(own)), crews))
        first += len(own)
    return groups


def _effective_loads(loads: Floats, others: Floats) -> Floats:
    weights = power_series.correlate(power_series.log_load_product(loads), others)
    result = np.zeros(weights.shape)
    result[..., :-1] = np.maximum(np.exp(np.diff(weights)), 1e-100)
    return result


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
