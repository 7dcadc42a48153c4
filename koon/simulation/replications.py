"""Independent runs of the simulator, and the estimates that they give."""

import math
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import stdtrit

from koon.errors import InputError, TooLargeError
from koon.limits import MAX_REPLICATIONS, MAX_SIMULATED_FAILURES
from koon.model import checks
from koon.model.plant import Model, Plant
from koon.model.slots import slots_of
from koon.model.system import Stock, StockLike, stock_levels
from koon.simulation import engine
from koon.simulation.distributions import Shapes
from koon.simulation.engine import Floats, Setup
from koon.simulation.setup import prepare, shapes_by_slot
from koon.simulation.trust import Evidence, Pace, default_warmup, paces_of
from koon.text import html_table, percent
from koon.workers import available_cores, run_all, thread_pool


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
        groups: For a plant, the estimates for each group, by name. They hold ``failed``.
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


def simulate(
    system: Model,
    stock: StockLike = None,
    *,
    horizon: float,
    replications: int = 30,
    seed: int = 0,
    warmup: float | None = None,
    lifetime: Shapes | None = None,
    replacement_time: Shapes = "exponential",
    lead_time: Shapes = "exponential",
    renewal: str = "part",
    confidence: float = 0.95,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Simulation:
    """Simulate the system, as in the paper's section 5.5. The seed alone fixes the result.

    Args:
        system: The system or plant.
        stock: The base stock, as for ``evaluate``.
        horizon: The time measured in each replication.
        replications: How many independent runs; at least 2.
        seed: A whole number, 0 or more.
        warmup: The time run first from the all-new state, and not measured. By default a tenth
            of the horizon, or eight times the longest repair if that is more. Parts that age get
            several lifetimes.
        lifetime: A ``Distribution`` for all parts, or a list with one for each. By default each
            part has its own ``lifetime``; give one or the other.
        replacement_time: The same for replacement times.
        lead_time: The same for lead times. Orders may overtake each other.
        renewal: What a failure renews: the failed "part", the whole "component", or a "stream"
            of failures that all components share. With exponential lifetimes all are alike.
        confidence: The level of the interval.
        workers: How many threads to use; by default one for each core.
        executor: Any ``concurrent.futures.Executor`` to run on instead.
        progress: Show a bar on standard error during long work.
    """
    levels = stock_levels(system, stock)
    horizon = checks.number("horizon", horizon, 1e-30)

    replications = checks.whole_number("replications", replications, 2, MAX_REPLICATIONS)
    seed = checks.whole_number("seed", seed, 0)
    confidence = checks.number("confidence", confidence, 0.5, 0.999999)
    if workers is not None and executor is not None:
        raise InputError(f"workers is {workers!r}; leave it out when you give an executor")
    threads = available_cores() if workers is None else checks.whole_number("workers", workers, 1)
    shapes = shapes_by_slot(system, (lifetime, replacement_time, lead_time))
    paces = paces_of(system, levels, shapes)

    if warmup is None:
        warmup = min(default_warmup(paces, horizon, replications), 1e6 * horizon)
    warmup = checks.number("warmup", warmup, 0, 1e6 * horizon)
    failures = system.most_failures * (warmup + horizon) * replications
    if failures > MAX_SIMULATED_FAILURES:
        raise TooLargeError(
            f"the simulation would run up to {failures:.2g} failures, past the limit of "
            f"{MAX_SIMULATED_FAILURES:,}; shorten the horizon or use fewer replications"
        )
    setup = prepare(system, levels, warmup, warmup + horizon, shapes, renewal)

    stop = np.zeros(1, dtype=np.int64)
    most_events = 10 * math.ceil(3 * failures / replications) + 10_000_000
    jobs = [(setup, most_events, seed, number, stop) for number in range(replications)]
    with nullcontext(executor) if executor is not None else thread_pool(threads) as pool:
        try:
            runs = run_all(_replicate, jobs, pool, progress, "replications")
        finally:
            stop[0] = 1  # after Ctrl-C, ends the runs that threads have already begun

    times, by_slot, totals, events = map(np.array, zip(*runs, strict=True))
    common = {"confidence": confidence, "horizon": horizon, "warmup": warmup, "seed": seed}
    common |= {"replications": replications, "events": int(events.sum())}
    measured = times[:, 0].sum(axis=1)
    failed = [
        (times[:, g, : group.installed + 1] / measured[:, None]).mean(axis=0)
        for g, group in enumerate(system.members)
    ]
    slots, per_time = slots_of(system), by_slot.sum(axis=0) / (horizon * replications)
    by_group = [per_time[:, [slot.group == g for slot in slots]] for g in range(len(failed))]
    by_item = np.array([np.bincount([slot.item for slot in slots], row) for row in per_time])
    totals[:, 0] /= measured[:, None]

    result = _estimates(totals[:, :, -1], by_item, levels, paces, failed, common)
    if isinstance(system, Plant):
        groups = {}
        for g, name in enumerate(system.groups):
            own = tuple(levels[slot.item] for slot in slots if slot.group == g)
            groups[name] = _estimates(
                totals[:, :, g], by_group[g], own, [paces[g]], [failed[g]], common
            )
        result = replace(result, groups=groups, failed=())
    return result


def _estimates(
    totals: Floats,
    by_part: np.ndarray,
    stock: Stock,
    paces: list[Pace],
    failed: list[Floats],
    common: dict[str, Any],
) -> Simulation:
    """``totals`` holds each run's share of time down, its outages and its first outage."""
    down, outages, first_outages = totals.T
    unavailability, seen = min(1.0, float(down.mean())), int(outages.sum())
    error = float(down.std(ddof=1) / math.sqrt(len(down)))
    margin = float(stdtrit(len(down) - 1, (1 + common["confidence"]) / 2)) * error
    design = (common[name] for name in ("horizon", "warmup", "replications", "confidence"))
    evidence = Evidence(paces, failed, unavailability, seen, margin, *design)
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
        failed=tuple(failed[0].tolist()),
        fill_rate=tuple(f / d if d else None for f, d in zip(filled, demands, strict=True)),
        backorders=tuple(waited),
        outages=seen,
        outage_frequency=seen / evidence.measured,
        first_outages=tuple(first_outages.tolist()),
        note=note,
        needed_horizon=needed,
        demand_rate=tuple(demands),
        downtime_share=tuple(share / sum(blame) if share else 0.0 for share in blame),
        **common,
    )


def _replicate(
    job: tuple[Setup, int, int, int, np.ndarray],
) -> tuple[Floats, Floats, Floats, int]:
    setup, most_events, seed, number, stop = job
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number,)))
    outcome = engine.run(rng, setup, most_events, np.empty((0, 4)), stop)
    if outcome[-1] == most_events:
        raise TooLargeError(
            f"a replication passed {most_events:,} events, far more than the failure rates "
            "imply; very variable lifetimes do that, so lower their scv"
        )
    return outcome
