"""Saving parts and stock as a table that ``read_parts`` reads back."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from koon.errors import InputError
from koon.files import write_atomically
from koon.io import money, units
from koon.io.cells import Cell, guarded
from koon.io.identity import read_name
from koon.io.reading import FORMAT
from koon.io.spellings import EXAMPLES
from koon.io.values import BadCell
from koon.model import checks
from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR
from koon.model.order import Held, Order, group_names
from koon.model.plant import Model
from koon.model.slots import slots_of
from koon.model.system import Part, Stock, StockLike, stock_levels

SUFFIXES = (".csv", ".tsv", ".xlsx")
ORDER_COLUMNS = ("held today", "to buy", "to pay")
# The columns that came with format 2, and the value that needs no column.
LATER: dict[str, Any] = {"number": "", "description": "", "quantity": 1, "group": ""}
LATER |= {"common_cause": 0, "start_failure": 0, "shape": 1}
LATER |= {"rate_cv": 0, "lead_time_cv": 0, "koon line": ""}


def write_parts(
    path: str | PathLike[str],
    system: Model,
    stock: StockLike = None,
    *,
    held: StockLike = None,
    held_components: int | Mapping[str, int] | None = None,
    currency: str = "",
) -> None:
    """Save a system's parts, whose time must be in years, as .csv, .tsv or .xlsx.

    Args:
        path: The file. It is replaced whole, or not at all.
        system: A system or a plant. Its parts are saved, and not N, k or the standby modes.
        stock: The base stock.
        held: Today's stock. With it the table is an order, with what to buy and to pay.
        held_components: Today's components. With it the order lists any that must be bought.
        currency: That of the prices, as a code or a sign.
    """
    levels = stock_levels(system, stock)
    order = None
    if held is not None or held_components is not None:
        owned = system.installed if held_components is None else held_components
        order = Order(system, levels, Held.checked(system, held, owned))
    save_table(Path(path), system, levels, order, currency)


def save_table(path: Path, model: Model, stock: Stock, order: Order | None, currency: str) -> None:

    slots, names = slots_of(model), group_names(model)
    lines = [line_of(slot.part, stock[slot.item]) | {"group": names[slot.group]} for slot in slots]
    if order:
        held = order.held.spares or (0,) * len(stock)
        bought = dict(enumerate(zip(held, order.spares, order.spare_costs, strict=True)))
        for line, slot in zip(lines, slots, strict=True):  # a shared item is ordered once
            line.update(zip(ORDER_COLUMNS, bought.pop(slot.item, ("", 0, 0)), strict=True))
        for kind, entry in [
            *(("machine", entry) for entry in order.machines),
            ("crew", order.crews),
        ]:
            if entry.to_buy:
                name = {"machine": "Whole machine", "crew": "Crew"}[kind]
                line = {"name": name, "price": entry.price, "stock": entry.wanted}
                line.update(zip(ORDER_COLUMNS, (entry.held, entry.to_buy, entry.cost), strict=True))
                lines.append(line | {"group": entry.group, "koon line": kind})
    write_lines(path, lines, currency)


def write_lines(path: Path, lines: list[dict[str, Any]], currency: str) -> None:
    if (money.price_unit(units.tidy(currency)) or ())[::2] != (1, 1):
        raise InputError(f"currency is {currency!r}; it must be a code or a sign, such as EUR")
    # Columns that would say nothing are left out, so a plain table keeps the first format.
    later = [key for key, usual in LATER.items() if any(x.get(key, usual) != usual for x in lines)]
    keys = [key for key in lines[0] if key not in LATER] + later + ["koon format"] * bool(later)
    titles = EXAMPLES | ({"price": f"price ({currency})"} if currency else {})
    rows = [[(line | {"koon format": FORMAT}).get(key, "") for key in keys] for line in lines]
    write_rows(path, [[titles.get(key, key) for key in keys], *rows])


def line_of(part: Part, level: float) -> dict[str, Any]:
    try:
        read_name(Cell(part.name))
    except BadCell as error:
        raise InputError(f"a part cannot be saved: {error}") from None
    if part.lifetime and part.lifetime.family != "weibull":
        raise InputError(f"a table holds only Weibull lifetimes, and {part.name!r} has another")
    return {
        "name": part.name,
        "failure_rate": part.failure_rate,
        "replacement_time": part.replacement_time * HOURS_PER_YEAR,
        "lead_time": part.lead_time * DAYS_PER_YEAR,
        "price": part.price,
        "stock": level,
        **{key: getattr(part, key, usual) for key, usual in LATER.items()},
        "shape": float(f"{part.lifetime.weibull_shape:.10g}") if part.lifetime else 1,
    }


def check_format(path: Path) -> str:
    return checks.one_of(f"the ending of {path}", path.suffix.lower(), SUFFIXES)


def write_rows(path: Path, rows: Sequence[Sequence[str | float]]) -> None:
    """Text stays text in every format: no cell can run as a formula."""
    suffix = check_format(path)
    rows = [["unlimited" if cell == math.inf else cell for cell in row] for row in rows]
    write_atomically(path, _workbook(rows) if suffix == ".xlsx" else _text(rows, suffix))


def _text(rows: Sequence[Sequence[str | float]], suffix: str) -> bytes:
    def shown(cell: str | float) -> str:
        if isinstance(cell, str):
            return guarded(cell)
        text = f"{cell:.15g}"
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.250 is ambiguous

    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter="," if suffix == ".csv" else "\t")
    writer.writerows([shown(cell) for cell in row] for row in rows)
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def _workbook(rows: Sequence[Sequence[str | float]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "Parts", "A2"
    for row in rows:
        sheet.append(list(row))
    for column in sheet.columns:
        column[0].font = Font(bold=True)
        longest = max(len(str(cell.value)) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(longest + 3, 50)
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type, cell.quotePrefix = "s", True
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
