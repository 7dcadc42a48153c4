"""From a file's bytes to sheets of cells."""

import codecs
import csv
import io
import re
import zipfile
from contextlib import suppress
from pathlib import Path

from koon.errors import InputError, TooLargeError, option
from koon.io.spreadsheets.cells import Cell, Sheet, unguarded
from koon.io.spreadsheets.excel import read_xls, read_xlsx
from koon.io.spreadsheets.opendocument import read_ods
from koon.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

DELIMITERS = (",", ";", "\t", "|")
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
}
OFFERED = "cp1252 cp1250 cp1251 cp1253 cp1254 gbk cp932 cp949 big5 cp850 mac_roman"
# The accented letters of western and of northern Europe. A word that mixes them is suspect.
ALPHABETS = ("àáâãäçèéêëìíîïñòóôõöùúûüÿœß", "æøåäöüé")
SIGNS = "€£¥¢°±µ×½¼¾²³ºª–—‘’“”„«»™®©§·•…\xa0\xad"


def load(path: Path, encoding: str | None = None) -> tuple[list[Sheet], list[str]]:
    """Every way to see the file as a table, and notes on how it was read."""
    data = _read_bytes(path)
    if not data.startswith((ZIP, OLD_EXCEL)):
        text, notes = _decode(path, data, encoding)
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
    return _decode(path, _read_bytes(path), encoding)[0]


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
        row = len(sheet.rows) + 1
        sheet.fault = row, f"row {row}: a cell runs on past its line; close its quotation mark"
    return sheet


def _decode(path: Path, data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding was guessed.

    A few names cannot show a code page, so a doubtful one is asked for.
    """
    if encoding is not None:
        try:
            return data.decode(encoding).removeprefix("\ufeff").rstrip("\x1a"), []
        except (LookupError, TypeError):
            raise InputError(f"encoding is {encoding!r}; name one such as cp1250 or gbk") from None
        except ValueError:
            raise InputError(f"{path} is not in the encoding {encoding!r}; try another") from None
    marked = next((name for name, marks in BYTE_ORDER_MARKS.items() if data.startswith(marks)), "")
    if not marked and data[:200].count(0) > len(data[:200]) / 4:
        marked = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    if (text := _try(data, marked or "utf-8")) is not None:
        return text, []
    if marked or 0 in data:
        raise InputError(f"{path} is not text, nor a workbook; save it as .xlsx or CSV UTF-8")
    text = _try(data, "cp1252")
    words = re.findall(r"[A-Za-z]*[^\0-\x7f][A-Za-z\x80-\uffff]*", text or "")
    if text is not None and all(map(_looks_western, words)):
        note = "the file is not UTF-8, so it was read as Windows-1252; if accented names look wrong"
        return text, [f"{note}, give " + option("encoding")]
    sample = b" ".join(re.findall(rb"[@-~]*[\x80-\xff][@-~\x80-\xff]*", data)[:3])
    advice = option("encoding")
    for name in OFFERED.split():
        if _try(data, name) and (text := _try(sample, name)):
            advice += "\n  " + option("encoding", name) + " " * (11 - len(name)) + repr(text[:60])
    raise InputError(f"{path} is not UTF-8, and its code page is unclear; give " + advice)


def _try(data: bytes, encoding: str) -> str | None:
    with suppress(UnicodeDecodeError):
        return None if "\0" in (text := data.decode(encoding)) else text.rstrip("\x1a")
    return None


def _looks_western(word: str) -> bool:
    if re.search(r"[£¥¢±µ½¼¾³¹§©][a-z]{3}|[A-Za-z][£¥¢±½¼¾³¹§][a-z]|[ìÌ]\w|[^\0-\x7f]{4}", word):
        return False
    letters = [c for c in word.lower() if not c.isascii() and c not in SIGNS]
    if len(letters) > 1 and len(letters) == len(word):
        return False
    return any(set(letters) <= set(alphabet) for alphabet in ALPHABETS)
