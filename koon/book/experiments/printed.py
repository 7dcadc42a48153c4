"""What Sleptchenko and van der Heijden (2016) print: data to compare with, never to compute from.

Values are text where the number of printed digits matters, and None where the paper has a dash.
"""

import json
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

HARDWARE = "Intel Xeon E5-2697v2, 2.70 GHz"


class PrintedRow(NamedTuple):
    """Availabilities are in percent, and the error in percentage points."""

    size: int
    exact_seconds: float | None
    exact: str | None
    approximate_seconds: float
    approximate: str
    error: str | None


def _table(name: str) -> dict[tuple[int, int], Any]:
    rows = json.loads(Path(__file__).with_name("printed.json").read_bytes())[name]
    return {tuple(row["key"]): tuple(row["cells"]) for row in rows}


TABLE_1 = {key: PrintedRow(*cells) for key, cells in _table("Table 1").items()}  # by (N, M)
TABLE_2 = {key: PrintedRow(*cells) for key, cells in _table("Table 2").items()}  # by (M, S)
TABLE_3 = _table("Table 3")  # by (N, M), the size and the seconds


def rounds_to(value: float, printed: str) -> bool:
    """Whether a value, rounded to the printed number of digits, is the printed one.

    >>> rounds_to(96.157, "96.16"), rounds_to(96.154, "96.16"), rounds_to(7.54e10, "7.5e10")
    (True, False, True)
    """
    return Decimal(value).quantize(Decimal(printed)) == Decimal(printed)
