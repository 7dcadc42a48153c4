"""From a file's bytes to rows of cells."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from koon.errors import InputError, TooLargeError
from koon.limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES
from koon.plant import units

DELIMITERS = (",", ";", "\t", "|")
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


class Cell(NamedTuple):
    """``number`` is set where a workbook stores one, and ``unit`` where its format shows one."""

    text: str
    number: float | None = None
    unit: str = ""


class Sheet(NamedTuple):
    """A worksheet, or a text file as one delimiter splits it."""

    rows: list[list[Cell]]
    title: str = ""
    delimiter: str = ""
    fault: str = ""  # why the rows stop early


def load(path: Path) -> tuple[list[Sheet], list[str]]:
    """Every way to see the file as a table, and notes on how it was read."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _workbook(path, data), []
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or locked Excel file; save it as plain .xlsx or CSV")
    text, notes = decode(path, data)
    return [_split(text, delimiter) for delimiter in DELIMITERS], notes


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise TooLargeError(f"{path} is past the limit of {MAX_FILE_BYTES:,} bytes")
    return data


def decode(path: Path, data: bytes) -> tuple[str, list[str]]:
    encodings = [name for mark, name in BYTE_ORDER_MARKS.items() if data.startswith(mark)][:1]
    if not encodings and data[:200].count(0) > len(data[:200]) / 4:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            note = "the file is not UTF-8, so it was read as Windows-1252; check accented names"
            return text.rstrip("\x1a"), [note] * (encoding == "cp1252")
    raise InputError(f"{path} is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV UTF-8")


def _split(text: str, delimiter: str) -> Sheet:
    rows: list[list[Cell]] = []
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for number, row in enumerate(reader, 1):
            if fault := _too_large(number, row):
                return Sheet(rows, "", delimiter, fault)
            # An open quotation mark swallows the rows after it, which would silently go missing.
            if any(cell.count(delimiter) > 2 and re.search("[\r\n]", cell) for cell in row):
                raise csv.Error
            rows.append([Cell(_unguarded(cell)) for cell in row[:MAX_COLUMNS]])
    except csv.Error:
        fault = f"row {len(rows) + 1}: a cell runs on past its line; close its quotation mark"
        return Sheet(rows, "", delimiter, fault)
    return Sheet(rows, "", delimiter)


def _too_large(number: int, texts: list[str]) -> str:
    if number > MAX_ROWS and any(texts):
        return f"row {number:,} is past the limit of {MAX_ROWS:,} rows"
    if any(texts[MAX_COLUMNS:]):
        return f"row {number:,} is past the limit of {MAX_COLUMNS} columns"
    return f"the file is past the limit of {MAX_ROWS:,} rows" if number > 25 * MAX_ROWS else ""


def guarded(text: str) -> str:
    """Text for a CSV cell that no spreadsheet will run as a formula."""
    return "'" + text if re.match(r"['\s]*[=+\-@]", text) else text


def _unguarded(text: str) -> str:
    return text[1:] if re.match(r"'['\s]*[=+\-@]", text) else text


def _workbook(path: Path, data: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise TooLargeError(f"{path} unpacks to over {MAX_UNPACKED_BYTES:,} bytes, the limit")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=saved).worksheets
                for saved in (True, False)
            )
            pairs = zip(values, formulas, strict=True)
            return [_worksheet(*pair) for pair in pairs if pair[0].sheet_state == "visible"]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
        raise InputError(
            f"{path} cannot be opened as a workbook ({error}); save it again as .xlsx or CSV"
        ) from None


def _worksheet(values: Any, formulas: Any) -> Sheet:
    def cells(sheet: Any) -> Iterator[Any]:
        sheet.reset_dimensions()  # some programs record a wrong size
        return islice(sheet.iter_rows(), 25 * MAX_ROWS)

    rows: list[list[Cell]] = []
    for number, pair in enumerate(zip(cells(values), cells(formulas), strict=True), 1):
        row = [_cell(*both) for both in zip(*pair, strict=True)]
        if fault := _too_large(number, [cell.text for cell in row]):
            return Sheet(rows, values.title, "", fault)
        rows.append(row[:MAX_COLUMNS])
    return Sheet(rows, values.title)


def _cell(saved: Any, typed: Any) -> Cell:
    value = typed.value if saved.value is None and saved.data_type != "str" else saved.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return Cell("" if value is None else str(value))
    # A format such as 0 "weeks" or [$€] 0.00 shows a unit that the value does not hold.
    shown = re.findall(r'"([^"]*)"|\[\$([^\]-]*)|(%)', saved.number_format.split(";")[0])
    return Cell(str(value), float(value), units.tidy("".join(map("".join, shown))))
