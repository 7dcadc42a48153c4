"""Saving parts and stock as a table that ``read_parts`` reads back."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from koon.errors import InputError
from koon.io.notation import money, units
from koon.io.parts import schema
from koon.io.spreadsheets.cells import BadCell
from koon.io.spreadsheets.saving import write_rows
from koon.io.tables.values import read_name
from koon.model.order import Held, Order, group_names
from koon.model.plant import Model
from koon.model.slots import slots_of
from koon.model.system import Part, Stock, StockLike, stock_levels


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
    lines = [line_of(slot.part, stock[slot.item], names[slot.group]) for slot in slots]
    if order:
        held = order.held.spares or (0,) * len(stock)
        bought = dict(enumerate(zip(held, order.spares, order.spare_costs, strict=True)))
        for line, slot in zip(lines, slots, strict=True):  # a shared item is ordered once
            line["held"], line["to_buy"], line["to_pay"] = bought.pop(slot.item, ("", 0, 0))
        wholes = [("Whole machine", "machine", entry) for entry in order.machines]
        for name, kind, entry in [*wholes, ("Crew", "crew", order.crews)]:
            if entry.to_buy:
                line = {"name": name, "price": entry.price, "stock": entry.wanted, "line": kind}
                line |= {"held": entry.held, "to_buy": entry.to_buy, "to_pay": entry.cost}
                lines.append(line | {"group": entry.group})
    write_lines(path, lines, currency)


def write_lines(path: Path, lines: list[dict[str, Any]], currency: str) -> None:
    """Each line holds its cells by the names that the schema gives their columns."""
    unit = money.price_unit(units.tidy(currency))
    if not unit or unit.multiple != 1 or unit.pieces != 1:
        raise InputError(f"currency is {currency!r}; it must be a code or a sign, such as EUR")
    kinds = [*schema.COLUMNS, *schema.OF_AN_ORDER]
    headers = {k.name: k.header for k in kinds if k.usual is None and k.name in lines[0]}
    if currency and "price" in headers:
        headers["price"] += f" ({currency})"
    # Columns that would say nothing are left out, so a plain table keeps the first format.
    later = [k for k in kinds if k.usual is not None]
    if said := [k for k in later if any(x.get(k.name, k.usual) != k.usual for x in lines)]:
        said.sort(key=lambda kind: kind.name not in schema.NAMING)
        headers |= {kind.name: kind.header for kind in said}
        headers["format"] = schema.VERSION.header
        lines = [line | {"format": schema.FORMAT} for line in lines]
    write_rows(path, [list(headers.values()), *([x.get(n, "") for n in headers] for x in lines)])


def line_of(part: Part, level: float, group: str) -> dict[str, Any]:
    try:
        read_name(part.name)
    except BadCell as error:
        raise InputError(f"a part cannot be saved: {error}") from None
    if part.lifetime and part.lifetime.family != "weibull":
        raise InputError(f"a table holds only Weibull lifetimes, and {part.name!r} has another")
    return schema.cells_of(part) | {"stock": level, "group": group}
