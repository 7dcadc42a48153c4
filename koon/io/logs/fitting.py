"""From a log of work orders to the lines of a parts table."""

import statistics
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from koon.errors import InputError, option
from koon.estimation.lifetimes import fit_lifetime
from koon.estimation.rates import RateEstimate, estimate_rate
from koon.io.logs.reading import YEAR, Failure, Log
from koon.io.parts.schema import cells_of
from koon.io.parts.table import PartsTable
from koon.io.parts.writing import line_of
from koon.io.tables.layout import row_list
from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR
from koon.model.distribution import Distribution
from koon.model.system import Part

Ages = dict[int | str, Any]  # running time: at a row, by its number; at the end, by the machine
FEWEST_LIVES = 10
SURE_OF_SHAPE = 0.99  # a table has many parts, so at 95% some would get a shape by chance
FEWEST_TIMES = 3  # to replace a time that the table has already


class Fitted(NamedTuple):
    part: Part
    failures: int
    rate: RateEstimate
    unknown: tuple[str, ...]  # the fields that neither the log nor the table gives


def fit_log(
    log: Log, running: float, table: PartsTable | None, trust: float | None, group: str | None
) -> tuple[list[Fitted], list[dict[str, Any]], list[str]]:
    """The estimates, the lines of the new table, and notes. ``running`` is in machine-years."""
    table = table or PartsTable((), (), priced=False)
    groups, notes = table.groups or ("",) * len(table), []
    group, rows = _one_group(groups, group), list(zip(table, table.stock, groups, strict=True))
    own = {part.name: part for part, _, name in rows if name == group}
    by_part = _failures_by_part(log, own)
    added = [name for name in by_part if name not in own]
    if added and table:
        notes.append(f"added {', '.join(map(repr, added[:8]))}, which the table does not have")

    ages, fitted, lines = _running_ages(log, running, notes), {}, []
    for name, failures in by_part.items():
        known = own.get(name)
        part, count = known or Part(name, 0, 0, 0), sum(not row.planned for row in failures)
        cv = part.rate_cv or trust
        prior = (part.failure_rate, cv) if cv and part.failure_rate else (None, None)
        rate = estimate_rate(count, running * part.quantity, *prior)
        changes = _times(failures, log, known, notes)
        changes |= {"failure_rate": _rounded(rate.mean), "rate_cv": _rounded(rate.cv)}
        if ages and part.quantity == 1:
            changes["lifetime"] = _lifetime(part, failures, ages, notes)
        unknown = () if known else tuple({"lead_time", "replacement_time", "price"} - set(changes))
        fitted[name] = Fitted(replace(part, **changes), count, rate, unknown)

    for part, level, name in rows + [(fitted[new].part, 0, group) for new in added]:
        line = line_of(fitted[part.name].part if name == group else part, level, name)
        if found := fitted.get(part.name):  # a lead time is the shelf's, so other groups get it too
            line |= {key: cells_of(found.part)[key] for key in ("lead_time", "lead_time_cv")}
            line |= dict.fromkeys(found.unknown, "")
        if not table.priced:
            del line["price"]
        lines.append(line)
    notes += [*_on_earlier_evidence(own.values(), trust), *_doubts(log, fitted.values(), running)]
    return list(fitted.values()), lines, notes


def _one_group(groups: Sequence[str], group: str | None) -> str:
    if group is not None and group not in groups:
        there = sorted(set(groups) - {""}) or "none"
        raise InputError(option("group") + f" is {group!r}; the table has {there}")
    if group is None and len(set(groups)) > 1:
        advice = "fit one log for each, with " + option("group")
        raise InputError("the table has several groups; " + advice)
    return group or (groups[0] if groups else "")


def _failures_by_part(log: Log, parts: dict[str, Part]) -> dict[str, list[Failure]]:
    """By a part's name in the table, or by that in the log if it is not there."""
    names = {
        key.casefold(): name
        for field in ("description", "label", "number", "name")
        for name, part in parts.items()
        if (key := getattr(part, field))
    }
    by_part: dict[str, list[Failure]] = {name: [] for name in parts}
    for failure in log.failures:
        by_part.setdefault(names.get(failure.part.casefold(), failure.part), []).append(failure)
    return by_part


def _on_earlier_evidence(parts: Collection[Part], trust: float | None) -> Iterator[str]:
    with_cv = [bool(part.rate_cv) for part in parts]
    if any(with_cv) or any(part.lead_time_cv for part in parts):
        counted = "the table's figures with a cv counted as earlier evidence"
        yield f"{counted}, so do not fit the same log twice"
    if trust and all(with_cv):
        yield option("trust") + " had no effect, as every row has a rate cv of its own"
    if trust is None and not all(with_cv):
        which = "rates with no cv" if any(with_cv) else "rates"
        advice = option("trust") + " would keep them as earlier evidence"
        yield f"the table's {which} were replaced; " + advice


def _doubts(log: Log, fitted: Collection[Fitted], running: float) -> Iterator[str]:
    machines, seen = running / log.years, len({failure.machine for failure in log.failures})
    if len(log.failures) > 5 * seen and not 0.05 * seen < machines <= 1.5 * seen:
        yield f"{machines:.3g} machines ran on average, and the log names {seen}; check that"
    unknown = {field.replace("_", " ") for found in fitted for field in found.unknown}
    if blank := " and ".join(sorted(unknown - {"price"})):
        yield f"nothing gives the {blank} of some parts; fill in the empty cells"


def _running_ages(log: Log, running: float, notes: list[str]) -> Ages:
    """Empty if the log does not show them."""
    if log.failures and all(failure.meter is not None for failure in log.failures):
        latest: dict[str, float] = defaultdict(float)
        for failure in sorted(log.failures, key=lambda f: (f.date, f.meter)):
            if (failure.meter or 0) < latest[failure.machine]:
                cause = f"the hour meter runs backwards in row {failure.row}"
                notes.append(f"fitted no shapes, as {cause}")
                return {}
            latest[failure.machine] = failure.meter or 0
        earliest = {f.machine: f.meter or 0 for f in reversed(log.failures)}
        if (metered := sum(latest.values()) - sum(earliest.values())) > 1.1 * running:
            notes.append(
                f"the hour meters alone show {metered * HOURS_PER_YEAR:,.0f} hours, which is more "
                "than you gave; give those of all machines together"
            )
        return {f.row: f.meter for f in log.failures} | latest
    spans = {failure.machine: log.years for failure in log.failures}
    if running >= 0.95 * len(spans) * log.years:
        return {f.row: (f.date - log.start) / YEAR for f in log.failures} | spans
    notes.append(
        "fitted no shapes: a standby does not age while it is cold, so dates do not give a part's "
        "age; an hour meter in every row would"
    )
    return {}


def _times(rows: list[Failure], log: Log, known: Part | None, notes: list[str]) -> dict[str, Any]:
    """Those times of a part that the log has enough records of."""
    enough, changes = FEWEST_TIMES if known else 1, {}
    earlier = known if known and known.lead_time_cv else None
    if found := _lead_time(rows, log, 1 if earlier else enough, notes):
        mean, cv = _to_tenth_of_day(found[0]), _rounded(found[1])
        if earlier and cv:  # a mean with a cv is worth 1/cv² deliveries, such as another group's
            weights = earlier.lead_time_cv**-2, cv**-2
            mean = _to_tenth_of_day(statistics.fmean((earlier.lead_time, mean), weights))
            cv = _rounded(sum(weights) ** -0.5)
        changes = {"lead_time": mean, "lead_time_cv": cv}
    times = [r.replacement_time for r in rows if r.replacement_time is not None and not r.planned]
    if len(times) >= enough:
        hours = _rounded(statistics.fmean(times) * HOURS_PER_YEAR)
        changes["replacement_time"] = hours / HOURS_PER_YEAR
    return changes


def _lead_time(rows: list[Failure], log: Log, enough: int, notes: list[str]) -> tuple[float, ...]:
    """The mean lead time and its cv, if there were enough deliveries."""
    taken = [(r.delivered - r.ordered) / YEAR for r in rows if r.ordered and r.delivered]
    if len(taken := [time for time in taken if time >= 0]) < enough:
        return ()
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
    return mean, scatter**0.5 / len(taken)


def _lifetime(part: Part, rows: list[Failure], ages: Ages, notes: list[str]) -> Distribution | None:
    """A life runs from one replacement to the next. The first copy's age is unknown."""
    by_machine: dict[str, list[tuple[float, bool]]] = defaultdict(list)
    for row in rows:
        by_machine[row.machine].append((ages[row.row], not row.planned))
    lives = [
        (end - start, failed)
        for machine, events in by_machine.items()
        for (start, _), (end, failed) in pairwise([*events, (ages[machine], False)])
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


def _to_tenth_of_day(years: float) -> float:
    return round(years * DAYS_PER_YEAR, 1) / DAYS_PER_YEAR
