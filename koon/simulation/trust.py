"""When Student's interval can be believed: after a long enough warm-up, and enough bad luck.

The rules use the inputs and the runs alone, so that a simulation stays independent of the solvers.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaln

from koon.arrays import Floats
from koon.limits import SMALLEST
from koon.model.plant import Model
from koon.model.slots import pools_of, slots_of
from koon.model.system import Stock, System
from koon.simulation.setup import SlotShapes

FEW_OUTAGES = 100  # with fewer, the mean is too skewed for Student's interval
MEMORIES = 8  # a warm-up of this many leaves e⁻⁸ of the start
WARMUP_FAILURES = 5e7  # the most that a default warm-up spends, over all replications
WORST_SPELLS = 8  # so few may well be missing from the runs, or be seen just once
HEADROOM = 1.5  # a horizon is advised from a noisy run, and should do at the first try
TOLERATED = 0.5  # of the interval's half-width


class Experiment(NamedTuple):
    horizon: float
    warmup: float
    replications: int
    confidence: float
    seed: int

    @property
    def measured(self) -> float:
        return self.horizon * self.replications


class Pace:
    """Per part of one group: its rate, its mean times, and how long each is remembered."""

    def __init__(
        self, system: System, stock: Stock, shapes: SlotShapes, elsewhere: Floats, crews: float
    ) -> None:
        self.system, self.stock, self.crews = system, np.array(stock, float), crews
        self.elsewhere = elsewhere  # the demand of other groups on its shelf
        self.rate = np.array([part.component_rate for part in system.parts])
        if system.cold:
            self.rate += system.failure_rate * np.array([p.start_failure for p in system.parts])
        # [fitting | waiting, part]
        self.times = np.array([(p.replacement_time, p.lead_time) for p in system.parts]).T
        self.times[:, self.rate == 0] = 0
        self.times[1, np.isinf(self.stock)] = 0
        # How much longer than its mean a spell under way tends to last.
        scv = np.array([[shape.scv for shape in row] for row in shapes], float)
        life_stretch, self.stretch = np.split(np.maximum((1 + scv) / 2, 1), [1])
        remembers = np.array([shape.family != "exponential" for shape in shapes[0]])
        own_rate = np.array([part.failure_rate for part in system.parts])
        slowing = system.installed / system.loads[0]  # a standby ages more slowly
        lives = slowing / np.where(remembers & (own_rate > 0), own_rate, np.inf)
        busy = system.loads[0] * self.rate @ self.times[0] / crews
        queue = min(1 / max(1 - busy, 1e-3) ** 2, system.installed)  # for a crew
        repairs = (self.times * self.stretch).T @ [queue, 1]
        self.memory = np.maximum(repairs, 0.5 * lives * life_stretch[0])


Seen = list[tuple[Pace, Floats]]  # for each group, with its share of time with n components down


def paces_of(model: Model, stock: Stock, shapes: SlotShapes) -> list[Pace]:
    """One for each group."""
    slots, groups, crews = slots_of(model), model.members, pools_of(model)
    demand = np.array([groups[slot.group].required * slot.part.component_rate for slot in slots])
    items = np.array([slot.item for slot in slots])
    elsewhere = np.bincount(items, demand)[items] - demand
    paces = []
    for g, group in enumerate(groups):
        own = [i for i, slot in enumerate(slots) if slot.group == g]
        levels = tuple(stock[i] for i in items[own])
        forms = [[row[i] for i in own] for row in shapes]
        paces.append(Pace(group, levels, forms, elsewhere[own], crews[slots[own[0]].pool]))
    return paces


def default_warmup(paces: Sequence[Pace], horizon: float, replications: int) -> float:
    failures = sum(pace.system.most_failures for pace in paces) * replications
    affordable = WARMUP_FAILURES / failures if failures else 0.0
    memory = max(pace.memory.max() for pace in paces)
    return max(horizon / 10, float(min(MEMORIES * memory, affordable)))


@dataclass(frozen=True)
class Evidence:
    """What the runs saw. ``margin`` is half the width of Student's interval."""

    groups: Seen
    unavailability: float
    outages: int
    margin: float
    experiment: Experiment

    def doubt(self, longer: float = 1) -> str:
        """Why the interval could not be trusted in runs this many times as long, if so."""
        if not any(pace.times.any() for pace, _ in self.groups):
            return ""
        counts, harms = self._spells
        margin, expected = self.margin, float(self.outages)
        if longer > 1:  # such runs will show the spread that the rare spells bring
            margin = max(margin, 2 * math.sqrt(counts @ harms**2) / self.experiment.measured)
            expected = longer * self._outages_expected / HEADROOM
        allowed = TOLERATED * margin / math.sqrt(longer)
        if expected < FEW_OUTAGES:
            return f"only {self.outages} outages occurred" if self.outages else "no outage occurred"
        if self._start_bias(longer) > allowed:
            needed = MEMORIES * max(pace.memory.max() for pace, _ in self.groups)
            return f"the runs still remember their start (a warm-up of {needed:.3g} would end that)"
        if self._worst_spells(longer) > allowed:
            return "much of the downtime may come from long waits that are too rare to have shown"
        return ""

    def needed_horizon(self) -> float:
        """About the least that would be trusted, rounded up to one digit."""
        longer = next((x for x in 2 ** np.arange(1, 60, 0.5) if not self.doubt(x)), 2.0**60)
        unit = 10 ** math.floor(math.log10(horizon := HEADROOM * longer * self.experiment.horizon))
        return float(f"{math.ceil(horizon / unit) * unit:.1g}")

    def widened(self) -> tuple[float, float]:
        """Limits for the unavailability that allow for what the runs may have missed."""
        down = self.unavailability
        # So many expected events can all fail to occur.
        unseen = -math.log((1 - self.experiment.confidence) / 2)
        longest = max(
            (pace.times * pace.stretch).sum(axis=0).max()
            / (1 if pace.system.features else pace.system.standbys + 1)
            for pace, _ in self.groups
        )
        more = unseen * longest / self.experiment.measured
        if not down:  # the time down is at most the chance that a run has any
            more = min(more, -math.expm1(-unseen / self.experiment.replications))
        if self.outages >= FEW_OUTAGES:
            more = min(more, self._worst_spells(1))
        fewer = 0.0
        if down > 0.5 and self.outages < FEW_OUTAGES:
            fewer = unseen / self.experiment.replications
        bias = self._start_bias(1)
        return max(0.0, down - self.margin - fewer), min(1.0, down + self.margin + more + bias)

    @cached_property
    def _outages_expected(self) -> float:
        """With few seen, it follows the flow up from the levels that were reached."""
        flow = 1e-15
        for pace, failed in self.groups:
            system, seen = pace.system, failed[: pace.system.standbys + 1]
            if self.outages >= 10 or not seen.any():
                return max(self.outages, 1)
            top = int(np.flatnonzero(seen)[-1])
            step = min(seen[top] / seen[top - 1], 1) if top and seen[top - 1] else 1
            brink = seen[top] * step ** (system.standbys - top)
            flow += brink * system.required * system.failure_rate * self.experiment.measured
        return float(min(flow, max(self.outages, 1)))

    def _start_bias(self, longer: float) -> float:
        """Each part's share of the downtime builds up over its own memory."""
        horizon, bias = self.experiment.horizon * longer, 0.0
        for pace, failed in self.groups:
            traffic, edge = pace.rate * pace.times.sum(axis=0), pace.system.standbys + 1
            memory = np.maximum(pace.memory, SMALLEST)
            remembered = np.exp(-self.experiment.warmup / memory)
            missing = remembered * -np.expm1(-horizon / memory) * memory / horizon
            bias += failed[edge:].sum() * edge * (traffic @ missing) / (traffic.sum() or 1)
        return float(bias)

    def _worst_spells(self, longer: float) -> float:
        """The unavailability that the few most harmful spells of the runs should bring."""
        counts, harms = self._spells
        counts = counts * longer
        taken = np.clip(WORST_SPELLS - (np.cumsum(counts) - counts), 0, counts)
        return float(taken @ harms) / (self.experiment.measured * longer)

    @cached_property
    def _spells(self) -> tuple[Floats, Floats]:
        """(how many to expect, the downtime from each) for each kind of spell, worst first."""
        rates, harms = np.hstack([kind(*seen) for seen in self.groups for kind in (_waits, _blows)])
        worst_first = np.argsort(-harms)
        return self.experiment.measured * rates[worst_first], harms[worst_first]


def _waits(pace: Pace, failed: Floats) -> Floats:
    """The rate and the harm of spells with at least j waiting for one part, or being fitted.

    Palm's theorem gives the chance, and it does harm while the plant is j short of an outage.
    """
    edge, own = pace.system.standbys, pace.rate * (failed @ pace.system.loads)
    demand = np.array([own, own + pace.elsewhere])
    kind, part = np.nonzero(pace.times * own)
    mean, stretch = (demand * pace.times)[kind, part, None], pace.stretch[kind, part, None]
    orders = np.where(kind, pace.stock[part], 0)[:, None] + np.arange(1, edge + 2)
    just_short = np.exp((orders - 1) * np.log(mean) - mean - gammaln(orders))
    starts = demand[kind, part, None] * just_short / stretch
    rare = (orders > mean) & (starts > 1e-200)
    ours = (own[part] / demand[kind, part])[:, None] ** np.arange(1, edge + 2)
    harms = (gammainc(orders, mean) * failed[edge::-1])[rare] / starts[rare]
    return np.array([(starts * ours)[rare], harms])


def _blows(pace: Pace, failed: Floats) -> Floats:
    """The same for shocks, and for long jobs that keep the only crew."""
    system, (fitting, lead) = pace.system, pace.times
    struck = system.installed - system.cold
    shocks = np.array([part.component_rate * part.common_cause for part in system.parts])
    exposed = failed[max(system.standbys + 1 - struck, 0) :].sum()
    wait = np.where(struck - pace.stock > system.standbys, lead, 0)
    longest = fitting * max(1, struck / pace.crews) + wait
    meanwhile = system.most_failures * fitting
    blocked = fitting * (meanwhile / (1 + meanwhile)) ** system.standbys
    rates = np.append(shocks * exposed, pace.rate * system.required)
    return np.array([rates, np.append(longest, np.where(pace.crews == 1, blocked, 0))])
