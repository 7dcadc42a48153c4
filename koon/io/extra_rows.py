"""Rows of a parts table that are no parts: totals, footnotes, and the machines of an order."""

import math
import re
from collections.abc import Sequence
from textwrap import shorten

from koon.io import units
from koon.io.cells import Cell
from koon.io.headers import Column
from koon.io.layout import Layout
from koon.io.numbers import read_cell
from koon.io.qualifiers import check_qualifiers, row_text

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
    measured = [
        column
        for column in table.columns.values()
        if column.kind in units.MEASURED and column.kind not in units.OPTIONAL
    ]
    needed = [column for column in measured if column.field in table.vocabulary.required]
    if not needed:
        return

    def has_numbers(row: list[Cell], columns: Sequence[Column]) -> list[bool]:
        return [bool(_values(row[c.position])) or bool(row[c.position].fault) for c in columns]

    last = max((n for n, row in table.rows.items() if any(has_numbers(row, needed))), default=0)
    names = {
        number: units.tidy(" ".join(row[c.position].text for c in identity))
        for number, row in table.rows.items()
    }
    headings = _totals_above_their_parts(table, names, measured)
    totals, remarks, sums = [], [], Sums(table)
    for number, row in table.rows.items():
        name = names[number]
        words = [units.tidy(cell.text) for cell in row if not cell.empty and not _values(cell)]
        whole, matches = all(has_numbers(row, needed)), sums.matches(row)
        fits = sum(column.position in matches for column in measured)
        if number in headings or (number > last and CHARGE.fullmatch(name)):
            is_total = True
        elif any(ONLY_TOTAL.fullmatch(text) for text in ([name] if whole and name else words)):
            is_total = (
                not whole or name in ("average", "mean") or fits >= (1 if sums.rows > 1 else 3)
            )
        elif WHOLE.fullmatch(name) or re.search(rf"\b({TOTAL})\b", " ".join(words)):
            is_total = fits >= 3 if whole else bool(matches) and (sums.rows > 1 or fits > 1)
        else:
            bare = not any(has_numbers(row, needed))
            is_total = (
                not name.strip("* ")
                and sums.rows > 1
                and fits >= (3 if whole else 1 if bare else 2)
            )
        if is_total:
            totals.append(number)
            sums.start_section()
        elif not any(has_numbers(row, measured)) and _is_remark(table, number, name, last):
            remarks.append(number)
        else:
            adds_up = whole and sums.rows > 1 and fits >= min(len(measured), 4) and number == last
            if adds_up or ONLY_TOTAL.fullmatch(name):
                advice = f"if it is one, give --skip-rows {number}"
                table.notes.append(f"took row {number} for a part, and not for a total; {advice}")
            sums.add(row)
    check_qualifiers(table, [*range(1, table.top), *remarks])
    table.leave_out(totals, "as a total" if len(totals) == 1 else "as totals")
    quoted = ", ".join(repr(shorten(row_text(table, number), 70)) for number in remarks[:3])
    table.leave_out(remarks, f"as {'a remark' if len(remarks) == 1 else 'remarks'}: {quoted}")


def _totals_above_their_parts(
    table: Layout, names: dict[int, str], measured: Sequence[Column]
) -> set[int]:
    found, sums = set(), Sums(table)
    if not any(map(WHOLE.fullmatch, list(names.values())[:-2])):
        return set()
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
        self.kinds = {column.position: column.kind for column in table.columns.values()}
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
                    "rate": [value * weights[0], 0],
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
