"""What every kind of file is read into: sheets of cells, as their user sees them."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from koon.errors import InputError
from koon.limits import MAX_COLUMNS, MAX_ROWS

Problem = tuple[int, str]  # with its row as a spreadsheet shows it, or 0 for the whole file
ROWS_WALKED = 1_100_000  # some programs save a million empty rows
NEVER_CALCULATED = (
    "is a formula that was never calculated; open the file in a spreadsheet, recalculate all "
    "(Ctrl+Shift+F9) and save it"
)


class BadCell(InputError):
    """Says what is wrong with a cell, and how to mend it."""


class AmbiguousCell(BadCell):
    """One option settles this cell, and all that are like it."""


class Cell(NamedTuple):
    """``number`` is set where a workbook stores one, and ``unit`` where its format shows one."""

    text: str
    number: float | None = None
    unit: str = ""
    scale: float = 1  # the format shows the number divided by this
    formula: bool = False
    borrowed: bool = False  # from the cell above, with which it is merged
    fault: str = ""  # why no number can be taken from it, and the mend

    @property
    def empty(self) -> bool:
        return not self.text.strip()


EMPTY = Cell("")


@dataclass
class Sheet:
    """A worksheet, or a text file as one delimiter splits it. Indices start at 0."""

    title: str = ""
    hidden: bool = False
    comments: Collection[str] = ()
    delimiter: str = ""
    rows: list[list[Cell]] = field(default_factory=list)
    fault: Problem | None = None  # why the rows stop early
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def fill(self, rows: Iterable[list[Cell]]) -> None:
        """Take the rows that are within the limits."""
        for number, row in enumerate(rows, 1):
            if any(cell.text for cell in (row if number > MAX_ROWS else row[MAX_COLUMNS:])):
                limit = f"{MAX_ROWS:,} rows" if number > MAX_ROWS else f"{MAX_COLUMNS} columns"
                self.fault = number, f"row {number:,} is past the limit of {limit}"
            elif number > ROWS_WALKED:
                self.fault = 0, f"the file is past the limit of {MAX_ROWS:,} rows"
            elif number <= MAX_ROWS:
                self.rows.append(row[:MAX_COLUMNS])
            if self.fault:
                break

    def merge_down(self, column: int, first: int, end: int) -> None:
        """Let the rows after ``first`` see the cell that they share with it."""
        if first < len(self.rows) and column < len(self.rows[first]):
            for row in self.rows[first + 1 : end]:
                row += [EMPTY] * (column + 1 - len(row))
                row[column] = self.rows[first][column]._replace(borrowed=True)


def guarded(text: str) -> str:
    """Text for a CSV cell that no spreadsheet will run as a formula."""
    return "'" + text if re.match(r"['\s]*[=+\-@]", text) else text


def unguarded(text: str) -> str:
    return text[1:] if re.match(r"'['\s]*[=+\-@]", text) else text
