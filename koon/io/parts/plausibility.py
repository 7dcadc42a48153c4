"""Inputs that are allowed, and probably a mistake."""

import statistics
from collections.abc import Callable, Sequence

from koon.model.system import Part

DOUBTS: dict[str, Callable[[Part], bool]] = {
    "fitting takes longer than the part lives": lambda p: p.replacement_time * p.failure_rate > 1,
    "the part fails more than once a day": lambda p: p.failure_rate > 365,
    "the part lives for over a million years": lambda p: 0 < p.failure_rate < 1e-6,
    "fitting takes over half a year": lambda p: p.replacement_time > 0.5,
    "the lead time is over five years": lambda p: p.lead_time > 5,
}


def implausible(parts: Sequence[Part], priced: bool) -> list[str]:
    """Warnings about parts whose times are in years."""
    warnings = []

    def warn(doubt: str, found: Sequence[Part], advice: str) -> None:
        if found:
            more = f" and {len(found) - 3:,} more" if len(found) > 3 else ""
            names = ", ".join(repr(part.label) for part in found[:3])
            warnings.append(f"for {names}{more}, {doubt}; {advice}")

    if not any(part.failure_rate for part in parts):
        warnings.append("no part ever fails, so the plant is never down; check the failure rates")
    else:
        idle = [part for part in parts if not part.failure_rate]
        warn("the failure rate is 0", idle, "if it is only unknown, type an estimate")
    for doubt, applies in DOUBTS.items():
        warn(doubt, list(filter(applies, parts)), "check the unit")
    if priced:
        warn("the price is 0", [p for p in parts if not p.price], "such spares count as free")
    *others, dearest = sorted(parts, key=lambda part: part.price)
    if len(prices := [part.price for part in others if part.price]) > 1:
        over_next = dearest.price / prices[-1]
        over_usual = dearest.price / statistics.median(prices)
        if over_next >= 100 or (over_next >= 10 and over_usual >= 1000):
            warn(f"the price is {over_usual:,.0f} times the usual one", [dearest], "check it")
    return warnings
