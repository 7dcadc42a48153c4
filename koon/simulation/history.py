"""One simulated run as intervals and steps, to be drawn."""

from dataclasses import dataclass

import numpy as np

from koon.errors import TooLargeError
from koon.model import checks
from koon.model.system import StockLike, System, stock_levels
from koon.simulation import engine
from koon.simulation.replications import prepare

MAX_EVENTS = 100_000


@dataclass(frozen=True)
class History:
    """``spells`` holds (component, "waiting" or "fitting", start, end), and ``shelf`` holds
    (time, spares on all shelves from then on)."""

    installed: int
    horizon: float
    spells: list[tuple[int, str, float, float]]
    shelf: list[tuple[float, float]]
    outages: list[tuple[float, float]]

    @property
    def availability(self) -> float:
        return 1 - sum(end - start for start, end in self.outages) / self.horizon


def simulate_history(system: System, stock: StockLike, horizon: float, seed: int) -> History:
    """Run the system from new, with exponential times, and keep every event."""
    levels = stock_levels(system, stock)
    horizon = checks.number("horizon", horizon, 1e-30)
    if 6 * system.loads[0] * system.failure_rate * horizon > MAX_EVENTS:
        raise TooLargeError(
            f"horizon is {horizon!r}; a history holds {MAX_EVENTS:,} events at most"
        )
    log = np.empty((MAX_EVENTS, 4))
    rng = np.random.default_rng(checks.whole_number("seed", seed, 0))
    events = engine.run(
        rng, *prepare(system, levels, 0.0, horizon), MAX_EVENTS, log, np.zeros(1, np.int64)
    )[-1]

    on_shelf = list(levels)
    spells, shelf = [], [(0.0, sum(levels))]
    edges: list[float] = []  # where outages begin and end, by turns
    current: dict[int, tuple[str, float]] = {}  # the components that are down

    def end_spell(component: int, time: float) -> None:
        activity, start = current.pop(component)
        spells.append((component, activity, start, time))

    for time, *numbers in log[:events].tolist():
        event, component, part = map(int, numbers)
        if event == engine.FAILURE:
            current[component] = ("fitting" if on_shelf[part] else "waiting", time)
            on_shelf[part] = max(on_shelf[part] - 1, 0)
        elif event == engine.RETURN:
            end_spell(component, time)
        elif component < 0:
            on_shelf[part] += 1
        else:
            end_spell(component, time)
            current[component] = ("fitting", time)
        if sum(on_shelf) != shelf[-1][1]:
            shelf.append((time, sum(on_shelf)))
        if (len(current) > system.standbys) != len(edges) % 2:
            edges.append(time)
    for component in list(current):
        end_spell(component, horizon)
    outages = zip(edges[::2], [*edges[1::2], horizon], strict=False)
    return History(system.installed, horizon, spells, shelf, [(a, b) for a, b in outages if b > a])
