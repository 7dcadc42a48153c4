"""From a file's bytes to sheets of cells."""

import csv
import io
import re
import zipfile
from pathlib import Path

from koon.errors import InputError, TooLargeError
from koon.io.spreadsheets.cells import Cell, Sheet, unguarded
from koon.io.spreadsheets.encodings import decode
from koon.io.spreadsheets.excel import read_xls, read_xlsx
from koon.io.spreadsheets.opendocument import read_ods
from koon.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

DELIMITERS = (",", ";", "\t", "|")
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def load(path: Path, encoding: str | None = None) -> tuple[list[Sheet], list[str]]:
    """Every way to see the file as a table, and notes on how it was read."""
    data = _read_bytes(path)
    if not data.startswith((ZIP, OLD_EXCEL)):
        text, notes = decode(path, data, encoding)
        if re.match(r"\s*(<(\?xml|!doctype|html|table)\b|MIME-Version)", text, re.I):
            raise InputError(f"{path} is a web page or XML; save it from a spreadsheet as .xlsx")
        return [_split(text, delimiter) for delimiter in DELIMITERS], notes
    if encoding is not None:
        raise InputError(f"encoding is {encoding!r}, but {path} is a workbook; leave it out")
    try:
        return _workbook(path, data), []
    except (InputError, ModuleNotFoundError):
        raise
    except Exception as error:  # the libraries let through whatever their parsers raise
        raise InputError(
            f"{path} cannot be opened as a workbook ({error}); it may be damaged or have a "
            "password, so save it again as plain .xlsx or CSV"
        ) from None


def read_text_file(path: Path, encoding: str | None = None) -> str:
    return decode(path, _read_bytes(path), encoding)[0]


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise TooLargeError(f"{path} is past the limit of {MAX_FILE_BYTES:,} bytes")
    return data


def _workbook(path: Path, data: bytes) -> list[Sheet]:
    if data.startswith(OLD_EXCEL):
        return read_xls(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise TooLargeError(f"{path} unpacks to over {MAX_UNPACKED_BYTES:,} bytes, the limit")
    return read_ods(data) if "content.xml" in archive.namelist() else read_xlsx(data)


def _split(text: str, delimiter: str) -> Sheet:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    sheet = Sheet(delimiter=delimiter)

    def cells(row: list[str]) -> list[Cell]:
        # An open quotation mark swallows the rows after it, which would go missing.
        if any(cell.count(delimiter) > 2 and re.search("[\r\n]", cell) for cell in row):
            raise csv.Error
        return [Cell(unguarded(cell)) for cell in row]

    try:
        sheet.fill(map(cells, reader))
    except csv.Error:
        number = len(sheet.rows) + 1
        sheet.fault = (
            number,
            f"row {number}: a cell runs on past its line; close its quotation mark",
        )
    return sheet
