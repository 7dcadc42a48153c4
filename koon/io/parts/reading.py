"""Reading a parts table, and reporting all that is wrong with it at once."""

import math
import re
import statistics
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any

from koon.errors import TooLargeError, option
from koon.io.notation import money, units
from koon.io.notation.numbers import MARKS
from koon.io.parts import identity, schema
from koon.io.parts.extra_rows import leave_out_extra_rows
from koon.io.parts.qualifiers import check_unused_columns
from koon.io.parts.table import PartsTable
from koon.io.spreadsheets.cells import NEVER_CALCULATED, BadCell
from koon.io.tables.headers import Column, Measure
from koon.io.tables.layout import Layout, find_table
from koon.io.tables.values import NoUnit, ValueReader, unit_problem
from koon.limits import MAX_PARTS
from koon.model import checks
from koon.model.system import Part
from koon.text import listed

UNIT_COLUMNS = {
    "price": ("currency", "price_unit"),
    "failure_rate": ("rate_unit",),
    "replacement_time": ("replacement_time_unit",),
    "lead_time": ("lead_time_unit",),
}
DOUBTS: dict[str, Callable[[Part], bool]] = {
    "fitting takes longer than the part lives": lambda p: p.replacement_time * p.failure_rate > 1,
    "the part fails more than once a day": lambda p: p.failure_rate > 365,
    "the part lives for over a million years": lambda p: 0 < p.failure_rate < 1e-6,
    "fitting takes over half a year": lambda p: p.replacement_time > 0.5,
    "the lead time is over five years": lambda p: p.lead_time > 5,
}


def read_parts(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    hidden_rows: str | None = None,
    skip_rows: Iterable[int] = (),
) -> PartsTable:
    """Read a table of parts from text, .xlsx, .xls or .ods. Rates and times come back in years.

    Args:
        path: The file.
        sheet: The worksheet, if several hold a parts table.
        decimal: "point" or "comma", if the file's own numbers do not show its decimal mark.
        encoding: A text file's code page, such as "cp1250" or "gbk".
        columns: What your headers mean, as in ``{"Lieferzeit": "lead time (weeks)"}``. A column's
            number may stand for its header, and the meaning may be "ignore".
        hidden_rows: "skip" or "read", if rows are hidden or filtered out of view.
        skip_rows: The numbers of rows that are no parts.

    Raises:
        TableError: With the row, the column and the mend of every problem in the file.
    """
    if decimal is not None:
        checks.one_of("decimal", decimal, MARKS)
    table = find_table(path, schema.PARTS, sheet, encoding, columns, hidden_rows, skip_rows)
    if newer := set(table.texts("format").values()) - {"", "1", "2"}:
        text = f"the file has format {max(newer)}; it needs a newer koon"
        table.fault(table.columns["format"], text)
        table.raise_problems()
    _keep_rows_of_parts(table)

    measured = {field: column for field, column in table.columns.items() if column.measure}
    reader = ValueReader(table, measured, decimal)
    names = identity.read_identities(table)
    _share_stock(table, names)
    values = {field: _read_column(table, column, reader) for field, column in measured.items()}
    _check_shared(table, names, values)
    currency = _one_currency(table, reader.currencies)
    table.raise_problems()

    _note_guesses(table, reader)
    rows = (names[n] | {field: values[field][n] for field in values} for n in table.rows)
    parts = tuple(map(schema.part_from, rows))
    ours = (*schema.OF_AN_ORDER, schema.VERSION)
    used = sorted(column for column in table.columns.values() if column.kind not in ours)
    return PartsTable(
        parts=parts,
        stock=tuple(values["stock"].values()) if "stock" in values else (0,) * len(parts),
        priced="price" in values,
        notes=tuple(table.notes),
        groups=tuple(table.texts("group").values()),
        currency=currency,
        warnings=tuple(_implausible(parts, "price" in values)),
        columns=tuple((column.title, _meaning(column)) for column in used),
    )


def _keep_rows_of_parts(table: Layout) -> None:
    naming = [table.columns[field] for field in schema.NAMING if field in table.columns]
    if not naming:
        table.missing_column("name")
    leave_out_extra_rows(table, naming)
    if (count := len(table.rows)) > MAX_PARTS:
        raise TooLargeError(f"{table.source} has {count:,} parts; the limit is {MAX_PARTS:,}")
    if not table.rows and not table.problems:
        table.refuse(table.top + 1, "there is no part under the header; add a row for each")
    table.check_spills()
    check_unused_columns(table)
    needed = [column for field, column in table.columns.items() if field in schema.PARTS.required]
    for number, row in list(table.rows.items()):
        if len(needed) > 1 and all(row[column.position].empty for column in needed):
            text = "there is a name and no data on failures; fill the row in, or if it is a heading"
            table.refuse(number, f"{text} or a total, give " + option("skip_rows", [number]))
            del table.rows[number]


def _one_currency(table: Layout, marks: list[list[str]]) -> str:
    """Accountants mark only the first price. A few marks further down single those prices out."""
    if not (currencies := money.distinct(marks)):
        return ""
    column, currency = table.columns["price"], currencies[0]
    if len(currencies) > 1:
        mixed = f"the prices are in {listed(currencies)}"
        table.fault(column, f"{mixed}; convert them all to one currency")
    elif not marks[0] and 2 * sum(map(bool, marks)) < len(marks):
        doubt = f"only some prices are marked as {currency}; convert them, or if all are, give "
        table.fault(column, doubt + column.option(f"price ({currency})"))
    elif not all(marks):
        table.notes.append(f"took the prices that have no currency to be in {currency}")
    return currency


def _note_guesses(table: Layout, reader: ValueReader) -> None:
    table.note_columns()
    if reader.unknown_units:
        words = ", ".join(map(repr, sorted(reader.unknown_units)))
        table.notes.append(f"took {words} in the cells for the unit that you gave the column")
    price = table.columns.get("price")
    if price and any(cell.borrowed for cell in table.cells(price).values()):
        table.notes.append("took a price that is merged over several rows as that of each part")
    if reader.inferred:
        table.notes.append(reader.inferred)
    if "stock" not in table.columns:
        table.notes.append("there is no stock column, so the stock is 0")


def _share_stock(table: Layout, names: identity.Names) -> None:
    """An item of several groups needs its stock in only one of its rows."""
    if column := table.columns.get("stock"):
        cells = table.cells(column)
        given = {names[n]["name"]: cells[n] for n in reversed(names) if not cells[n].empty}
        for number, identity_ in names.items():
            if cells[number].empty:
                table.rows[number][column.position] = given.get(identity_["name"], cells[number])


def _check_shared(table: Layout, names: identity.Names, values: dict[str, Any]) -> None:
    shared = [field for field in values if table.columns[field].kind.shared]
    for field in sorted(shared) if "group" in table.columns else ():
        first: dict[str, int] = {}
        for number, value in values[field].items():
            earlier = first.setdefault(names[number]["name"], number) if number in names else number
            if not math.isclose(value, values[field][earlier], rel_tol=1e-9):
                advice = "one name means one shelf, so make them agree, or rename one part"
                text = f"this differs from row {earlier}; {advice}"
                table.fault(table.columns[field], text, number)


def _meaning(column: Column) -> str:
    meaning = "mean life" if column.measure is Measure.LIFE else column.kind.meaning
    return f"{meaning} ({column.unit})" if column.unit else meaning


def _read_column(table: Layout, column: Column, reader: ValueReader) -> dict[int, Any]:
    if column.unit and (problem := unit_problem(column, column.unit)):
        advice = column.option("MEANING (UNIT)") + " overrides a header"
        table.fault(column, f"{problem}; " + advice)
    cells = table.cells(column)
    zeros = cells and all(cell.formula and cell.number == 0 for cell in cells.values())
    if zeros and column.measure is Measure.RATE:
        table.fault(column, f"every cell shows 0, and so probably {NEVER_CALCULATED}")
        return {}
    beside = [table.columns[f] for f in UNIT_COLUMNS.get(column.field, ()) if f in table.columns]
    values, bare = {}, {}
    for number, cell in cells.items():
        given = [_as_unit(c, table.rows[number][c.position].text) for c in beside]
        try:
            values[number] = reader.read(column, cell, given)
        except NoUnit as error:
            bare[number] = error.message
        except BadCell as error:
            table.fault(column, error.message, number)
    if bare and not any(values.values()):  # one mend in the header serves the whole column
        text = "there is no unit; add it to the header, or give it as in "
        table.fault(column, text + column.option(column.kind.header))
    else:
        for number, text in bare.items():
            table.fault(column, text, number)
    return values


def _as_unit(column: Column, text: str) -> str:
    text = units.tidy(text)
    counted = re.match(r"\d|hundred|thousand|dozen|pack|box", text)
    return f"per {text}" if counted and column.field == "price_unit" else text


def _implausible(parts: Sequence[Part], priced: bool) -> list[str]:
    """Warnings of what is allowed, and probably a mistake. Times are in years."""
    warnings = []

    def warn(doubt: str, found: Sequence[Part], advice: str) -> None:
        if found:
            more = f" and {len(found) - 3:,} more" if len(found) > 3 else ""
            names = ", ".join(repr(part.label) for part in found[:3])
            warnings.append(f"for {names}{more}, {doubt}; {advice}")

    if not any(part.failure_rate for part in parts):
        warnings.append("no part ever fails, so the plant is never down; check the failure rates")
    else:
        idle = [part for part in parts if not part.failure_rate]
        warn("the failure rate is 0", idle, "if it is only unknown, type an estimate")
    for doubt, applies in DOUBTS.items():
        warn(doubt, list(filter(applies, parts)), "check the unit")
    if priced:
        warn("the price is 0", [p for p in parts if not p.price], "such spares count as free")
    *others, dearest = sorted(parts, key=lambda part: part.price)
    if len(prices := [part.price for part in others if part.price]) > 1:
        over_next = dearest.price / prices[-1]
        over_usual = dearest.price / statistics.median(prices)
        if over_next >= 100 or (over_next >= 10 and over_usual >= 1000):
            warn(f"the price is {over_usual:,.0f} times the usual one", [dearest], "check it")
    return warnings
