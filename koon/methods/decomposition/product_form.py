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
from koon.model.features import Feature
from koon.model.plant import Model
from koon.model.slots import pools_of
from koon.model.system import Stock, System

SUPPORTED = (
    Feature.CREWS,
    Feature.GROUPS,
    Feature.COMMON_CAUSES,
    Feature.FAILED_STARTS,
    Feature.WEAR,
)
LOAD_ROUNDS = 5  # a few settle the loads; a fixed number keeps the result smooth in the stock
STATION_ROUNDS = (1, LOAD_ROUNDS - 1)  # only twice, since they cost the most
STRIDE = 0.75  # damps the rounds after the first


class Group:
    """One group's share of the solution. Arrays run over its parts, and factors are logarithms."""

    def __init__(self, system: System, items: list[int], slots: Ints, crews: float) -> None:
        self.system, self.items, self.slots, self.crews = system, items, slots, crews
        parts = system.parts
        self.loads = np.array(system.loads)
        self.log_c = power_series.log_load_product(self.loads)
        self.times = np.array([part.replacement_time for part in parts])
        self.lead_times = np.array([part.lead_time for part in parts])
        # Rates for one running component. ``extra`` counts failed starts as if they were failures.
        self.shocks = np.array([part.component_rate * part.common_cause for part in parts])
        self.rates = np.array([wear.own_rate(part) for part in parts]) + self.shocks
        self.extra = starts.as_failures(system, self.rates)
        self.demand = self.rates + self.extra
        self.peakedness = wear.of_demand(system) + starts.peakedness(system, self.extra)
        self.unqueued = power_series.poisson_series(self.demand @ self.times, len(self.loads))

        # The rounds improve on these.
        self.fitting = self.unqueued
        self.factors = np.tile(power_series.unit(len(self.loads)), (len(parts), 1))
        self.effective_loads = np.tile(self.loads, (len(parts), 1))  # [part, waiting]
        self.short, self.waiting = np.zeros((2, len(parts)))
        self.rough_station = False

    @property
    def separate(self) -> Floats:
        return power_series.convolve(power_series.product(self.factors), self.fitting)

    @property
    def jobs(self) -> station.Jobs:
        loads = effective_loads(self.loads, power_series.product(self.factors))
        return station.Jobs(loads * self.demand.sum(), self.times, self.demand)

    def probabilities(self, total: Floats) -> Floats:
        return power_series.probabilities(self.log_c + total)

    def clustered(self, total: Floats, waits: bool = True) -> Floats:
        late = self.demand * self.short * (self.probabilities(self.separate) @ self.loads)
        wait = np.divide(self.waiting, late, out=np.zeros(len(late)), where=late > 0)
        stays = starts.Stays(self.times, self.times + wait, self.short)
        total = total + wear.of_fresh_standbys(
            self.system, self.rates, stays.mean, stays.mean_square
        )
        stays = stays if waits else stays._replace(short=0 * self.short)
        return starts.with_clusters(self.system, total, stays, self.rates, self.extra, self.crews)

    def update_factors(self, found: shelves.Waiting, stride: float) -> None:
        kept = (1 - stride) * self.factors if stride < 1 else 0
        self.factors = kept + stride * found.log_factor
        self.short, self.waiting = found.short, found.mean

    def update_loads(self) -> None:
        others = power_series.products_without_each(np.vstack([self.factors, self.fitting]))
        self.effective_loads = effective_loads(self.loads, others[:-1])


class ProductForm:
    """A *slot* is one part of one group. Slots are numbered through the groups."""

    def __init__(self, model: Model, stock: Stock) -> None:
        self.model, self.stock, self.groups = model, stock, _groups_of(model)
        self.queueing = [g for g in self.groups if g.crews < math.inf and g.demand.any()]
        items = np.concatenate([group.items for group in self.groups]).astype(np.intp)
        self._users = shelves.users_of(items)
        # A last slot with no demand stands for the users that a shelf lacks.
        self._rates = np.concatenate([*(group.rates for group in self.groups), [0]])
        self._extra = np.concatenate([*(group.extra for group in self.groups), [0]])
        self._peakedness = np.concatenate([*(group.peakedness for group in self.groups), [1]])
        width = min(max(len(group.loads) for group in self.groups), shelves.MOST_OTHERS)
        self._loads = np.zeros((len(items) + 1, width))
        self._share_loads()

        self.levels = np.array(stock, float)[items]  # [slot]
        for number in range(LOAD_ROUNDS):
            for group in self.groups:
                found = shelves.waiting(self._shelves(group), self.levels[group.slots])
                group.update_factors(found, STRIDE if number else 1)
            if number in STATION_ROUNDS:
                self._update_stations()
            for group in self.groups:
                group.update_loads()
            self._share_loads()

    def log_weights(self, g: int) -> tuple[Floats, Floats]:
        """How a group's P(n) follows from its factors, also at other stocks; both parts are added.

        [m, n] is for term m of the product of all factors, with clusters that never wait for a
        spare. What their waiting adds is taken to go with term n of the shelves' product alone.
        """
        group = self.groups[g]
        matrix = group.clustered(power_series.log_of(np.eye(len(group.loads))), waits=False)
        whole, quick = group.clustered(group.separate), group.clustered(group.separate, waits=False)
        with np.errstate(all="ignore"):
            rise = np.nan_to_num(whole - quick, nan=0, posinf=700)
            added = whole + np.log(-np.expm1(-rise)) - power_series.product(group.factors)
        added = np.where(np.isfinite(added), added, -np.inf)
        return group.log_c + matrix + np.minimum(rise, 0), group.log_c + added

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
        found, struck = np.zeros((len(parts), 2, len(group.loads))), group.shocks[parts] > 0
        if struck.any():
            entries = self._shock_entries(group).take(parts[struck])
            found[struck] = shocks.with_and_without(
                group.system, group.crews, entries, levels[struck]
            )
        return found

    def _shock_entries(self, group: Group) -> shocks.Entries:
        parts, others = group.system.parts, self._users[group.slots, 1:]
        # The other parts keep their share of the time with the crews.
        work = group.demand * group.times
        shares = np.maximum(1 - work / (work.sum() or 1), station.SHORTEST_JOB)
        fitting = group.fitting + np.log(shares)[:, None] * np.arange(len(group.loads))
        waits = power_series.products_without_each(group.factors)
        return shocks.Entries(
            rate=np.array([part.component_rate for part in parts]),
            common_cause=np.array([part.common_cause for part in parts]),
            start_failure=starts.risks_of(group.system),
            fitting=group.times,
            lead_time=group.lead_times,
            other_rate=group.demand.sum() - group.rates,
            other_factor=power_series.convolve(waits, fitting),
            elsewhere=((self._rates + self._extra)[others] * self._loads[others, 0]).sum(axis=1),
        )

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
        jobs = [group.jobs for group in self.queueing]
        for group, own in zip(self.queueing, jobs, strict=True):
            rivals = [theirs for theirs in jobs if self.model.crews and theirs is not own]
            others = station.pooled(rivals, group.crews) if rivals else None
            if own.mean or others:
                weights, followed = station.log_weights(own, others, int(group.crews))
                log_c = power_series.log_load_product(own.arrivals / group.demand.sum())
                group.fitting = weights - weights[0] - log_c
                group.rough_station = not followed


def _groups_of(model: Model) -> list[Group]:
    items, pools = {part.name: i for i, part in enumerate(model.parts)}, pools_of(model)
    groups, first = [], 0
    for g, system in enumerate(model.members):
        own, crews = [items[part.name] for part in system.parts], pools[0 if model.crews else g]
        groups.append(Group(system, own, first + np.arange(len(own)), crews))
        first += len(own)
    return groups
