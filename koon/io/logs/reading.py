"""Reading a log of work orders: one row for each part that failed."""

import datetime as dt
import re
from collections.abc import Callable, Collection
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from koon.errors import InputError, option
from koon.io.logs.dates import DateReader
from koon.io.notation import units
from koon.io.notation.numbers import read_cell
from koon.io.parts.extra_rows import FOOTNOTE, ONLY_TOTAL
from koon.io.parts.schema import PARTS
from koon.io.spreadsheets.cells import AmbiguousCell, BadCell, Cell
from koon.io.tables.headers import IGNORE, Column, Kind, Vocabulary
from koon.io.tables.layout import Layout, find_table, row_list
from koon.io.tables.values import ValueReader, read_name, unit_problem
from koon.model.calendar import DAYS_PER_YEAR

YEAR = dt.timedelta(days=DAYS_PER_YEAR)
DATES = ("date", "ordered", "delivered")
TIME = PARTS.kinds["replacement_time"]
LOG = Vocabulary(
    [
        *(Kind(name, name) for name in ("date", "machine", "part")),
        Kind("ordered", "order date"),
        Kind("delivered", "delivery date"),
        Kind("meter", "hour meter"),
        TIME,
        Kind("work", "work type"),
        Kind("status", "status"),
    ],
    [PARTS.kinds["quantity"]._replace(header="")],
    {
        "date": (
            "date, failure date, date of failure, failed on, failed, breakdown date, "
            "malfunction start",
            "reported, reported date, date reported, report date, work order date, wo date, datum",
            "date completed, completed, completion date, actual start, actual finish, basic start "
            "date, start date, posting date",
        ),
        "machine": (
            "machine, asset, equipment, pump, tag, vehicle, machine id, asset id, asset no, asset "
            "number, assetnum, equipment id, equipment no, machine no, tag no, equipment tag",
            "unit, functional location, location",
        ),
        "part": (
            "part, part name, failed part, part replaced, spare part, spare, name",
            "part number, part no, material, item, itemnum, item no, component, sku",
            "part description, material description, item description, description",
        ),
        "ordered": ("order date, ordered, ordered on, date ordered, po date, purchase order date",),
        "delivered": (
            "delivery date, delivered, delivered on, date delivered, received, received on, date "
            "received, receipt date, goods receipt date, gr date",
        ),
        "meter": ("hour meter, meter, meter reading, running hours, operating hours, run hours",),
        "replacement_time": PARTS.spellings["replacement_time"],
        "quantity": ("qty, quantity, qty used, quantity used, quantity withdrawn",),
        "status": ("status, system status, order status, wo status, state",),
        "group": PARTS.spellings["group"][:1],
        "work": ("type, work type, worktype, order type, wo type, maintenance type",),
    },
    required=("date", "machine", "part"),
    lenient=("status",),
)
NO_VALUE = re.compile(r"[-–?]*|n/?a|none|nil|null|0+([-./]0+){2}|1900-01-01( .*)?")
CANCELLED = re.compile(r"\b(can|canc\w*|reject\w*|void\w*|deleted|dlfl|duplicate|storn\w*)\b")
REPAIR = re.compile(r"\b(break\w*|corr\w*|fail\w*|emerg\w*|unplanned|unscheduled|[ce]m|bd)\b")
# SAP's PM01 and the like are not among these, as each plant gives them its own meanings.
PLANNED = re.compile(r"\b(p?pm\b|prev|planned|sched|inspect|routine|overhaul|project|wartung)")
MOST_NAMED = 20  # problems of one column


class Failure(NamedTuple):
    row: int
    date: dt.datetime
    machine: str
    part: str
    ordered: dt.datetime | None
    delivered: dt.datetime | None
    meter: float | None  # in years
    replacement_time: float | None
    planned: bool


class Log(NamedTuple):
    failures: list[Failure]  # in order of date, with planned replacements among them
    start: dt.datetime
    end: dt.datetime
    notes: list[str]

    @property
    def years(self) -> float:
        return (self.end - self.start) / YEAR

    @property
    def window(self) -> str:
        return f"{self.start:%Y-%m-%d} to {self.end - dt.timedelta(days=1):%Y-%m-%d}"


def read_log(
    path: Path,
    start: str | None = None,
    end: str | None = None,
    dates: str | None = None,
    *,
    planned: Collection[str] = (),
    group: str | None = None,
    decimal: str | None = None,
    **options: Any,
) -> Log:
    """The records cover the days from ``start`` to ``end``. Other options are as for a table."""
    table = find_table(path, LOG, **options)
    table.raise_problems()
    _leave_out_remarks(table)
    _leave_out_other_work(table, group)
    table.check_spills()
    days = DateReader(table.all_cells(DATES), dates)
    values = _read_cells(table, days, decimal)
    table.raise_problems()
    table.note_columns()
    if days.inferred:
        table.notes.append(days.inferred)

    fields = [values.get(name, {}) for name in Failure._fields[1:-1]]
    work = values.get("work", {})
    kinds = _planned_types(set(work.values()), planned, table.notes)
    rows = [
        Failure._make([n, *(f.get(n) for f in fields), work.get(n) in kinds]) for n in table.rows
    ]
    try:
        first, last = (days.read(text) if text else None for text in (start, end))
    except BadCell as error:
        raise InputError("for the window, " + error.message) from None
    log = Log(rows, *_window(table, rows, first, last), table.notes)
    return log._replace(failures=_screened(table, log))


def _window(
    table: Layout, rows: list[Failure], first: dt.datetime | None, last: dt.datetime | None
) -> tuple[dt.datetime, dt.datetime]:
    """From the midnight before the first day to that after the last."""
    both = option("start") + " and " + option("end")
    if not (first and last):
        if not rows:
            advice = "give " + both + " if nothing failed"
            raise InputError(f"{table.source} has no work orders; " + advice)
        table.notes.append("took the window from the log's own dates; " + both + " set it")
        _doubt_stray_dates(table, rows)
    first, last = first or min(r.date for r in rows), last or max(r.date for r in rows)
    first, last = (dt.datetime.combine(day.date(), dt.time()) for day in (first, last))
    if last < first:
        raise InputError(f"the window ends on {last:%Y-%m-%d}, before it starts; check " + both)
    return first, last + dt.timedelta(days=1)


def _planned_types(kinds: set[str], told: Collection[str], notes: list[str]) -> set[str]:
    """The types of work that are planned. Any that the user names replace our own guess."""
    named = {units.tidy(kind) for kind in told}
    if absent := named - kinds - {"none"}:
        no_column = "none; name the column with " + option("columns", {"HEADER": "work type"})
        text = f" is {_some(absent)}, and the log's work types are " + (_some(kinds) or no_column)
        raise InputError(option("planned") + text)
    planned = named or {kind for kind in kinds if PLANNED.search(kind) and not REPAIR.search(kind)}
    if unsure := {kind for kind in kinds - planned if not told and not REPAIR.search(kind)}:
        guess = f"counted work of the types {_some(unsure)} as failures; "
        notes.append(guess + option("planned") + " says otherwise")
    return planned


def _some(kinds: Collection[str]) -> str:
    return ", ".join(map(repr, sorted(kinds)[:8]))


def _leave_out_remarks(table: Layout) -> None:
    at = [table.columns[name].position for name in LOG.required]
    remarks = [
        number
        for number, row in table.rows.items()
        if any(row[i].empty for i in at)
        and (text := units.tidy(next(cell.text for cell in row if not cell.empty)))
        and (ONLY_TOTAL.fullmatch(text) or (FOOTNOTE.match(text) and not text[0].isdigit()))
    ]
    table.leave_out(remarks, "as totals or remarks")
    no_part = [number for number, row in table.rows.items() if _is_nothing(row[at[2]])]
    table.leave_out(no_part, "where no part was used")


def _is_nothing(cell: Cell) -> bool:
    return bool(NO_VALUE.fullmatch(cell.text.strip().lower()))


def _leave_out_other_work(table: Layout, group: str | None) -> None:
    def texts(field: str) -> dict[int, str]:
        return {number: text.casefold() for number, text in table.texts(field).items()}

    for field in ("status", "work"):
        table.leave_out([n for n, x in texts(field).items() if CANCELLED.search(x)], "as cancelled")
    groups = texts("group")
    named = set(groups.values()) - {""}
    if group is not None and named:
        if group.casefold() not in named:
            text = f" is {group!r}, and the log's groups are {', '.join(sorted(named)[:8])}; "
            ignore = option("columns", {str(table.columns["group"].position + 1): IGNORE})
            advice = "if all its rows are about that group, give " + ignore
            raise InputError(option("group") + text + advice)
        others = [n for n, name in groups.items() if name and name != group.casefold()]
        table.leave_out(others, f"as not of the group {group!r}")
    elif len(named) > 1:
        table.notes.append("counted the machines of all the log's groups together")
    used = {n: max(r.values.values()) for n, x in texts("quantity").items() if (r := read_cell(x))}
    table.leave_out([n for n, count in used.items() if count <= 0], "as nothing was taken")
    if several := [n for n, count in used.items() if count > 1]:
        rows = row_list(several)
        table.notes.append(f"counted one failure for each of {rows}, whatever the quantity")


def _doubt_stray_dates(table: Layout, rows: list[Failure]) -> None:
    """One mistyped year would stretch the window, and with it the exposure."""
    ordered = sorted(rows, key=lambda r: r.date)
    if len(ordered) >= 3:
        for end, near, far in (ordered[:2] + ordered[-1:], ordered[:-3:-1] + ordered[:1]):
            if abs(end.date - near.date) > 2 * abs(near.date - far.date) + dt.timedelta(days=730):
                table.notes.append(f"row {end.row} is dated far from all the others; check it")


def _read_cells(table: Layout, days: DateReader, decimal: str | None) -> dict[str, dict[int, Any]]:
    numbers = ValueReader(table, ("meter", "replacement_time"), decimal)
    spelt: dict[str, str] = {}

    def name(cell: Cell) -> str:
        return spelt.setdefault((text := read_name(cell.text)).casefold(), text)

    readers: dict[str, Callable[[Cell], Any]] = {"machine": name, "part": name}
    readers |= dict.fromkeys(DATES, lambda cell: days.read(cell.text))
    readers["work"] = lambda cell: units.tidy(cell.text)
    values = {}
    for field, column in table.columns.items():
        if field in ("quantity", "status", "group"):
            continue
        if field == "meter":
            column = column._replace(kind=TIME, unit=column.unit or "h")
        if column.measure and column.unit and (problem := unit_problem(column, column.unit)):
            table.fault(column, problem)
        read = readers.get(field) or partial(numbers.read, column)
        values[field] = _read_column(table, column, cache(read))
    return values


def _read_column(table: Layout, column: Column, read: Callable[[Cell], Any]) -> dict[int, Any]:
    found, faults = {}, 0
    for number, cell in table.cells(column).items():
        if column.field in LOG.required or not _is_nothing(cell):
            try:
                found[number] = read(cell)
            except BadCell as error:
                faults += 1
                if faults <= (1 if isinstance(error, AmbiguousCell) else MOST_NAMED):
                    table.fault(column, error.message, number)
    if faults > MOST_NAMED:
        table.fault(column, f"{faults:,} cells cannot be read in all; mend those named first")
    return found


def _screened(table: Layout, log: Log) -> list[Failure]:
    outside = [r.row for r in log.failures if not log.start <= r.date < log.end]
    table.leave_out(outside, f"dated outside {log.window}")
    seen: dict[tuple[Any, ...], int] = {}
    rows = [r for r in log.failures if r.row in table.rows]
    repeats = [r.row for r in rows if seen.setdefault((r.date, r.machine, r.part), r.row) != r.row]
    table.leave_out(repeats, "as duplicates, with the date, machine and part of an earlier row")
    rows = [r for r in rows if r.row in table.rows]
    if planned := [r.row for r in rows if r.planned]:
        which = row_list(planned)
        table.notes.append(f"did not count {which} as failures, since the work was planned")
    if early := [r.row for r in rows if r.ordered and r.delivered and r.delivered < r.ordered]:
        table.notes.append(f"took no lead time from {row_list(early)}, delivered before the order")
    return sorted(rows, key=lambda r: r.date)
