"""One simulated run as intervals and steps, to be drawn."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from koon.errors import TooLargeError
from koon.limits import SMALLEST
from koon.model import checks
from koon.model.simplify import simplified
from koon.model.system import Stock, StockLike, System, papers_model, stock_levels
from koon.simulation import engine
from koon.simulation.setup import prepare, shapes_by_slot

MAX_EVENTS = 100_000

Span = tuple[float, float]


class Spell(NamedTuple):
    component: int
    activity: str  # "waiting" or "fitting"
    part: str
    start: float
    end: float


@dataclass(frozen=True)
class History:
    """One run. ``spells`` says which component was down when, and why. ``outages`` lists the
    system's (start, end) pairs, and ``empty`` those of each part's empty shelf."""

    installed: int
    horizon: float
    spells: list[Spell]
    empty: dict[str, list[Span]]
    outages: list[Span]

    @property
    def availability(self) -> float:
        return 1 - sum(end - start for start, end in self.outages) / self.horizon


def simulate_history(system: System, stock: StockLike, horizon: float, seed: int) -> History:
    """Run the system from new, with exponential times, and keep every event."""
    levels = stock_levels(system, stock)
    system = papers_model(simplified(system), "a history", "koon.simulate")
    horizon = checks.number("horizon", horizon, SMALLEST)
    if 6 * system.loads[0] * system.failure_rate * horizon > MAX_EVENTS:
        raise TooLargeError(
            f"horizon is {horizon!r}; a history holds {MAX_EVENTS:,} events at most"
        )
    log = np.empty((MAX_EVENTS, 4))
    rng = np.random.default_rng(checks.whole_number("seed", seed, 0))
    setup = prepare(system, levels, 0.0, horizon, shapes_by_slot(system))
    events = engine.run(rng, setup, MAX_EVENTS, log, np.zeros(1, np.intp)).events
    return _retold(log[:events].tolist(), system, levels, horizon)


def _retold(log: list[list[float]], system: System, levels: Stock, horizon: float) -> History:
    names, on_shelf, spells = [part.name for part in system.parts], list(levels), []
    # The times at which outages, and empty shelves, begin and end by turns.
    edges: list[float] = []
    shelf_edges: list[list[float]] = [[] if level else [0.0] for level in levels]
    current: dict[int, tuple[str, str, float]] = {}  # the components that are down

    def end_spell(component: int, time: float) -> None:
        spells.append(Spell(component, *current.pop(component), time))

    def spans(times: list[float]) -> list[Span]:
        pairs = zip(times[::2], [*times[1::2], horizon], strict=False)
        return [(start, end) for start, end in pairs if end > start]

    for time, *numbers in log:
        event, component, part = map(int, numbers)
        if event == engine.FAILURE:
            current[component] = ("fitting" if on_shelf[part] else "waiting", names[part], time)
            on_shelf[part] = max(on_shelf[part] - 1, 0)
        elif event == engine.RETURN:
            end_spell(component, time)
        elif component < 0:
            on_shelf[part] += 1
        else:
            end_spell(component, time)
            current[component] = ("fitting", names[part], time)
        if (on_shelf[part] == 0) != len(shelf_edges[part]) % 2:
            shelf_edges[part].append(time)
        if (len(current) > system.standbys) != len(edges) % 2:
            edges.append(time)
    for component in list(current):
        end_spell(component, horizon)
    empty = dict(zip(names, map(spans, shelf_edges), strict=True))
    return History(system.installed, horizon, spells, empty, spans(edges))
