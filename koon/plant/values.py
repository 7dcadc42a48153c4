"""From a cell to a rate per year, a time in years, a price or a stock level."""

import math
import unicodedata
from collections.abc import Callable, Iterable

from koon.limits import LARGEST, MAX_NAME_LENGTH, MAX_STOCK, SMALLEST
from koon.plant import units
from koon.plant.headers import Column
from koon.plant.numbers import MARKS, Reading, read_cell
from koon.plant.sheets import Cell

UNLIMITED_WORDS = ("unlimited", "inf", "infinite", "∞")
PIECES = ("", "pc", "pcs", "piece", "pieces", "unit", "units", "ea", "each", "count", "s")
UNIT_RULES: dict[str, tuple[Callable[[str], object], str]] = {
    "price": (units.price_unit, "a currency, such as USD or k€"),
    "stock": (PIECES.__contains__, "a plain count"),
    "rate": (units.rate_in_years, "per hour, per year, per million hours or FIT"),
    "time": (units.per_year, "minutes, hours, days, weeks, months or years"),
}


class BadCell(Exception):
    """Says what is wrong with a cell, and how to mend it."""


class NoUnit(BadCell):
    """Neither the cell nor its header has a unit."""


def read_name(cell: Cell) -> str:
    name = unicodedata.normalize("NFC", " ".join(cell.text.split())).strip("\ufeff\u200b ")
    if not name:
        raise BadCell("the name is empty; type one")
    if len(name) > MAX_NAME_LENGTH:
        raise BadCell(f"the name is past the limit of {MAX_NAME_LENGTH} characters; shorten it")
    if any(unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" for c in name):
        raise BadCell(f"{name!r} holds a control character; type the name again")
    return name


def unit_problem(column: Column, unit: str) -> str:
    """Why this is no unit for the column; empty if it is one."""
    accepts, allowed = UNIT_RULES.get(column.kind, UNIT_RULES["time"])
    return "" if accepts(unit) else f"the unit {unit!r} is unknown here; use {allowed}"


class ValueReader:
    """Reads one file's numbers. ``1,500`` takes its meaning from the file's other numbers."""

    def __init__(self, cells: Iterable[Cell], delimiter: str, decimal: str | None) -> None:
        readings = (read_cell(cell.text) for cell in cells if cell.number is None)
        self.marks = {next(iter(r.values)) for r in readings if r and len(r.values) == 1}
        self.delimiter, self.decimal = delimiter, decimal
        self.currency = ""
        self.inferred = ""  # the first number that could have been read in two ways

    def read(self, column: Column, cell: Cell) -> float:
        text = cell.text.strip()
        if not text:
            zero = "" if column.kind == "mtbf" else " (0 is allowed)"
            raise BadCell(f"the cell is empty; type a number{zero}")
        if column.kind == "stock" and units.tidy(text) in UNLIMITED_WORDS:
            return math.inf
        shown = repr(text if len(text) <= 40 else text[:40] + "…")
        if cell.number is not None:
            value, unit = cell.number, cell.unit
        elif text.startswith("="):
            raise BadCell(f"{shown} is a formula with no saved result; type its value")
        elif reading := read_cell(text):
            value, unit = self._value(reading, column, shown), reading.unit
        else:
            raise BadCell(f"{shown} is not a number; type one, such as 14 or 0.25")
        if value < 0:
            raise BadCell(f"{shown} is negative; type a number that is 0 or more")
        if unit and (problem := unit_problem(column, unit)):
            raise BadCell(f"in {shown}, {problem}")
        value = self._converted(column, abs(value), unit, shown)
        if value and not SMALLEST <= value <= LARGEST:
            raise BadCell(f"{shown} is too {'large' if value > 1 else 'small'}; check the number")
        return value

    def _value(self, reading: Reading, column: Column, shown: str) -> float:
        values = reading.values
        if self.decimal:
            if self.decimal not in values:
                raise BadCell(f"{shown} is not written with a decimal {self.decimal}; retype it")
            return values[self.decimal]
        if len(set(values.values())) == 1:
            return next(iter(values.values()))
        usual = self.delimiter == "," and "comma" not in self.marks
        if usual and "," not in shown:
            return values["point"]
        if len(self.marks) == 1:
            value = values[next(iter(self.marks))]
        elif not self.marks and column.kind == "price" and (usual or reading.unit):
            value = max(values.values())  # a sum of money has two decimals, not three
        else:
            low, high = sorted(values.values())
            options = " or ".join(f"--decimal {name}" for name in MARKS)
            raise BadCell(
                f"{shown} is ambiguous: {low:g} or {high:g}; write it without a thousands "
                f"separator, or give {options}"
            )
        self.inferred = self.inferred or f"read {shown} as {value:g}, and the like in the same way"
        return value

    def _converted(self, column: Column, value: float, unit: str, shown: str) -> float:
        if column.kind == "stock":
            if not value.is_integer() or value > MAX_STOCK:
                raise BadCell(f"{shown} is no stock; use a whole number up to {MAX_STOCK:,}")
            return int(value)
        if column.kind == "price":
            prices = [units.price_unit(u) or (1.0, "") for u in (column.unit, unit)]
            for currency in filter(None, (currency for _, currency in prices)):
                self.currency = self.currency or currency
                if currency != self.currency:
                    raise BadCell(
                        f"{shown} is in {currency.upper()} and others are in "
                        f"{self.currency.upper()}; use one currency"
                    )
            (in_header, _), (in_cell, _) = prices
            if unit and in_header not in (1, in_cell):
                raise BadCell(f"{shown} and the header give different multiples; keep one of them")
            return value * max(in_header, in_cell)
        if column.kind == "mtbf" and value == 0:
            raise BadCell("a mean time between failures cannot be 0; type a positive time")
        unit = unit or column.unit
        if not unit and value:
            raise NoUnit(f"{shown} has no unit; add one to the cell or to the header")
        if column.kind == "rate":
            return value * (units.rate_in_years(unit) or 1)  # a bad header is reported on its own
        count = units.per_year(unit) or 1
        return count / value if column.kind == "mtbf" else value / count
