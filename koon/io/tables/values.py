"""From a cell to a name, a rate per year, a time in years, a price or a count."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

from koon.errors import option
from koon.io.notation import money, units
from koon.io.notation.numbers import MARKS, Reading, read_cell
from koon.io.spreadsheets.cells import AmbiguousCell, BadCell, Cell
from koon.io.tables.headers import PLAIN, TIMES, TOLD, Column, Measure
from koon.io.tables.layout import Layout
from koon.limits import LARGEST, MAX_NAME_LENGTH, SMALLEST

NONE_WORDS = ("-", "–", "—", "nil", "none")
STOCK_WORDS = dict.fromkeys(("unlimited", "inf", "infinite", "∞"), math.inf)
STOCK_WORDS |= dict.fromkeys(NONE_WORDS, 0)
NO_NAME = "the name is empty; type one"
NO_UNITS = ("β", "beta", "k", "-", "per demand", "per start", "fraction")
# Words for "about" before a number, and a footnote's mark after it.
ORNAMENTS = re.compile(r"^(~|≈|ca(?![a-z])\.?|approx\.?|about) ?|[*†‡]+|(?<!\b10)\^\d$")
RANGE = re.compile(r"\d[\d.,]* ?[a-z€$£]* ?(-|–|—|/|~|\.\.+|…|to|bis|or|à) ?[€$£]?\d")
LIMIT = re.compile(
    r"[<>≤≥]|(up to|over|under|at least|at most|more than|less than|m(ax|in)\b)|.*\d\+"
)


class NoUnit(BadCell):
    """Neither the cell nor its header has a unit."""


def read_text(text: str) -> str:
    text = unicodedata.normalize("NFC", " ".join(text.split())).strip("\ufeff\u200b ")
    if len(text) > MAX_NAME_LENGTH:
        raise BadCell(f"the text is past the limit of {MAX_NAME_LENGTH} characters; shorten it")
    if re.search(r"[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text):
        raise BadCell(f"{text!r} holds a control character; type the name again")
    return text


def read_name(text: str) -> str:
    if not (name := read_text(text)):
        raise BadCell(NO_NAME)
    return name


def unit_problem(column: Column, unit: str) -> str:
    """Why this is no unit for the column; empty if it is one."""
    if column.measure is Measure.MONEY:
        known, allowed = bool(money.price_unit(unit)), "a currency, such as USD, k€ or € per 100"
    elif column.measure is Measure.SHAPE:
        known, allowed = unit in NO_UNITS, "a plain number"
    elif column.measure is Measure.SHARE:
        known, allowed = unit in (*NO_UNITS, "%"), "a plain number, or a percentage"
    elif column.measure is Measure.COUNT:
        known, allowed = unit.rstrip(".") in units.PIECES, "a plain count"
    elif column.measure is Measure.RATE:
        known = bool(units.rate_in_years(unit))
        allowed = "per hour, per year, per million hours or FIT"
    elif re.search(r"\b(work|business|wd\b|bd\b|arbeits|werk|shift)", unit):
        known, allowed = False, "calendar time, so that 10 working days are 2 weeks"
    else:
        known, allowed = bool(units.per_year(unit)), "minutes, hours, days, weeks, months or years"
    return "" if known else f"the unit {unit!r} is unknown here; use {allowed}"


class ValueReader:
    """Reads one file's numbers. ``1,500`` takes its meaning from the file's other numbers."""

    def __init__(self, table: Layout, fields: Iterable[str], decimal: str | None) -> None:
        readings = (read_cell(cell.text) for cell in table.all_cells(fields) if cell.number is None)
        self.marks = {next(iter(r.values)) for r in readings if r and len(r.values) == 1}
        self.delimiter, self.decimal = table.sheet.delimiter, decimal
        self.currencies: list[list[str]] = []  # those that each price is marked with
        self.unknown_units: set[str] = set()
        self.inferred = ""  # the first number that could have been read in two ways

    def read(self, column: Column, cell: Cell, beside: Sequence[str] = ()) -> float:
        """``beside`` holds the units that other columns of the row give to this one."""
        text, word = cell.text.strip(), units.tidy(cell.text)
        if column.kind.optional and word in ("", *NONE_WORDS):
            return float(column.kind.usual)
        if column.field == "stock" and word in STOCK_WORDS:
            return STOCK_WORDS[word]
        if not text:
            zero = "" if column.kind.name in ("mtbf", "quantity") else " (0 is allowed)"
            raise BadCell(f"the cell is empty; type a number{zero}")
        shown = repr(text if len(text) <= 40 else text[:40] + "…")
        if cell.fault:
            raise BadCell(f"{shown} {cell.fault}")
        if cell.borrowed and column.field == "stock" and cell.number:
            raise BadCell(f"{shown} is merged with the cell above; give each part its own stock")
        value, unit = cell.number, cell.unit
        if value is None:
            value, unit = self._parse(text, column, shown)
        if value < 0:
            raise BadCell(f"{shown} is negative; type a number that is 0 or more")
        if column.measure is not Measure.MONEY and (found := re.fullmatch(r"k(?: ?(h.*))?", unit)):
            value, unit = 1000 * value, found[1] or ""
        if unit == "%" and column.measure is Measure.RATE and column.unit.startswith("%"):
            unit = ""
        if column.rank == TOLD and column.unit and unit.isalpha() and not units.is_unit(unit):
            # A word that we do not know, such as a foreign one, is taken to repeat what was told.
            self.unknown_units.add(unit)
            unit = ""
        for each in filter(None, [unit, *beside]):
            if problem := unit_problem(column, each):
                raise BadCell(f"for {shown}, {problem}")
        if column.measure is Measure.MONEY:
            value *= self._price_factor(given := [column.unit, unit, *beside], cell.scale, shown)
            if value:
                self.currencies.append(money.currencies_in(given))
        else:
            value = self._converted(column, abs(value), unit or "".join(beside), shown)
        if value and not SMALLEST <= value <= LARGEST:
            raise BadCell(f"{shown} is too {'large' if value > 1 else 'small'}; check the number")
        return abs(value)

    def _parse(self, text: str, column: Column, shown: str) -> tuple[float, str]:
        text = ORNAMENTS.sub("", units.tidy(text[:200]))
        if column.measure is Measure.MONEY:
            text = re.sub(r"(?<=\d)[.,][-–]+", "", text)  # as in 450,-
        elif column.measure in TIMES and (hours := units.compound_hours(text)) is not None:
            if text.count(":") == 1 and (units.per_year(column.unit) or 0) > units.PER_YEAR["h"]:
                raise BadCell(f"{shown} could be hours or minutes; type a plain number")
            return hours, "h"
        if found := re.fullmatch(r"(?:(\d+) )?(1|[23](?=⁄)|(?<= )3)[/⁄]([234])\b ?(.*)", text):
            return int(found[1] or 0) + int(found[2]) / int(found[3]), found[4]
        if re.match(r"\d{1,4}([-./])\d{1,2}\1\d{2,4}\b(?<!\.\d{3})", text):
            raise BadCell(f"{shown} is a date; type a number, such as 14 or 0.25")
        per_pack = column.measure is Measure.MONEY and "/" in text
        if RANGE.match(text.lstrip("€$£")) and not per_pack and not re.search(r"\de-\d", text):
            raise BadCell(f"{shown} is a range; type its mean, or its upper end to be cautious")
        if LIMIT.match(text) and "e+" not in text:
            raise BadCell(f"{shown} is only a limit; type the number that you expect")
        if text.startswith("="):
            raise BadCell(f"{shown} is a formula with no saved result; type its value")
        if not (reading := read_cell(text)):
            raise BadCell(f"{shown} is not a number; type one, such as 14 or 0.25")
        return self._value(reading, column, shown), reading.unit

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
        elif not self.marks and column.measure is Measure.MONEY and (usual or reading.unit):
            value = max(values.values())  # a sum of money has two decimals, not three
        else:
            low, high = sorted(values.values())
            doubt = f"{shown} is ambiguous: {low:g} or {high:g}; write it without a thousands "
            raise AmbiguousCell(doubt + "separator, or give " + option("decimal", *MARKS))
        self.inferred = self.inferred or f"read {shown} as {value:g}, and the like in the same way"
        return value

    def _price_factor(self, given: list[str], scale: float, shown: str) -> float:
        """``given`` starts with the header's unit and the cell's own."""
        header, own, *beside = (money.price_unit(unit) or money.PriceUnit() for unit in given)
        multiples = {unit.multiple for unit in (header, own, *beside)} - {1}
        if scale == header.multiple:  # the format has scaled the number to suit the header
            multiples -= {scale}
        elif header.multiple != 1 and (scale != 1 or (own.currency and own.multiple == 1)):
            multiples.add(1)
        packs = {unit.pieces for unit in (header, own, *beside)} - {1}
        if len(multiples) > 1 or len(packs) > 1:
            raise BadCell(f"{shown} and its header give different multiples; keep one of them")
        return max(multiples, default=1) / max(packs, default=1)

    def _converted(self, column: Column, value: float, unit: str, shown: str) -> float:
        low, high = column.kind.bounds
        if column.measure is Measure.COUNT:
            if not float(value).is_integer() or not low <= value <= high:
                advice = f"use a whole number, {low} to {high:,}"
                raise BadCell(f"{shown} is no {column.field}; {advice}")
            return int(value)
        if column.measure in PLAIN:
            value /= 100 if "%" in (unit, column.unit) else 1
            if not low <= value <= high:
                sign = ", or a percentage with its sign" if column.measure is Measure.SHARE else ""
                raise BadCell(f"{shown} is out of range; use a number from {low} to {high}{sign}")
            return value
        if column.measure is Measure.LIFE and value == 0:
            raise BadCell("a mean time between failures cannot be 0; type a positive time")
        unit = unit or column.unit
        if not unit and value:
            raise NoUnit(f"{shown} has no unit; add one to the cell or to the header")
        if column.measure is Measure.RATE:
            return value * (units.rate_in_years(unit) or 1)  # a bad header is reported on its own
        count = units.per_year(unit) or 1
        return count / value if column.measure is Measure.LIFE else value / count
