"""From rows of text and numbers to a file."""

import csv
import io
import math
from collections.abc import Sequence
from pathlib import Path

from koon.files import write_atomically
from koon.io.spreadsheets.cells import guarded
from koon.model import checks

SUFFIXES = (".csv", ".tsv", ".xlsx")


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
