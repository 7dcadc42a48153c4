"""Dates as people write them. 03/04/2021 takes its meaning from the file's other dates."""

import datetime as dt
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import lru_cache

from koon.errors import option
from koon.io.spreadsheets.cells import AmbiguousCell, BadCell, Cell

ORDERS = ("day-first", "month-first")
YEAR_FIRST = "year-first"
SHORT = re.compile(r"\d\d[-./]\d\d[-./]\d\d(?!\d)")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
WEEKDAY_OR_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b|^(mon|tue|wed|thu|fri|sat|sun)\w*")
SPREADSHEET_EPOCH = dt.datetime(1899, 12, 30)
CLOCK = re.compile(
    r"[ t,]+(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(am|pm)? ?(?:z|utc|[+-]\d\d:?\d\d)?$"
)


@lru_cache(maxsize=300_000)
def readings(text: str) -> dict[str, dt.datetime]:
    """The moment that the text stands for, under each order that makes sense of it."""
    text, time = " ".join(text.lower().split()), dt.timedelta()
    if clock := CLOCK.search(text):
        hours = int(clock[1]) % 12 + {"am": 0, "pm": 12}[clock[4]] if clock[4] else int(clock[1])
        time = dt.timedelta(hours=hours, minutes=int(clock[2]), seconds=int(clock[3] or 0))
        text = text[: clock.start()]
    if re.fullmatch(r"[2-7]\d{4}(\.\d+)?", text):  # a spreadsheet's count of days
        return dict.fromkeys(ORDERS, SPREADSHEET_EPOCH + dt.timedelta(days=float(text)))
    text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text)
    pieces = re.findall(r"\d+|[a-z]+", WEEKDAY_OR_ORDINAL.sub("", text))
    if len(pieces) != 3 or re.search(r"[^\w ,./-]", text):
        return {}
    first, second, third = pieces
    options = [(third, second, first), (third, first, second)]  # year, month and day, by ORDERS
    if len(first) == 4 and first.isdigit():
        options = [(first, second, third)] * 2
    elif first.isalpha() or second.isalpha():
        options = [options[1] if first.isalpha() else options[0]] * 2
    found = {}
    for order, (year, month, day) in zip(ORDERS, options, strict=True):
        with suppress(ValueError, OverflowError):
            number = MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
            full_year = int(year)
            if len(year) == 2:
                full_year += 2000 if full_year < 70 else 1900
            if 1900 < full_year < 2200:
                found[order] = dt.datetime(full_year, number, int(day)) + time
    return found


def _tighter_year_first(texts: Collection[str]) -> bool:
    """Days that are mistaken for years spread a log over decades."""
    short = [text for text in texts if SHORT.match(text)]
    if not short or not all(readings("20" + text) for text in short):
        return False
    firsts, lasts = ([int(text[at : at + 2]) for text in short] for at in (0, 6))
    return max(firsts) - min(firsts) < max(lasts) - min(lasts)


class DateReader:
    def __init__(self, cells: Iterable[Cell], order: str | None) -> None:
        texts = {cell.text.strip() for cell in cells} - {""}
        self.year_first, order = order == YEAR_FIRST, None if order == YEAR_FIRST else order
        self.might_be_year_first = not (order or self.year_first) and _tighter_year_first(texts)
        each = map(readings, texts)
        self.shown = {next(iter(found)) for found in each if len(found) == 1}
        self.order = order or (next(iter(self.shown)) if len(self.shown) == 1 else None)
        self.inferred = ""

    def read(self, text: str) -> dt.datetime:
        shown, short = repr(text.strip()[:40]), SHORT.match(text.strip())
        if short and self.might_be_year_first:
            doubt = f"{shown} is ambiguous, as it may start with the year; give "
            raise AmbiguousCell(doubt + option("dates", YEAR_FIRST, *ORDERS))
        found = readings("20" + text.strip() if short and self.year_first else text)
        if not found:
            raise BadCell(f"{shown} is not a date; write it like 2021-04-03")
        if len(found) == 2 and len(set(found.values())) == 1:
            return found[ORDERS[0]]
        if self.order is None:
            why = "the file mixes both orders" if self.shown else "nothing shows which is the month"
            raise AmbiguousCell(f"{shown} is ambiguous, as {why}; give " + option("dates", *ORDERS))
        if self.order not in found:
            raise BadCell(f"{shown} is not written {self.order}; write it like 2021-04-03")
        if len(found) == 2 and not self.inferred:
            day = found[self.order]
            self.inferred = f"read {shown} as {day:%d %B %Y}, and the like in the same way"
        return found[self.order]
