"""OpenDocument spreadsheets. They hold each cell's value, and the text that is shown for it."""

import datetime as dt
import io
import math
import re
from collections.abc import Iterator
from typing import Any

from koon.io.notation.money import SHARED_SIGNS
from koon.io.notation.numbers import read_cell
from koon.io.spreadsheets.cells import EMPTY, NEVER_CALCULATED, Cell, Sheet
from koon.io.spreadsheets.number_formats import shown_as, workbook_cell
from koon.limits import MAX_COLUMNS, MAX_ROWS


def read_ods(data: bytes) -> list[Sheet]:
    from odfdo import Document

    document = Document(io.BytesIO(data))
    tables = enumerate(document.body.tables)
    return [_sheet(table, not document.get_table_displayed(i)) for i, table in tables]


def _sheet(table: Any, hidden: bool) -> Sheet:
    comments = [p.inner_text for p in table.get_elements(".//office:annotation/text:p")]
    sheet = Sheet(table.name or "", hidden, comments)
    merges = []

    def rows() -> Iterator[list[Cell]]:
        for places, row in _runs(table, ".//table:table-row", "rows", MAX_ROWS):
            cells: list[Cell] = []
            both = "table:table-cell | table:covered-table-cell"
            for columns, element in _runs(row, both, "columns", MAX_COLUMNS):
                cells += [_cell(element)] * len(columns)
                if (span := int(element.get_attribute("table:number-rows-spanned") or 1)) > 1:
                    merges.append((columns.start, places.start, places.start + span))
            while cells and cells[-1].empty:
                cells.pop()
            sheet.hidden_rows.update(places if _is_hidden(row) else ())
            yield from (list(cells) for _ in places)

    sheet.fill(rows())
    for merge in merges:
        sheet.merge_down(*merge)
    for places, column in _runs(table, ".//table:table-column", "columns", MAX_COLUMNS):
        sheet.hidden_columns.update(places if _is_hidden(column) else ())
    return sheet


def _runs(parent: Any, path: str, kind: str, limit: int) -> Iterator[tuple[range, Any]]:
    """Each element with the places that it fills. Repeats that pass the limit are cut there."""
    start = 0
    for element in parent.get_elements(path):
        repeats = int(element.get_attribute(f"table:number-{kind}-repeated") or 1)
        end = start + max(1, min(repeats, limit + 1 - start))
        yield range(start, end), element
        start = end


def _is_hidden(element: Any) -> bool:
    return element.get_attribute("table:visibility") in ("collapse", "filter")


def _cell(element: Any) -> Cell:
    if element.tag != "table:table-cell":
        return EMPTY
    shown = " ".join(p.inner_text.strip() for p in element.get_elements("text:p"))
    kind, formula = (element.get_attribute(a) for a in ("office:value-type", "table:formula"))
    if formula and not kind and not shown:
        return Cell(formula.partition(":")[2], fault=NEVER_CALCULATED)
    if kind == "date":
        date = dt.datetime.fromisoformat(element.get_attribute("office:date-value"))
        return workbook_cell(date, "")
    if kind == "time":
        pieces = re.findall(r"([\d.]+)([DHMS])", element.get_attribute("office:time-value"))
        hours = sum(float(x) * {"D": 24, "H": 1, "M": 1 / 60, "S": 1 / 3600}[u] for x, u in pieces)
        return Cell(shown or f"{hours:g} h", hours, "h")
    if kind not in ("float", "currency", "percentage"):
        return Cell(shown)
    value, reading = float(element.get_attribute("office:value")), read_cell(shown)
    words, scale = reading.unit if reading else "", 1.0
    if reading and value and kind != "percentage":
        misfits = {
            factor: min(abs(value / factor - seen) for seen in reading.values.values())
            for factor in (1.0, 1e3, 1e6)
        }
        seen_zero = not any(reading.values.values()) and abs(value) < 1
        scale = 1.0 if seen_zero or math.isnan(value) else min(misfits, key=misfits.__getitem__)
    if words in ("", *SHARED_SIGNS):
        words = element.get_attribute("office:currency") or words
    cell = shown_as(value, words, scale, kind == "percentage")
    return cell._replace(text=shown if shown.isdigit() else cell.text, formula=bool(formula))
