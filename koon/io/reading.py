"""Reading a parts table, and reporting all that is wrong with it at once."""

import math
import re
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

from koon.errors import TooLargeError
from koon.io import identity, layout, money, units
from koon.io.excel import NEVER_CALCULATED
from koon.io.extra_rows import leave_out_extra_rows
from koon.io.headers import Column
from koon.io.layout import Layout
from koon.io.numbers import MARKS
from koon.io.plausibility import implausible
from koon.io.qualifiers import check_unused_columns
from koon.io.spellings import PARTS
from koon.io.table import PartsTable
from koon.io.values import BadCell, NoUnit, ValueReader, unit_problem
from koon.limits import MAX_PARTS
from koon.model import checks
from koon.model.distribution import Distribution
from koon.model.system import Part
from koon.text import listed

FORMAT = 2
OURS = ("held", "to_buy", "to_pay", "line", "format")  # what a saved order adds to a table
UNIT_COLUMNS = {
    "price": ("currency", "price_unit"),
    "failure_rate": ("rate_unit",),
    "replacement_time": ("replacement_time_unit",),
    "lead_time": ("lead_time_unit",),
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
    table = layout.find_table(path, PARTS, sheet, encoding, columns, hidden_rows, skip_rows)
    layout.choose_columns(table, lenient=(*identity.FIELDS, "group"))
    _check_format(table)
    naming = [table.columns[field] for field in identity.FIELDS if field in table.columns]
    if not naming:
        layout.missing_column(table, "name")
    leave_out_extra_rows(table, naming)
    if len(table.rows) > MAX_PARTS:
        raise TooLargeError(f"{path} has {len(table.rows):,} parts; the limit is {MAX_PARTS:,}")
    if not table.rows and not table.problems:
        advice = "there is no part under the header; add a row for each"
        table.problems.append(f"row {table.top + 1}: {advice}")
    layout.check_spills(table)
    check_unused_columns(table)

    measured = {f: c for f, c in table.columns.items() if c.kind in units.MEASURED}
    _refuse_bare_names(table, [c for f, c in measured.items() if f in PARTS.required])
    cells = (cell for column in measured.values() for cell in table.cells(column).values())
    reader = ValueReader(cells, table.sheet.delimiter, decimal)
    names = identity.read_identities(table)
    _share_stock(table, names)
    values = {field: _read_column(table, column, reader) for field, column in measured.items()}
    currencies = money.distinct(reader.currencies)
    _check_shared(table, names, values)

    if len(currencies) > 1:
        mixed = f"the prices are in {listed(currencies)}"
        table.fault(measured["price"], f"{mixed}; convert them all to one currency")
    elif currencies and not all(reader.currencies):
        _doubt_bare_prices(table, currencies[0], reader.currencies)
    table.raise_problems()

    stock = values.pop("stock", None)
    if "shape" in values:
        values["lifetime"] = {n: Distribution.weibull(x) for n, x in values.pop("shape").items()}
    layout.note_columns(table)
    if reader.unknown_units:
        words = ", ".join(map(repr, sorted(reader.unknown_units)))
        table.notes.append(f"took {words} in the cells for the unit that you gave the column")
    if "price" in values and any(c.borrowed for c in table.cells(measured["price"]).values()):
        table.notes.append("took a price that is merged over several rows as that of each part")
    table.notes += [reader.inferred] * bool(reader.inferred)
    table.notes += ["there is no stock column, so the stock is 0"] * (stock is None)
    parts = tuple(
        Part(**names[n], **{field: values[field][n] for field in values}) for n in table.rows
    )
    return PartsTable(
        parts=parts,
        stock=tuple(stock.values()) if stock else (0,) * len(parts),
        priced="price" in values,
        notes=tuple(table.notes),
        groups=tuple(identity.read_groups(table).values()) if "group" in table.columns else (),
        currency="".join(currencies),
        warnings=tuple(implausible(parts, "price" in values)),
        columns=tuple(
            (c.title, _meaning(c)) for c in sorted(table.columns.values()) if c.kind not in OURS
        ),
    )


def _doubt_bare_prices(table: Layout, currency: str, marks: list[list[str]]) -> None:
    """Accountants mark only the first price. A few marks further down single those prices out."""
    column = table.columns["price"]
    if marks[0] or 2 * sum(map(bool, marks)) >= len(marks):
        table.notes.append(f"took the prices that have no currency to be in {currency}")
    else:
        advice = f"convert them, or if all are, give {column.option(f'price ({currency})')}"
        table.fault(column, f"only some prices are marked as {currency}; {advice}")


def _share_stock(table: Layout, names: dict[int, dict[str, Any]]) -> None:
    """An item of several groups needs its stock in only one of its rows."""
    if column := table.columns.get("stock"):
        cells = table.cells(column)
        given = {names[n]["name"]: cells[n] for n in reversed(names) if not cells[n].empty}
        for number, identity_ in names.items():
            if cells[number].empty:
                table.rows[number][column.position] = given.get(identity_["name"], cells[number])


def _check_shared(table: Layout, names: dict[int, dict[str, Any]], values: dict[str, Any]) -> None:
    shared = {"lead_time", "lead_time_cv", "price", "stock"} & set(values)
    for field in sorted(shared) if "group" in table.columns else ():
        first: dict[str, int] = {}
        for number, value in values[field].items():
            earlier = first.setdefault(names[number]["name"], number) if number in names else number
            if not math.isclose(value, values[field][earlier], rel_tol=1e-9):
                advice = "one name means one shelf, so make them agree, or rename one part"
                table.fault(
                    table.columns[field], f"this differs from row {earlier}; {advice}", number
                )


def _meaning(column: Column) -> str:
    words = {"rate": "failure rate", "mtbf": "mean life", "number": "part number"}
    words |= {kind: PARTS.examples[kind] for kind in ("quantity", *units.OPTIONAL)}
    meaning = words.get(column.kind, column.kind.replace("_", " "))
    return meaning + (f" ({column.unit})" if column.unit else "")


def _check_format(table: Layout) -> None:
    if column := table.columns.get("format"):
        versions = {cell.text.strip() for cell in table.cells(column).values()} - {"", "1", "2"}
        if versions:
            table.fault(column, f"the file has format {max(versions)}; it needs a newer koon")
            table.raise_problems()


def _refuse_bare_names(table: Layout, measured: list[Column]) -> None:
    for number, row in list(table.rows.items()):
        if len(measured) > 1 and all(row[column.position].empty for column in measured):
            table.problems.append(
                f"row {number}: there is a name and no data on failures; fill the row in, or if it "
                f"is a heading or a total, give --skip-rows {number}"
            )
            del table.rows[number]


def _read_column(table: Layout, column: Column, reader: ValueReader) -> dict[int, Any]:
    if column.unit and (problem := unit_problem(column, column.unit)):
        table.fault(column, f"{problem}; {column.option('MEANING (UNIT)')} overrides a header")
    cells = table.cells(column)
    if column.kind == "rate" and cells and all(c.formula and c.number == 0 for c in cells.values()):
        table.fault(column, f"every cell shows 0, and so probably {NEVER_CALCULATED}")
        return {}
    beside = [table.columns[f] for f in UNIT_COLUMNS.get(column.field, ()) if f in table.columns]
    values, bare = {}, {}
    for number, cell in cells.items():
        given = [_as_unit(c, table.rows[number][c.position].text) for c in beside]
        try:
            values[number] = reader.read(column, cell, given)
        except NoUnit as error:
            bare[number] = str(error)
        except BadCell as error:
            table.fault(column, str(error), number)
    if bare and not any(values.values()):  # one mend in the header serves the whole column
        example = "MTBF (hours)" if column.kind == "mtbf" else PARTS.examples[column.field]
        advice = f"add it to the header, or give it as in {column.option(example)}"
        table.fault(column, f"there is no unit; {advice}")
    else:
        for number, text in bare.items():
            table.fault(column, text, number)
    return values


def _as_unit(column: Column, text: str) -> str:
    text = units.tidy(text)
    counted = column.kind == "price_unit" and re.match(r"\d|hundred|thousand|dozen|pack|box", text)
    return f"per {text}" if counted else text
