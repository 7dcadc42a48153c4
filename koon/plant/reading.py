"""Reading a parts table, and reporting all that is wrong with it at once."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

from koon.errors import InputError, TableError, TooLargeError
from koon.limits import MAX_PARTS
from koon.model import checks
from koon.model.system import Part
from koon.plant import sheets
from koon.plant.headers import EXAMPLES, REQUIRED, Column, choose_columns, find_header
from koon.plant.numbers import MARKS
from koon.plant.sheets import Cell, Sheet
from koon.plant.table import PartsTable
from koon.plant.values import BadCell, NoUnit, ValueReader, read_name, unit_problem

Rows = dict[int, list[Cell]]  # by the row number that a spreadsheet shows


def read_parts(
    path: str | PathLike[str], *, sheet: str | None = None, decimal: str | None = None
) -> PartsTable:
    """Read a CSV, TSV or .xlsx table of parts. Rates come back per year, and times in years.

    Args:
        path: The file.
        sheet: The worksheet, if several hold a parts table.
        decimal: "point" or "comma", if the file's own numbers do not show its decimal mark.

    Raises:
        TableError: With the row, the column and the mend of every problem in the file.
    """
    if not isinstance(path, str | PathLike):
        raise InputError(f"path is {path!r}; it must be the name of a file")
    if decimal is not None:
        checks.one_of("decimal", decimal, MARKS)
    source = Path(path)
    candidates, notes = sheets.load(source)
    found, top = _choose_sheet(source, candidates, sheet)
    problems = [found.fault] if found.fault else []
    header = found.rows[top]
    columns = choose_columns(header, top + 1, problems, notes)
    rows = {
        number: row + [Cell("")] * (len(header) - len(row))
        for number, row in enumerate(found.rows[top + 1 :], top + 2)
        if any(cell.text.strip() for cell in row)
    }
    if len(rows) > MAX_PARTS:
        raise TooLargeError(f"{source} has {len(rows):,} parts; the limit is {MAX_PARTS:,}")
    if not rows and not found.fault:
        problems.append(f"row {top + 2}: there is no part under the header; add a row for each")
    if found.delimiter:
        problems += _spilled_rows(header, rows, found.delimiter)

    numeric = [column for field, column in columns.items() if field != "name"]
    cells = (row[column.position] for row in rows.values() for column in numeric)
    reader = ValueReader(cells, found.delimiter, decimal)
    values = {
        field: _read_column(column, rows, top + 1, reader, problems)
        for field, column in columns.items()
    }
    if "name" in columns:
        problems += _duplicates(columns["name"], values["name"])
    if problems:
        raise TableError(str(source), sorted(problems, key=_row_number))

    stock = values.pop("stock", None)
    notes += [reader.inferred] * bool(reader.inferred)
    notes += ["there is no stock column, so the stock is 0"] * (stock is None)
    return PartsTable(
        parts=tuple(Part(**{field: values[field][n] for field in values}) for n in rows),
        stock=tuple(stock.values()) if stock else (0,) * len(rows),
        priced="price" in columns,
        notes=tuple(notes),
    )


def _choose_sheet(source: Path, candidates: list[Sheet], title: str | None) -> tuple[Sheet, int]:
    """The sheet with the best header, and the index of that header's row."""
    titles = [sheet.title for sheet in candidates if sheet.title]
    if title is not None:
        if not titles:
            raise InputError(f"sheet is {title!r}, but {source} is no workbook; leave it out")
        checks.one_of("sheet", title, titles)
        candidates = [sheet for sheet in candidates if sheet.title == title]
    scored = [(*find_header(sheet), sheet) for sheet in candidates]
    complete = [sheet.title for fields, _, sheet in scored if fields >= len(REQUIRED)]
    if titles and len(complete) > 1:
        listed = ", ".join(map(repr, complete))
        raise TableError(str(source), [f"the sheets {listed} all hold parts; choose with --sheet"])
    fields, top, sheet = max(scored, key=lambda entry: entry[0], default=(0, 0, Sheet([])))
    if fields < 2:
        advice = f"no header row was found; start with one like: {', '.join(EXAMPLES.values())}"
        raise TableError(str(source), [sheet.fault or f"row 1: {advice}"])
    return sheet, top


def _spilled_rows(header: list[Cell], rows: Rows, delimiter: str) -> list[str]:
    """A delimiter inside a value shifts the rest of its row, which must not pass unseen."""
    named = max(i for i, cell in enumerate(header) if cell.text.strip()) + 1
    return [
        f"row {number}, column {named + 1}: the row has more cells than the header; give the "
        f"column a header, or put quotation marks around any value that holds a {delimiter!r}"
        for number, row in rows.items()
        if any(cell.text.strip() for cell in row[named:])
    ]


def _read_column(
    column: Column, rows: Rows, top: int, reader: ValueReader, problems: list[str]
) -> dict[int, Any]:
    if column.unit and column.kind != "name" and (problem := unit_problem(column, column.unit)):
        problems.append(f"row {top}, {column}: {problem}")
    values = {}
    bare: list[str] = []
    for number, row in rows.items():
        cell = row[column.position]
        try:
            values[number] = read_name(cell) if column.kind == "name" else reader.read(column, cell)
        except BadCell as error:
            (bare if isinstance(error, NoUnit) else problems).append(
                f"row {number}, {column}: {error}"
            )
    if bare and not any(values.values()):  # one mend in the header serves the whole column
        example = f"{column.title} ({'per year' if column.kind == 'rate' else 'hours'})"
        bare = [f"row {top}, {column}: there is no unit; add it to the header, as in {example!r}"]
    problems += bare
    return values


def _duplicates(column: Column, names: dict[int, str]) -> list[str]:
    first: dict[str, int] = {}
    return [
        f"row {number}, {column}: {name!r} is a duplicate of row {earlier}; merge or rename them"
        for number, name in names.items()
        if (earlier := first.setdefault(name.casefold(), number)) != number
    ]


def _row_number(problem: str) -> int:
    found = re.match(r"row (\d[\d,]*)", problem)
    return int(found[1].replace(",", "")) if found else 0
