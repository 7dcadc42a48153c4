"""Checks of single inputs. Each returns the plain Python value or raises InputError."""

import math
from collections.abc import Collection, Iterable, Mapping, Set
from numbers import Real
from typing import Any

from koon.errors import InputError, TooLargeError
from koon.limits import LARGEST, SMALLEST


def _as_float(value: Any) -> float:
    """NaN for what is no number, so that every range check fails on it."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.inf


def number(field: str, value: Any, least: float = 0.0, most: float = LARGEST) -> float:
    result = _as_float(value)
    if not least <= result <= most:
        raise InputError(f"{field} is {value!r}; it must be a number from {least:g} to {most:g}")
    return result


def rate_or_time(field: str, value: Any) -> float:
    result = _as_float(value)
    if result != 0 and not SMALLEST <= result <= LARGEST:
        raise InputError(
            f"{field} is {value!r}; it must be 0 or a positive number "
            f"from {SMALLEST:g} to {LARGEST:g}"
        )
    return result


def whole_number(field: str, value: Any, least: int, most: float = math.inf) -> int:
    result = _as_float(value)
    if not (result.is_integer() and result >= least):
        raise InputError(f"{field} is {value!r}; it must be a whole number, {least} or more")
    if result > most:
        raise TooLargeError(f"{field} is {value!r}; the limit is {most:,}")
    return int(value)


def one_of(field: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        allowed = ", ".join(map(repr, choices))
        raise InputError(f"{field} is {value!r}; it must be one of {allowed}")
    return value


def sequence(field: str, value: Any, of: str) -> list[Any]:
    if isinstance(value, str | bytes | Mapping | Set) or not isinstance(value, Iterable):
        raise InputError(f"{field} is {value!r}; it must be a list of {of}")
    return list(value)
