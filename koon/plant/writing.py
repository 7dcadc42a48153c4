"""Saving parts and stock as a table that ``read_parts`` reads back."""

import csv
import io
import math
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from koon.errors import InputError
from koon.files import write_atomically
from koon.model import checks
from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR
from koon.model.system import StockLike, System, stock_levels
from koon.plant.headers import EXAMPLES, SHOPPING_COLUMNS
from koon.plant.sheets import Cell, guarded
from koon.plant.values import BadCell, read_name

SUFFIXES = (".csv", ".tsv", ".xlsx")


def write_parts(
    path: str | PathLike[str], system: System, stock: StockLike = None, *, held: StockLike = None
) -> None:
    """Save a system's parts, whose time must be in years, as .csv, .tsv or .xlsx.

    Args:
        path: The file. It is replaced whole, or not at all.
        system: Its parts are saved; N, k and the standby modes are not part of a table.
        stock: The base stock.
        held: Today's stock. With it the table is a shopping list, with what to buy and to pay.
    """
    levels = stock_levels(system, stock)
    rows: list[list[str | float]] = [list(EXAMPLES.values())]
    for part, level in zip(system.parts, levels, strict=True):
        try:
            read_name(Cell(part.name))
        except BadCell as error:
            raise InputError(f"a part cannot be saved: {error}") from None
        times = part.replacement_time * HOURS_PER_YEAR, part.lead_time * DAYS_PER_YEAR
        rows.append([part.name, part.failure_rate, *times, part.price, level])
    if held is not None:
        rows[0] += SHOPPING_COLUMNS
        for row, part, level, have in zip(
            rows[1:], system.parts, levels, stock_levels(system, held), strict=True
        ):
            missing = level - have if level > have else 0
            row += [have, missing, missing * part.price if part.price else 0]
    write_rows(Path(path), rows)


def check_format(path: Path) -> str:
    return checks.one_of(f"the ending of {path}", path.suffix.lower(), SUFFIXES)


def write_rows(path: Path, rows: Sequence[Sequence[str | float]]) -> None:
    """Text stays text in every format: no cell can run as a formula."""
    suffix = check_format(path)
    rows = [["unlimited" if cell == math.inf else cell for cell in row] for row in rows]
    write_atomically(path, _workbook(rows) if suffix == ".xlsx" else _text(rows, suffix))


def _text(rows: Sequence[Sequence[str | float]], suffix: str) -> bytes:
    def shown(cell: str | float) -> str:
        if isinstance(cell, str):
            return guarded(cell)
        text = f"{cell:.15g}"
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.250 is ambiguous

    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter="," if suffix == ".csv" else "\t")
    writer.writerows([shown(cell) for cell in row] for row in rows)
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def _workbook(rows: Sequence[Sequence[str | float]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "Parts", "A2"
    for row in rows:
        sheet.append(list(row))
    for column in sheet.columns:
        column[0].font = Font(bold=True)
        longest = max(len(str(cell.value)) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(longest + 3, 50)
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type, cell.quotePrefix = "s", True
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
