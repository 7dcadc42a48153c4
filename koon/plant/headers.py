"""Finding the header row, and what each of its columns holds."""

import re
from itertools import islice
from typing import NamedTuple

from koon.plant import units
from koon.plant.sheets import Cell, Sheet

# For each kind of column: its usual names, then names that count only if no usual one is there.
SPELLINGS = {
    "name": (
        "name, part, item, part name, item name, spare part, spare, part type, parts",
        "part number, part no, part id, item number, item no, id, sku, description, "
        "part description, component",
    ),
    "rate": ("failure rate, fail rate, failures, lambda, λ, failure frequency", ""),
    "mtbf": ("mtbf, mttf, mean time between failures, mean time to failure, mean life", ""),
    "replacement_time": (
        "replacement time, mttr, mean time to repair, mean time to replace, time to replace, "
        "mean replacement time, replace time, replacement",
        "repair time, fitting time, installation time",
    ),
    "lead_time": (
        "lead time, mean lead time, replenishment time, replenishment lead time, lead",
        "delivery time, supplier lead time, resupply time",
    ),
    "price": (
        "price, unit price, part price, item price, unit cost, part cost, item cost",
        "cost, purchase price",
    ),
    "stock": (
        "stock, base stock, stock level, spares",
        "in stock, on hand, current stock, inventory, spares in stock, stock on hand",
    ),
}
KINDS = {
    spelling.replace(" ", ""): (kind, rank)
    for kind, ranks in SPELLINGS.items()
    for rank, spellings in enumerate(ranks)
    for spelling in spellings.split(", ")
    if spelling
}
# Headers that could mean either of two things, and the columns that they might stand for.
AMBIGUOUS = {
    "reptime": ("replacement_time", "lead_time"),
    "repltime": ("replacement_time", "lead_time"),
    "time": ("replacement_time", "lead_time"),
    "rate": ("failure_rate",),
    "quantity": ("stock",),
    "qty": ("stock",),
}
EXAMPLES = {
    "name": "name",
    "failure_rate": "failure rate (per year)",
    "replacement_time": "replacement time (hours)",
    "lead_time": "lead time (days)",
    "price": "price",
    "stock": "stock",
}
REQUIRED = ("name", "failure_rate", "replacement_time", "lead_time")
SHOPPING_COLUMNS = ("held today", "to buy", "to pay")
ROWS_SEARCHED = 100


class Column(NamedTuple):
    position: int
    title: str
    kind: str
    unit: str
    rank: int

    @property
    def field(self) -> str:
        return "failure_rate" if self.kind in ("rate", "mtbf") else self.kind

    def __str__(self) -> str:
        return f"column {self.position + 1} ({self.title!r})"


def recognise(position: int, cell: Cell) -> Column:
    """Its kind is empty if the header means nothing to us, and starts with ? if it is ambiguous."""
    title, text = " ".join(cell.text.split())[:200], units.tidy(cell.text[:200]).replace("_", " ")
    bracketed = [unit.strip() for unit in re.findall(r"[(\[]([^)\]]*)[)\]]", text)]
    bare = re.sub(r"[(\[][^)\]]*[)\]]", " ", text).strip(" :*").replace("#", " no")
    # The unit may also follow the name without brackets, as in "failures per year".
    for cut in [len(bare), *reversed([gap.start() for gap in re.finditer("[ ,/]", bare)])]:
        key, rest = re.sub(r"[\W_]", "", bare[:cut]), bare[cut:].strip(" ,")
        kind, rank = KINDS.get(key, (f"?{key}" if key in AMBIGUOUS else "", 0))
        if kind in ("mtbf", "replacement_time", "lead_time"):
            rest = rest.lstrip("/ ")  # "time / h" is the physicist's way to give a unit
        if kind and (not rest or _is_unit(rest) or KINDS.get(rest, ("",))[0] == kind):
            # "Replacement time (MTTR) [h]" names the column twice.
            given = [u for u in (rest, *bracketed) if u and u.replace(" ", "") not in KINDS]
            return Column(position, title, kind, " ".join(given), rank)
    return Column(position, title, "", "", 0)


def _is_unit(text: str) -> bool:
    return bool(units.per_year(text) or units.rate_in_years(text) or units.price_unit(text))


def find_header(sheet: Sheet) -> tuple[int, int]:
    """(fields recognised, row index) of the first row that looks most like a header."""
    filled = (i for i, row in enumerate(sheet.rows) if any(cell.text.strip() for cell in row))
    best = (0, 0)
    for i in islice(filled, ROWS_SEARCHED):
        found = len(
            {recognise(*pair).field for pair in enumerate(sheet.rows[i]) if pair[1].text} - {""}
        )
        best = (found, i) if found > best[0] else best
    return best


def choose_columns(
    header: list[Cell], row: int, problems: list[str], notes: list[str]
) -> dict[str, Column]:
    """The column for each field. What is wrong or ignored is added to the two lists."""
    columns = [recognise(*pair) for pair in enumerate(header)]
    chosen, settled = {}, set()
    for field in EXAMPLES:
        offers = sorted((c for c in columns if c.field == field), key=lambda c: c.rank)
        rivals = [c for c in offers if c.rank == offers[0].rank]
        if len(rivals) > 1:
            listed = " and ".join(map(str, rivals))
            what = field.replace("_", " ")
            problems.append(
                f"row {row}, {listed}: each gives the {what}; keep one, rename the rest"
            )
            settled.add(field)
        elif rivals:
            chosen[field] = rivals[0]
    known = settled | set(chosen)
    for column in columns:
        meanings = AMBIGUOUS.get(column.kind[1:], ()) if column.kind.startswith("?") else ()
        if missing := [field for field in meanings if field not in known]:
            names = " or ".join(repr(EXAMPLES[field]) for field in missing)
            problems.append(
                f"row {row}, {column}: this header is ambiguous; rename it to {names} if it "
                "means that, or else to something unrelated"
            )
            settled.update(missing)
    for field in REQUIRED:
        if field not in settled and field not in chosen:
            what = field.replace("_", " ")
            problems.append(
                f"row {row}: no column gives the {what}; add one headed {EXAMPLES[field]!r}"
            )
    unused = [c.title for c in columns if c not in chosen.values()]
    if ignored := [repr(title) for title in unused if title not in ("", *SHOPPING_COLUMNS)]:
        notes.append(f"ignored the column{'s' * (len(ignored) > 1)} {', '.join(ignored)}")
    return chosen
