"""Excel's workbooks, new and old."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from koon.io.spreadsheets.cells import NEVER_CALCULATED, Cell, Sheet, collect, merge_down
from koon.io.spreadsheets.number_formats import workbook_cell
from koon.limits import MAX_COLUMNS


def read_xlsx(data: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    archive = zipfile.ZipFile(io.BytesIO(data))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        values, formulas = (
            load_workbook(io.BytesIO(data), read_only=True, data_only=saved).worksheets
            for saved in (True, False)
        )
        # Programs that write formulas without calculating them ask for that to be done on opening.
        books = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
        pending = any(re.search(rb'fullCalcOnLoad="(1|true)"', book) for book in books)
        return [_worksheet(*pair, archive, pending) for pair in zip(values, formulas, strict=True)]


def _worksheet(values: Any, formulas: Any, archive: zipfile.ZipFile, pending: bool) -> Sheet:
    from openpyxl.utils import range_boundaries

    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs record a wrong size
    xml = archive.read(values._worksheet_path).decode("utf-8", "replace")
    pairs = ((row, row) for row in values.iter_rows())
    if re.search(r"<(\w+:)?f[ >]", xml):  # only then is a second reading worth its time
        pairs = (pair for pair in zip(values.iter_rows(), formulas.iter_rows(), strict=True))
    rows, fault = collect([_cell(*both) for both in zip(*pair, strict=True)] for pair in pairs)
    if pending and not any(cell.formula and cell.number for row in rows for cell in row):
        rows = [
            [c._replace(fault=NEVER_CALCULATED) if c.formula and c.number == 0 else c for c in row]
            for row in rows
        ]

    # openpyxl's streaming mode leaves these out, and its other mode makes a cell of every blank.
    for merged in _attributes(xml, "mergeCell"):
        column, first, _, last = range_boundaries(merged["ref"])
        merge_down(rows, (column or 1) - 1, (first or 1) - 1, last or len(rows))
    hidden_rows, number = set(), 0
    for row in _attributes(xml, "row"):
        number = int(row.get("r", number + 1))
        if row.get("hidden") in ("1", "true") or re.fullmatch(r"0(\.0*)?", row.get("ht", "")):
            hidden_rows.add(number - 1)
    if any(font.strike for font in values.parent._fonts):
        for index, cells in enumerate(values.iter_rows(max_row=len(rows))):
            if any(cell.value is not None and cell.font.strike for cell in cells):
                hidden_rows.add(index)
    hidden_columns = {
        column
        for span in _attributes(xml, "col")
        if span.get("hidden") in ("1", "true")
        for column in range(int(span["min"]) - 1, min(int(span["max"]), MAX_COLUMNS))
    }
    hidden = values.sheet_state != "visible"
    comments = _comments(archive, values._worksheet_path)
    return Sheet(rows, values.title, "", fault, hidden_rows, hidden_columns, hidden, comments)


def _comments(archive: zipfile.ZipFile, path: str) -> list[str]:
    from openpyxl.comments.comment_sheet import CommentSheet
    from openpyxl.packaging.relationship import get_dependents, get_rels_path
    from openpyxl.xml.constants import COMMENTS_NS
    from openpyxl.xml.functions import fromstring

    if (links := get_rels_path(path)) not in archive.namelist():
        return []
    return [
        comment.content
        for link in get_dependents(archive, links).find(COMMENTS_NS)
        for _, comment in CommentSheet.from_tree(fromstring(archive.read(link.target))).comments
    ]


def _attributes(xml: str, tag: str) -> Iterator[dict[str, str]]:
    for found in re.finditer(rf"<(?:\w+:)?{tag}\b([^<>]*)>", xml):
        yield dict(re.findall(r"""\b(\w+)=["']([^"']*)""", found[1]))


def _cell(saved: Any, typed: Any) -> Cell:
    formula = typed.data_type == "f"
    if formula and saved.value is None and saved.data_type != "str":
        return Cell(str(getattr(typed.value, "text", typed.value)), fault=NEVER_CALCULATED)
    cell = workbook_cell(saved.value, saved.number_format or "")
    return cell._replace(formula=True) if formula else cell


def read_xls(data: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def cell(raw: Any) -> Cell:
        known = book.format_map.get(book.xf_list[raw.xf_index].format_key)
        value, pattern = raw.value, (known and known.format_str) or ""
        if raw.ctype == xlrd.XL_CELL_DATE:
            if re.search(r"\[[hms]", pattern, re.I) or (value < 1 and ":" in pattern):
                return Cell(f"{24 * value:.15g} h", 24 * value, "h")
            value = xlrd.xldate_as_datetime(value, book.datemode)
        elif raw.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code.get(value, "#N/A")
        return workbook_cell(bool(value) if raw.ctype == xlrd.XL_CELL_BOOLEAN else value, pattern)

    sheets = []
    for sheet in book.sheets():
        rows, fault = collect(list(map(cell, row)) for row in sheet.get_rows())
        for first, end, column, _ in sheet.merged_cells:
            merge_down(rows, column, first, end)
        hidden_rows = {i for i, row in sheet.rowinfo_map.items() if row.hidden}
        for index, row in enumerate(sheet.get_rows()):
            fonts = (book.font_list[book.xf_list[c.xf_index].font_index] for c in row if c.value)
            if any(font.struck_out for font in fonts):
                hidden_rows.add(index)
        comments = [note.text for note in sheet.cell_note_map.values()]
        hidden_columns = {i for i, column in sheet.colinfo_map.items() if column.hidden}
        hidden = bool(sheet.visibility)
        sheets.append(
            Sheet(rows, sheet.name, "", fault, hidden_rows, hidden_columns, hidden, comments)
        )
    return sheets
