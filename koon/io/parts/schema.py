"""The columns of a parts table.

A new field of ``Part`` needs one line in ``COLUMNS``. It is then recognised by its header, read
in any unit, checked, written where some part needs it, and shown by ``koon check``.
"""

from typing import Any

from koon.io.notation.units import PER_YEAR
from koon.io.parts.spellings import AMBIGUOUS, PATTERNS, SPELLINGS
from koon.io.tables.headers import Kind, Measure, Vocabulary
from koon.limits import MAX_QUANTITY, MAX_STOCK
from koon.model.distribution import Distribution
from koon.model.system import GREATEST, Part

FORMAT = 2  # format 1 has only the columns with no usual value
NAMING = ("name", "description", "number")  # the first that a row has is its name


def _share(name: str, header: str, title: str, digits: int, shared: bool = False) -> Kind:
    return Kind(name, header, Measure.SHARE, 0, (0, GREATEST[name]), shared, title, digits)


COLUMNS = (
    Kind("name", "name"),
    Kind("failure_rate", "failure rate (per year)", Measure.RATE),
    Kind("replacement_time", "replacement time (hours)", Measure.TIME),
    Kind("lead_time", "lead time (days)", Measure.TIME, shared=True),
    Kind("price", "price", Measure.MONEY, shared=True),
    Kind("stock", "stock", Measure.COUNT, bounds=(0, MAX_STOCK), shared=True),
    Kind("quantity", "number in each machine", Measure.COUNT, usual=1, bounds=(1, MAX_QUANTITY)),
    Kind("number", "part number", usual=""),
    Kind("description", "description", usual=""),
    Kind("group", "group", usual=""),
    _share("common_cause", "common cause", "Common cause", digits=4),
    _share("start_failure", "failure to start", "Fails to start", digits=4),
    Kind("shape", "Weibull shape", Measure.SHAPE, usual=1, bounds=(0.35, 39), title="Shape"),
    _share("rate_cv", "rate cv", "Rate cv", digits=3),
    _share("lead_time_cv", "mean lead time cv", "Lead cv", digits=3, shared=True),
)
OF_AN_ORDER = (
    Kind("held", "held today"),
    Kind("to_buy", "to buy"),
    Kind("to_pay", "to pay"),
    Kind("line", "koon line", usual=""),
)
VERSION = Kind("format", "koon format")
MEAN_LIFE = Kind("mtbf", "MTBF (hours)", Measure.LIFE)
PARTS = Vocabulary(
    COLUMNS,
    (*OF_AN_ORDER, VERSION, MEAN_LIFE),
    SPELLINGS,
    required=("failure_rate", "replacement_time", "lead_time"),
    lenient=(*NAMING, "group"),
    patterns=PATTERNS,
    ambiguous=AMBIGUOUS,
)


def part_from(values: dict[str, Any]) -> Part:
    """From the values of one row, by field, with times in years."""
    fields = {name: value for name, value in values.items() if name not in ("stock", "shape")}
    if "shape" in values:
        fields["lifetime"] = Distribution.weibull(values["shape"])
    return Part(**fields)


def cells_of(part: Part) -> dict[str, Any]:
    """A part's fields, in the units that their headers name."""
    cells = {kind.name: getattr(part, kind.name) for kind in COLUMNS if hasattr(part, kind.name)}
    for kind in COLUMNS:
        if kind.measure is Measure.TIME:
            cells[kind.name] *= PER_YEAR[kind.header.partition(" (")[2].rstrip(")")]
    return cells | {"shape": float(f"{part.lifetime.weibull_shape:.10g}") if part.lifetime else 1}
