"""Rows of a parts table that are no parts: totals, footnotes, and the machines of an order."""

import math
import re
from collections.abc import Sequence
from textwrap import shorten

from koon.errors import option
from koon.io.notation import units
from koon.io.notation.numbers import read_cell
from koon.io.parts.qualifiers import check_qualifiers
from koon.io.spreadsheets.cells import Cell
from koon.io.tables.headers import Column
from koon.io.tables.layout import Layout

TOTAL = (
    r"(grand |sub ?-?)?totals?|sum|summe|zwischensumme|gesamt(summe)?|totaal|totale|totaux|suma|"
    r"summa|razem|celkem|итого|合计|合計|总计|σ"
)
ONLY_TOTAL = re.compile(
    rf"\W*({TOTAL}|average|mean)( ?/ ?average)?"
    r"( (of |for )?(all )?(costs?|prices?|value|amount|spares|parts|items|order))*\W*"
)
WHOLE = re.compile(
    rf".*\b({TOTAL})\b.*|overall|result|(gesamt)?ergebnis|all( parts)?|(whole )?system"
)
CHARGE = re.compile(
    rf"(({TOTAL})\b.*\b(value|cost|price|amount|vat|tax)|net|gross|vat|gst|mwst|(sales )?tax|"
    r"freight|shipping|packing|discount|contingency)\b[\W\d]*"
)
FOOTNOTE = re.compile(
    r"[*†‡§#^]|\(?\d{1,2}\)|\[\d|(notes?|nb|n\.b|source|remarks?|legend|page|printed|prepared|"
    r"approved|checked|all prices|prices|end of)\b|.*\w: |(\S+ ){5}"
)
ORDER_LINES = ("machine", "crew")


def leave_out_extra_rows(table: Layout, identity: Sequence[Column]) -> None:
    """``identity`` holds the columns that name a part."""
    if line := table.columns.get("line"):
        machines = [n for n, cell in table.cells(line).items() if cell.text in ORDER_LINES]
        table.leave_out(machines, "as whole machines or crews")
    measured = [c for c in table.columns.values() if c.measure and not c.kind.optional]
    needed = [column for column in measured if column.field in table.vocabulary.required]
    if not needed:
        return
    last = max((n for n, row in table.rows.items() if any(_filled(row, needed))), default=0)
    names = {
        number: units.tidy(" ".join(row[c.position].text for c in identity))
        for number, row in table.rows.items()
    }
    headings = _totals_above_their_parts(table, names, measured)
    totals, remarks, sums = [], [], Sums(table)
    for number, row in table.rows.items():
        name, filled, matches = names[number], _filled(row, needed), sums.matches(row)
        fits = sum(column.position in matches for column in measured)
        charge = number > last and CHARGE.fullmatch(name)
        if number in headings or charge or _is_total(row, name, filled, sums.rows, fits, matches):
            totals.append(number)
            sums.start_section()
        elif not any(_filled(row, measured)) and _is_remark(table, number, name, last):
            remarks.append(number)
        else:
            adds_up = all(filled) and sums.rows > 1 and fits >= min(len(measured), 4)
            if (adds_up and number == last) or ONLY_TOTAL.fullmatch(name):
                doubt = f"took row {number} for a part, and not for a total; if it is one, give "
                table.notes.append(doubt + option("skip_rows", [number]))
            sums.add(row)
    check_qualifiers(table, [*range(1, table.top), *remarks])
    table.leave_out(totals, "as a total" if len(totals) == 1 else "as totals")
    texts = (" ".join(cell.text for cell in table.rows[number]) for number in remarks[:3])
    quoted = ", ".join(repr(shorten(text, 70)) for text in texts)
    table.leave_out(remarks, f"as {'a remark' if len(remarks) == 1 else 'remarks'}: {quoted}")


def _filled(row: list[Cell], columns: Sequence[Column]) -> list[bool]:
    return [bool(_values(row[c.position]) or row[c.position].fault) for c in columns]


def _is_total(
    row: list[Cell], name: str, filled: list[bool], parts: int, fits: int, matches: set[int]
) -> bool:
    """The less a row's words say so, the more of its measured cells must fit the parts' sums."""
    words = [units.tidy(cell.text) for cell in row if not cell.empty and not _values(cell)]
    whole = all(filled)
    if any(ONLY_TOTAL.fullmatch(text) for text in ([name] if whole and name else words)):
        return not whole or name in ("average", "mean") or fits >= (1 if parts > 1 else 3)
    if WHOLE.fullmatch(name) or re.search(rf"\b({TOTAL})\b", " ".join(words)):
        return fits >= 3 if whole else bool(matches) and (parts > 1 or fits > 1)
    return not name.strip("* ") and parts > 1 and fits >= (3 if whole else 2 if any(filled) else 1)


def _totals_above_their_parts(
    table: Layout, names: dict[int, str], measured: Sequence[Column]
) -> set[int]:
    if not any(map(WHOLE.fullmatch, list(names.values())[:-2])):
        return set()
    found, sums = set(), Sums(table)
    for number, row in reversed(table.rows.items()):
        if not WHOLE.fullmatch(names[number]):
            sums.add(row)
        elif sums.rows > 1 and len(sums.matches(row) & {c.position for c in measured}) >= 3:
            found.add(number)
            sums.start_section()
    return found


def _is_remark(table: Layout, number: int, name: str, last_part: int) -> bool:
    """A bare name might be a part whose data are missing, so it takes more than that."""
    texts = [units.tidy(cell.text) for cell in table.rows[number] if not cell.empty]
    apart = number > last_part and any(n not in table.rows for n in range(last_part, number))
    return not name or apart or bool(FOOTNOTE.match(texts[0]))


def _values(cell: Cell) -> list[float]:
    if cell.number is not None:
        return [cell.number]
    reading = read_cell(cell.text)
    plain = reading and (not reading.unit or units.is_unit(reading.unit))
    return list(reading.values.values()) if reading and plain else []


class Sums:
    """Each column's sums so far, and since the last subtotal, in the ways that people add up.

    Those are: under either decimal mark, times the quantity or the stock, and lives as rates.
    """

    WAYS = 4

    def __init__(self, table: Layout) -> None:
        self.rows, self.terms = 0, [0] * len(table.offered)
        self.sums = [[0.0] * 2 * self.WAYS for _ in table.offered]
        self.kinds = {column.position: column.kind.name for column in table.columns.values()}
        self.weights = [table.columns.get(field) for field in ("quantity", "stock")]

    def add(self, row: list[Cell]) -> None:
        self.rows += 1
        weights = [max(_values(row[c.position]), default=0) if c else 1 for c in self.weights]
        for position, values in enumerate(map(_values, row[: len(self.sums)])):
            if any(values):
                self.terms[position] += 1
                kind, value = self.kinds.get(position), values[0]
                ways = {
                    "mtbf": [1 / value, weights[0] / value],
                    "failure_rate": [value * weights[0], 0],
                    "price": [value * weight for weight in weights],
                }.get(kind or "", [0, 0])
                for i, term in enumerate([value, values[-1], *ways] * 2):
                    self.sums[position][i] += term

    def start_section(self) -> None:
        for sums in self.sums:
            sums[self.WAYS :] = [0] * self.WAYS

    def matches(self, row: list[Cell]) -> set[int]:
        found = set()
        for position, (sums, cell) in enumerate(zip(self.sums, row, strict=False)):
            values = list(filter(None, _values(cell)))
            values += [1 / x for x in values if self.kinds.get(position) == "mtbf"]
            if self.terms[position] >= min(self.rows, 2) and any(
                math.isclose(x, y, rel_tol=2e-3) for x in values for y in sums
            ):
                found.add(position)
        return found
