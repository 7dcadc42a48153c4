"""The simulator beside a SimPy model of the same plant, each on one core."""

import random
from collections.abc import Iterator
from itertools import accumulate

import simpy

import koon
from benchmarks.measuring import markdown_table, timed


def with_simpy(system: koon.System, stock: int, horizon: float) -> tuple[float, int]:
    """(availability, events) for cold standby and exponential times.

    It is kept lean, to be fair to SimPy: one timeout stands for all of a component's part clocks.
    """
    env, rng = simpy.Environment(), random.Random(1)
    places = simpy.Resource(env, system.required)
    shelves = [simpy.Container(env, init=stock) for _ in system.parts]
    kinds, rate = list(zip(system.parts, shelves, strict=True)), system.failure_rate
    cumulative = list(accumulate(part.failure_rate for part in system.parts))
    down, since, downtime, events = 0, 0.0, 0.0, 0

    def count(change: int) -> None:
        nonlocal down, since, downtime, events
        if down > system.standbys:
            downtime += env.now - since
        down, since, events = down + change, env.now, events + 1

    def deliver(delivery: simpy.Event) -> None:
        count(0)
        delivery.value.put(1)

    def component() -> Iterator[simpy.Event]:
        while True:
            with places.request() as turn:
                yield turn
                yield env.timeout(rng.expovariate(rate))
            count(1)
            ((part, shelf),) = rng.choices(kinds, cum_weights=cumulative)
            env.timeout(rng.expovariate(1 / part.lead_time), shelf).callbacks.append(deliver)
            yield shelf.get(1)
            yield env.timeout(rng.expovariate(1 / part.replacement_time))
            count(-1)

    for _ in range(system.installed):
        env.process(component())
    env.run(horizon)
    return 1 - downtime / horizon, events


def run() -> str:
    plant = koon.case_study()
    koon.simulate(plant, horizon=1)
    rows = []
    for name, system, stock in [
        ("no stock", plant, 0),
        ("one spare, rates × 2.5", plant.scaled(2.5), 1),
    ]:
        (theirs, events), slow = timed(lambda s=system, n=stock: with_simpy(s, n, 5_000), 3)
        ours, fast = timed(
            lambda s=system, n=stock: koon.simulate(s, n, horizon=5_000, workers=1), 3
        )
        if abs(theirs - ours.availability) > 5 * ours.standard_error * ours.replications**0.5:
            raise SystemExit(f"{name}: SimPy gives {theirs} and koon {ours.availability}")
        speeds = events / slow / 1e6, ours.events / fast / 1e6
        rows.append(
            [name, f"{speeds[0]:.2f}", f"{speeds[1]:.1f}", f"**{speeds[1] / speeds[0]:.0f}**"]
        )
    header = ["Case study", "SimPy (million events/s)", "koon (million events/s)", "Ratio"]
    return markdown_table(header, rows)
