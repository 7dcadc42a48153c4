"""Excel's workbooks, new and old."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from koon.io.spreadsheets.cells import NEVER_CALCULATED, Cell, Sheet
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

    values.reset_dimensions()  # some programs record a wrong size
    formulas.reset_dimensions()
    xml = archive.read(path := values._worksheet_path).decode("utf-8", "replace")
    sheet = Sheet(values.title, values.sheet_state != "visible", _comments(archive, path))
    if re.search(r"<(\w+:)?f[ >]", xml):  # only then is a second reading worth its time
        sheet.fill(list(map(_cell, *rows)) for rows in zip(values, formulas, strict=True))
    else:
        sheet.fill(list(map(_cell, row, row)) for row in values)
    if pending and not any(cell.formula and cell.number for row in sheet.rows for cell in row):
        sheet.rows = [
            [c._replace(fault=NEVER_CALCULATED) if c.formula and c.number == 0 else c for c in row]
            for row in sheet.rows
        ]

    # openpyxl's streaming mode leaves these out, and its other mode makes a cell of every blank.
    for merged in _attributes(xml, "mergeCell"):
        column, first, _, last = range_boundaries(merged["ref"])
        sheet.merge_down((column or 1) - 1, (first or 1) - 1, last or len(sheet.rows))
    number = 0
    for row in _attributes(xml, "row"):
        number = int(row.get("r", number + 1))
        if row.get("hidden") in ("1", "true") or re.fullmatch(r"0(\.0*)?", row.get("ht", "")):
            sheet.hidden_rows.add(number - 1)
    for span in _attributes(xml, "col"):
        if span.get("hidden") in ("1", "true"):
            first, last = int(span["min"]), min(int(span["max"]), MAX_COLUMNS)
            sheet.hidden_columns.update(range(first - 1, last))
    if any(font.strike for font in values.parent._fonts):
        for index, cells in enumerate(values.iter_rows(max_row=len(sheet.rows))):
            if any(cell.value is not None and cell.font.strike for cell in cells):
                sheet.hidden_rows.add(index)
    return sheet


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

    def struck(raw: Any) -> bool:
        return raw.value and book.font_list[book.xf_list[raw.xf_index].font_index].struck_out

    def read(raw: Any) -> Sheet:
        sheet = Sheet(raw.name, bool(raw.visibility), [n.text for n in raw.cell_note_map.values()])
        sheet.fill(list(map(cell, row)) for row in raw)
        for first, end, column, _ in raw.merged_cells:
            sheet.merge_down(column, first, end)
        sheet.hidden_rows = {i for i, row in raw.rowinfo_map.items() if row.hidden}
        sheet.hidden_rows |= {i for i, row in enumerate(raw) if any(map(struck, row))}
        sheet.hidden_columns = {i for i, column in raw.colinfo_map.items() if column.hidden}
        return sheet

    return list(map(read, book.sheets()))
