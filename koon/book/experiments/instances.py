"""The systems of the paper and our tiny plant, with time in years and prices in US dollars.

The part data are Table 4 of Sleptchenko and van der Heijden (2016).
"""

from dataclasses import replace
from typing import Any

from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR
from koon.model.distribution import Distribution
from koon.model.plant import Plant
from koon.model.system import Part, Stock, System, papers_model

# name, failures a year, replacement time in hours, lead time in days, price
TABLE_4 = (
    ("P1", 1.0, 14, 84, 5_000),
    ("P2", 1.0, 2, 28, 1_000),
    ("P3", 1.0, 8, 28, 1_000),
    ("P4", 0.2, 336, 112, 10),
    ("P5", 0.2, 96, 56, 7_000),
    ("P6", 0.4, 4, 28, 35_000),
    ("P7", 0.2, 72, 28, 5_000),
    ("P8", 0.2, 5, 14, 5_000),
    ("P9", 0.4, 168, 7, 10_000),
    ("P10", 1.0, 5, 1e-6, 10),
)
COMPONENT_PRICE = 1_500_000

# The paper scales the failure rates in Tables 1 and 2 without saying by how much. Each factor is
# the simple fraction that one printed cell implies; see accuracy.recover_scale.
TABLE_1_SCALES = {4: 1.0, 5: 5 / 3, 6: 7 / 3}
TABLE_2_SCALE = 7.0
TABLE_1_STOCK = (1, 2, 1, 2, 1)


def part_in_years(
    name: str, rate: float, hours: float, days: float, price: float, **more: Any
) -> Part:
    """A part from a row in the units of Table 4."""
    return Part(name, rate, hours / HOURS_PER_YEAR, days / DAYS_PER_YEAR, price, **more)


def case_study(installed: int = 6) -> System:
    """The paper's chilling plant: pumps with ten part types, three needed, the rest cold.

    Time is in years and prices are in US dollars.

    >>> plant = case_study()
    >>> plant.required, plant.installed, round(plant.failure_rate, 9)
    (3, 6, 5.6)
    """
    parts = [part_in_years(*row) for row in TABLE_4]
    return System(parts, installed, required=3, component_price=COMPONENT_PRICE)


def tiny_plant() -> System:
    """The invented plant that the book solves by hand: two pumps, one needed, the other cold.

    A seal fails twice a year, takes one month to fit and three to arrive. A bearing fails once a
    year, takes two months to fit and four to arrive. Time is in years, and prices in US dollars.

    >>> [(part.name, 1 / part.replacement_time, 1 / part.lead_time) for part in tiny_plant().parts]
    [('seal', 12.0, 4.0), ('bearing', 6.0, 3.0)]
    """
    parts = [Part("seal", 2, 1 / 12, 1 / 4, 1_000), Part("bearing", 1, 1 / 6, 1 / 3, 1_500)]
    return System(parts, installed=2, required=1, component_price=20_000)


def table_1_case(installed: int, parts: int, scale: float | None = None) -> tuple[System, Stock]:
    """The system and stock of a row of Table 1. ``scale`` replaces its factor on the rates."""
    system = System(case_study().parts[:parts], installed, required=3, warm=1)
    scale = TABLE_1_SCALES[installed] if scale is None else scale
    return system.scaled(scale), TABLE_1_STOCK[:parts]


def table_2_case(parts: int, level: int, scale: float = TABLE_2_SCALE) -> tuple[System, Stock]:
    """The system and stock of a row of Table 2, with ``level`` spares of each part."""
    system = System(case_study().parts[:parts], installed=4, required=2, warm=1)
    return system.scaled(scale), (level,) * parts


def table_3_case(installed: int, parts: int) -> tuple[System, Stock]:
    """Our own inputs, since the paper gives none: Table 4 repeated, k = N/2, one spare of each."""
    ten = case_study().parts
    repeated = [replace(ten[i % len(ten)], name=f"P{i + 1}") for i in range(parts)]
    return System(repeated, installed, required=(installed + 1) // 2), (1,) * parts


def aggregated(system: System) -> System:
    """All part types merged into one, with times and price weighted by failures (section 5.3)."""
    papers_model(system, "aggregated")

    def mean(field: str) -> float:
        return sum(p.component_rate * getattr(p, field) for p in system.parts) / system.failure_rate

    fitting, lead, price = map(mean, ("replacement_time", "lead_time", "price"))
    return system.replace(parts=[Part("average part", system.failure_rate, fitting, lead, price)])


def example_plant() -> Plant:
    """An invented waterworks, in years and euros, with every feature of the general model."""
    seal = part_in_years("seal", 0.5, 8, 42, 1500, quantity=2, lifetime=Distribution.weibull(2))
    drive = part_in_years("drive", 0.2, 6, 84, 9000, common_cause=0.05, start_failure=0.005)
    feed = [seal, drive, part_in_years("impeller", 0.15, 48, 120, 14_000)]
    booster = [replace(seal, failure_rate=0.8), drive, part_in_years("bearing", 0.4, 16, 56, 3000)]
    groups = {
        "feed": System(feed, 3, 2, component_price=180_000),
        "booster": System(booster, 2, 1, hot=1, component_price=90_000),
    }
    return Plant(groups, crews=1)
