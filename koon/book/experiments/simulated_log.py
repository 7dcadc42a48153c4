"""A log of work orders from one simulated run, to try estimation on known rates."""

import csv
import datetime as dt
import io
from collections import defaultdict, deque
from typing import NamedTuple

import numpy as np

from koon.errors import InputError, TooLargeError
from koon.io.spreadsheets.cells import guarded
from koon.model import checks
from koon.model.calendar import HOURS_PER_YEAR
from koon.model.system import StockLike, System, stock_levels
from koon.simulation import engine
from koon.simulation.setup import prepare, shapes_by_slot

START = dt.datetime(2015, 1, 1)
SETTLING = 20  # years before the records begin
MOST_EVENTS = 1_000_000


class SimulatedLog(NamedTuple):
    """The ``text`` of a CSV file, and what ``koon fit`` must be told about it."""

    text: str
    running_hours: int
    first_day: str
    last_day: str


def simulated_log(system: System, stock: StockLike, years: int, seed: int) -> SimulatedLog:
    """Work orders with dates and hour meters, for a system whose time is in years.

    A warm standby's meter runs as slowly as it ages. Deliveries are matched to orders in turn.
    """
    levels, years = stock_levels(system, stock), checks.whole_number("years", years, 1, 150)
    if set(system.features) - {"crews", "wear"}:
        raise InputError("a log is simulated for one group with no shocks or failed starts")
    last = START.replace(year=START.year + years)
    end = SETTLING + (last - START) / dt.timedelta(hours=HOURS_PER_YEAR)
    setup = prepare(system, levels, 0, end, shapes_by_slot(system))
    events = np.empty((MOST_EVENTS, 4))
    rng = np.random.default_rng(checks.whole_number("seed", seed, 0))
    count = engine.run(rng, setup, MOST_EVENTS, events, np.zeros(1, np.int64))[-1]
    if count == MOST_EVENTS:
        raise TooLargeError(f"the log would pass {MOST_EVENTS:,} events; shorten it")

    def day(time: float) -> str:
        return f"{START + dt.timedelta(hours=(time - SETTLING) * HOURS_PER_YEAR):%Y-%m-%d}"

    line, meters = list(range(system.installed)), np.zeros(system.installed)
    running = before = 0.0
    rows, open_orders = [], defaultdict[int, deque[list[object]]](deque)
    for time, *numbers in [*events[:count].tolist(), [end, -1, 0, 0]]:
        event, machine, part = map(int, numbers)
        speeds = setup.places["speed"][: len(line)] * HOURS_PER_YEAR
        meters[line] += speeds * (time - before)
        running += speeds.sum() * max(time - max(before, SETTLING), 0)
        before = time
        if event == engine.FAILURE:
            line.remove(machine)
            name = guarded(system.parts[part].name)
            row = [day(time), f"M{machine + 1}", name, round(meters[machine]), day(time), ""]
            open_orders[part].append(row)
            if time >= SETTLING:
                rows.append(row)
        elif event == engine.RETURN:
            line.append(machine)
        elif event == engine.DELIVERY:
            open_orders[part].popleft()[-1] = day(time)
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(["Simulated work orders of an invented plant"])
    writer.writerow(["date", "machine", "part", "hour meter", "order date", "delivery date"])
    writer.writerows(rows)
    days = (f"{moment:%Y-%m-%d}" for moment in (START, last - dt.timedelta(days=1)))
    return SimulatedLog(text.getvalue(), round(running), *days)
