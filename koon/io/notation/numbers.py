"""Numbers as people write them, with either decimal mark."""

import re
from functools import lru_cache
from typing import NamedTuple

from koon.io.notation.units import tidy

MARKS = {"point": ".", "comma": ","}

_CELL = re.compile(
    r"(?P<sign>[+-]?) ?(?P<before>[^\d.,+#-]*?) ?(?P<late_sign>[+-]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,'’]|[ ](?=\d{3}(?!\d)))*)"
    r"(?:e(?P<exponent>[+-]?\d{1,4})| ?[x×*] ?10\^(?P<power>[+-]?\d{1,4}))? ?(?P<after>.*)",
    re.ASCII,
)


class Reading(NamedTuple):
    """What a cell says: its value under each decimal mark that makes sense of it, and its unit."""

    values: dict[str, float]
    unit: str


@lru_cache(maxsize=100_000)  # totals, the decimal mark and the value each need a cell
def read_cell(text: str) -> Reading | None:
    """None if the text holds no number.

    >>> read_cell("1.234,5 €"), read_cell("1,500").values
    (Reading(values={'comma': 1234.5}, unit='€'), {'point': 1500.0, 'comma': 1.5})
    """
    found = _CELL.fullmatch(tidy(text)) if len(text) < 100 else None
    if not found:
        return None
    sign = found["sign"] + found["late_sign"]
    exponent = found["exponent"] or found["power"]
    values = {}
    for name, mark in MARKS.items():
        whole, _, fraction = found["digits"].partition(mark)
        # Groups of three, or the Indian groups of two before the last three.
        grouped = r"[1-9]\d{0,2}(\D)\d{3}(\1\d{3})*|[1-9]\d?(,\d\d)+,\d{3}"
        whole_ok = re.fullmatch(r"\d*", whole) or (not exponent and re.fullmatch(grouped, whole))
        if whole_ok and re.fullmatch(r"\d*", fraction) and len(sign) < 2:
            digits = re.sub(r"\D", "", whole)
            values[name] = float(f"{sign}{digits}.{fraction}e{exponent or 0}")
    return Reading(values, f"{found['before']} {found['after']}".strip()) if values else None
