"""The estimates that independent runs give."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import stdtrit

from koon.model.plant import Model, Plant
from koon.model.slots import slots_of
from koon.model.system import Stock
from koon.simulation.engine import Runs
from koon.simulation.trust import Evidence, Experiment, Pace, Seen
from koon.text import html_table, percent


@dataclass(frozen=True)
class Simulation:
    """Estimates from independent replications.

    Attributes:
        availability: The mean over the replications.
        unavailability: The same for the time down.
        standard_error: Of either mean.
        interval: Student's t interval for the availability, at the level ``confidence``. If it is
            not ``trusted``, it is widened to allow for what the runs may have missed.
        availabilities: The availability in each replication.
        failed: ``failed[n]`` is the fraction of time with n components down.
        fill_rate: Per part, the fraction of failures that found a spare; None if it never failed.
        backorders: Per part, the mean number of components that waited for one.
        outages: How many began in all.
        outage_frequency: Outages per unit of time.
        first_outages: When each replication, warm-up included, first went down; inf if never.
        events: Failures, deliveries and replacements simulated, warm-up included.
        note: Why the interval cannot be trusted; otherwise empty.
        needed_horizon: If it cannot, about the least horizon at which it could; otherwise None.
        demand_rate: Per part, the spares used per unit of time.
        downtime_share: Per part, its share of the components that are down during outages.
        groups: For a plant, the estimates for each group, by name. If there are several, only
            they hold ``failed``.
    """

    availability: float
    unavailability: float
    standard_error: float
    interval: tuple[float, float]
    confidence: float
    stock: Stock
    horizon: float
    warmup: float
    replications: int
    seed: int
    availabilities: tuple[float, ...] = field(repr=False)
    failed: tuple[float, ...]
    fill_rate: tuple[float | None, ...]
    backorders: tuple[float, ...]
    outages: int
    outage_frequency: float
    first_outages: tuple[float, ...] = field(repr=False)
    events: int
    note: str
    needed_horizon: float | None = None
    demand_rate: tuple[float, ...] = ()
    downtime_share: tuple[float, ...] = ()
    groups: dict[str, "Simulation"] = field(default_factory=dict, hash=False)

    @property
    def trusted(self) -> bool:
        """Whether the runs were long enough for the interval to keep its promise."""
        return self.needed_horizon is None

    def _repr_html_(self) -> str:
        low, high = (percent(end, 3) for end in self.interval)
        rows = [
            ["Availability", percent(self.availability, 3)],
            [f"{100 * self.confidence:g}% interval", f"{low} to {high}"],
            ["Replications", f"{self.replications:,} of length {self.horizon:,g}"],
            ["Outages seen", f"{self.outages:,}"],
        ]
        return html_table([], rows, self.note)


def summarise(
    each_run: list[Runs], model: Model, stock: Stock, paces: list[Pace], experiment: Experiment
) -> Simulation:
    runs = Runs(*map(np.array, zip(*each_run, strict=True)))
    measured = runs.time_with_down[:, 0].sum(axis=1)[:, None]
    runs.totals[:, 0] /= measured
    failed = (runs.time_with_down / measured[:, None]).mean(axis=0)
    seen = [(pace, failed[g, : pace.system.installed + 1]) for g, pace in enumerate(paces)]
    slots, per_time = slots_of(model), runs.by_slot.sum(axis=0) / experiment.measured
    by_item = np.array([np.bincount([slot.item for slot in slots], row) for row in per_time])
    whole = _estimates(runs, -1, by_item, stock, seen, experiment)
    if not isinstance(model, Plant):
        return whole
    groups = {}
    for g, name in enumerate(model.groups):
        own = [i for i, slot in enumerate(slots) if slot.group == g]
        levels = tuple(stock[slots[i].item] for i in own)
        groups[name] = _estimates(runs, g, per_time[:, own], levels, [seen[g]], experiment)
    return replace(whole, groups=groups)


def _estimates(
    runs: Runs, group: int, by_part: np.ndarray, stock: Stock, seen: Seen, experiment: Experiment
) -> Simulation:
    """Those of one group, or with -1 of the plant. The runs' time down must be a share."""
    down, outages, first_outages = runs.totals[:, :, group].T
    unavailability, count = min(1.0, float(down.mean())), int(outages.sum())
    error = float(down.std(ddof=1) / math.sqrt(len(down)))
    margin = float(stdtrit(len(down) - 1, (1 + experiment.confidence) / 2)) * error
    evidence = Evidence(seen, unavailability, count, margin, experiment)
    least, most = max(0.0, unavailability - margin), min(1.0, unavailability + margin)
    note, needed = evidence.doubt(), None
    if note:
        (least, most), needed = evidence.widened(), evidence.needed_horizon()
        note = f"the interval cannot be trusted, as {note}; use a horizon of at least {needed:,g}"
    demands, filled, waited, blame = by_part.tolist()
    return Simulation(
        availability=1 - unavailability,
        unavailability=unavailability,
        standard_error=error,
        interval=(1 - most, 1 - least),
        stock=stock,
        availabilities=tuple((1 - np.minimum(down, 1)).tolist()),
        failed=tuple(seen[0][1].tolist()) if len(seen) == 1 else (),
        fill_rate=tuple(f / d if d else None for f, d in zip(filled, demands, strict=True)),
        backorders=tuple(waited),
        outages=count,
        outage_frequency=count / experiment.measured,
        first_outages=tuple(first_outages.tolist()),
        note=note,
        needed_horizon=needed,
        demand_rate=tuple(demands),
        downtime_share=tuple(share / sum(blame) if share else 0.0 for share in blame),
        events=int(runs.events.sum()),
        **experiment._asdict(),
    )
