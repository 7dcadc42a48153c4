"""From a log of work orders to the lines of a parts table."""

import datetime as dt
import statistics
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from koon.errors import InputError
from koon.estimation.lifetimes import fit_lifetime
from koon.estimation.rates import RateEstimate, estimate_rate
from koon.io.layout import row_list
from koon.io.table import PartsTable
from koon.io.work_orders import Failure, Log
from koon.io.writing import line_of
from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR
from koon.model.distribution import Distribution
from koon.model.system import Part

YEAR = dt.timedelta(days=DAYS_PER_YEAR)
FEWEST_LIVES = 10
SURE_OF_SHAPE = 0.99  # a table has many parts, so at 95% some would get a shape by chance
FEWEST_TIMES = 3  # to replace a time that the table has already


@dataclass(frozen=True)
class Fitted:
    part: Part
    failures: int
    rate: RateEstimate
    unknown: tuple[str, ...]  # the fields that neither the log nor the table gives


def fit_log(
    log: Log, running: float, table: PartsTable | None, trust: float | None, group: str | None
) -> tuple[list[Fitted], list[dict[str, Any]], list[str]]:
    """The estimates, the lines of the new table, and notes. ``running`` is in machine-years."""
    old, notes = list(table or ()), []
    groups = list(table.groups) if table and table.groups else [""] * len(old)
    if group is not None and group not in groups:
        raise InputError(
            f"--group is {group!r}; the table has {sorted(set(groups) - {''}) or 'none'}"
        )
    if group is None and len(set(groups)) > 1:
        raise InputError("the table has several groups; fit one log for each, with --group")
    group = group or (groups[0] if groups else "")
    own = [i for i in range(len(old)) if groups[i] == group]
    before = [old[i] for i in own]
    keys = {
        key.casefold(): i
        for field in ("description", "label", "number", "name")
        for i in own
        if (key := getattr(old[i], field))
    }
    by_part: dict[int | str, list[Failure]] = {i: [] for i in own}
    for failure in log.failures:
        by_part.setdefault(keys.get(failure.part.casefold(), failure.part), []).append(failure)
    if added := [key for key in by_part if isinstance(key, str) and table]:
        notes.append(f"added {', '.join(map(repr, added[:8]))}, which the table does not have")

    machines = {failure.machine for failure in log.failures}
    ages = _running_ages(log, running, len(machines), notes)
    stock, fitted = list(table.stock) if table else [], []
    for key, failures in by_part.items():
        known = old[key] if isinstance(key, int) else None
        found = _fit_rate(known or Part(str(key), 0, 0, 0), failures, running, trust)
        enough = FEWEST_TIMES if known else 1
        earlier = known if known and known.lead_time_cv else None
        changes = _pooled(_lead_time(failures, log, 1 if earlier else enough, notes), earlier)
        changes |= _replacement_time(failures, enough)
        if ages and found.part.quantity == 1:
            changes["lifetime"] = _lifetime(found.part, failures, ages, notes)
        unknown = () if known else tuple({"lead_time", "replacement_time", "price"} - set(changes))
        fitted.append(found := replace(found, part=replace(found.part, **changes), unknown=unknown))
        if isinstance(key, int):
            old[key] = found.part
        else:
            old, groups, stock = [*old, found.part], [*groups, group], [*stock, 0]
    new = {found.part.name: found for found in fitted}
    lines = []
    for part, name, level in zip(old, groups, stock, strict=True):
        # A lead time belongs to the shelf, so the other groups get it too.
        if part.name in new:
            shelf = new[part.name].part
            part = replace(part, lead_time=shelf.lead_time, lead_time_cv=shelf.lead_time_cv)
        blank = dict.fromkeys(new[part.name].unknown if part.name in new else (), "")
        lines.append(line_of(part, level) | {"group": name} | blank)
    if not (table and table.priced):
        lines = [{key: value for key, value in line.items() if key != "price"} for line in lines]
    return fitted, lines, notes + _on_earlier_evidence(before, trust)


def _on_earlier_evidence(parts: list[Part], trust: float | None) -> list[str]:
    notes, with_cv = [], [bool(part.rate_cv) for part in parts]
    if any(with_cv) or any(part.lead_time_cv for part in parts):
        notes.append(
            "the table's figures with a cv counted as earlier evidence, so do not fit the same "
            "log twice"
        )
    if trust and all(with_cv):
        notes.append("--trust had no effect, as every row has a rate cv of its own")
    if trust is None and not all(with_cv):
        which = "rates with no cv" if any(with_cv) else "rates"
        notes.append(
            f"the table's {which} were replaced; --trust would keep them as earlier evidence"
        )
    return notes


def _running_ages(
    log: Log, running: float, machines: int, notes: list[str]
) -> dict[str, Any] | None:
    """Each machine's running time at each row, and under "last" at its latest; None if unknown."""
    span = (log.end - log.start) / YEAR
    if log.failures and all(failure.meter is not None for failure in log.failures):
        latest: dict[str, float] = defaultdict(float)
        for failure in sorted(log.failures, key=lambda f: (f.date, f.meter)):
            if (failure.meter or 0) < latest[failure.machine]:
                notes.append(
                    f"fitted no shapes, as the hour meter runs backwards in row {failure.row}"
                )
                return None
            latest[failure.machine] = failure.meter or 0
        earliest = {f.machine: f.meter or 0 for f in reversed(log.failures)}
        if (metered := sum(latest.values()) - sum(earliest.values())) > 1.1 * running:
            notes.append(
                f"the hour meters alone show {metered * HOURS_PER_YEAR:,.0f} hours, which is more "
                "than you gave; give those of all machines together"
            )
        return {"rows": {f.row: f.meter for f in log.failures}, "last": latest}
    if running >= 0.95 * machines * span:
        rows = {f.row: (f.date - log.start) / YEAR for f in log.failures}
        return {"rows": rows, "last": defaultdict(lambda: span)}
    notes.append(
        "fitted no shapes: a standby does not age while it is cold, so dates do not give a part's "
        "age; an hour meter in every row would"
    )
    return None


def _fit_rate(part: Part, rows: list[Failure], running: float, trust: float | None) -> Fitted:
    failures, cv = sum(not row.planned for row in rows), part.rate_cv or trust
    prior = (part.failure_rate, cv) if cv and part.failure_rate else (None, None)
    rate = estimate_rate(failures, running * part.quantity, *prior)
    part = replace(part, failure_rate=_rounded(rate.mean), rate_cv=_rounded(rate.cv))
    return Fitted(part, failures, rate, ())


def _replacement_time(rows: list[Failure], enough: int) -> dict[str, Any]:
    times = [r.replacement_time for r in rows if r.replacement_time is not None and not r.planned]
    if len(times) < enough:
        return {}
    return {"replacement_time": _rounded(statistics.fmean(times) * HOURS_PER_YEAR) / HOURS_PER_YEAR}


def _lead_time(rows: list[Failure], log: Log, enough: int, notes: list[str]) -> dict[str, Any]:
    """The mean lead time and how unsure it is, if there were enough deliveries."""
    taken = [(r.delivered - r.ordered) / YEAR for r in rows if r.ordered and r.delivered]
    if len(taken := [time for time in taken if time >= 0]) < enough:
        return {}
    # Orders that are still open are the slow ones, so their time so far counts too.
    waits = {r.row: (log.end - r.ordered) / YEAR for r in rows if r.ordered and not r.delivered}
    if stale := [row for row, time in waits.items() if time > 2 * max(taken)]:
        notes.append(
            f"took no lead time from {row_list(stale)}, open for far longer than any delivery "
            "took; if that is no slip, the lead time is too short"
        )
    waited = sum(max(time, 0) for row, time in waits.items() if row not in stale)
    mean = (sum(taken) + waited) / len(taken)

    # A few deliveries may agree by luck, so the scatter starts from that of an exponential time.
    scatter = 1 + sum((time / mean - 1) ** 2 for time in taken) if mean else 0
    return _lead_time_fields(mean, scatter**0.5 / len(taken))


def _pooled(found: dict[str, Any], earlier: Part | None) -> dict[str, Any]:
    """A mean lead time with a cv is worth 1/cv² deliveries, such as another group's."""
    if not (found and earlier and found["lead_time_cv"]):
        return found
    weights = earlier.lead_time_cv**-2, found["lead_time_cv"] ** -2
    mean = statistics.fmean((earlier.lead_time, found["lead_time"]), weights)
    return _lead_time_fields(mean, sum(weights) ** -0.5)


def _lead_time_fields(mean: float, cv: float) -> dict[str, Any]:
    return {
        "lead_time": round(mean * DAYS_PER_YEAR, 1) / DAYS_PER_YEAR,
        "lead_time_cv": _rounded(cv),
    }


def _lifetime(
    part: Part, rows: list[Failure], ages: dict[str, Any], notes: list[str]
) -> Distribution | None:
    """A life runs from one replacement to the next. The first copy's age is unknown."""
    by_machine: dict[str, list[tuple[float, bool]]] = defaultdict(list)
    for row in rows:
        by_machine[row.machine].append((ages["rows"][row.row], not row.planned))
    lives = [
        (end - start, failed)
        for machine, events in by_machine.items()
        for (start, _), (end, failed) in pairwise([*events, (ages["last"][machine], False)])
        if end > start
    ]
    if sum(failed for _, failed in lives) >= FEWEST_LIVES:
        with suppress(InputError):
            fit = fit_lifetime([age for age, _ in lives], [failed for _, failed in lives])
            low, high = fit.interval("shape", SURE_OF_SHAPE)
            if not low <= 1 <= high:
                return Distribution.weibull(_rounded(fit.shape))
            if part.lifetime and not low <= part.lifetime.weibull_shape <= high:
                notes.append(f"dropped the shape of {part.label!r}, which the log rules out")
                return None
    return part.lifetime


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")
