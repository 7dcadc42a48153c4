"""Results for the terminal: aligned text, or JSON."""

import json
import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from koon.errors import Message, Option
from koon.model.evaluation import Evaluation
from koon.model.order import group_names
from koon.model.plant import Model
from koon.model.system import Stock
from koon.text import amount, chance_in_words, counted, hours_a_year, percent

if TYPE_CHECKING:
    from koon.analysis.uncertainty import Uncertainty

Lines = list[tuple[str, str]]  # each with its label
Columns = dict[str, list[str]]  # by title
OF_UNCERTAINTY = ("mean_availability", "interval", "confidence", "chance_of_target", "importance")
FLAGS = {"columns": "column", "start": "from", "end": "to"}  # all others have their Python names


def worded(message: str) -> str:
    """An error or a note, with the options that it names as they are typed here."""
    pieces = Message(message).pieces
    return "".join(flag(*piece) if isinstance(piece, Option) else str(piece) for piece in pieces)


def flag(name: str, value: Any = None) -> str:
    if isinstance(value, dict):
        value = " ".join(f'"{header}={meant}"' for header, meant in value.items())
    elif isinstance(value, list):
        value = ",".join(map(str, value))
    typed = "--" + FLAGS.get(name, name.replace("_", "-"))
    return typed if value is None else f"{typed} {value}"


def remark(label: str, *texts: str, err: bool = True) -> None:
    for text in texts:
        click.echo(f"{label}: {worded(text)}.", err=err)


def print_json(result: Any, risk: "Uncertainty | None" = None) -> None:
    """Keys are the attribute names. JSON has no infinity, so null stands for it."""

    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        if isinstance(value, tuple | list):
            return [plain(item) for item in value]
        return None if value == math.inf else value

    more: dict[str, Any] = {"cost": result.cost} if isinstance(result, Evaluation) else {}
    if risk:
        more["uncertainty"] = {name: getattr(risk, name) for name in OF_UNCERTAINTY}
    click.echo(json.dumps(plain(asdict(result) | more), allow_nan=False))


def print_summary(system: Model, stock: Stock, result: Any, more: Lines, columns: Columns) -> None:
    """What any result says, with ``more`` lines, and these columns about its parts."""
    spares = f"spares {amount(system.stock_cost(stock))}"
    parts = f"components {amount(system.cost())}, {spares}" if system.cost() else "spares only"
    cost = getattr(result, "cost", system.cost(stock))
    if cost > system.cost(stock) * (1 + 1e-12):
        parts += f", crews {amount(cost - system.cost(stock))}"
    lines = layout(system, getattr(result, "groups", None))
    lines.append(("Availability", percent(result.availability, 3)))
    lines.append(("Downtime", f"{hours_a_year(result.unavailability)} hours a year"))
    print_lines([*lines, ("Cost", f"{amount(cost)} ({parts})"), *more])
    labels = [part.label for part in system.parts]
    print_table({"Part": labels, "Stock": list(map(amount, stock)), **columns})


def print_table(table: Columns) -> None:
    from tabulate import tabulate

    align = ["left"] + ["right"] * (len(table) - 1)
    click.echo("\n" + tabulate(table, "keys", disable_numparse=True, colalign=align))


def service_columns(result: Any) -> Columns:
    return {
        "Fill rate": ["-" if rate is None else f"{rate:.1%}" for rate in result.fill_rate],
        "Backorders": [f"{waiting:.4f}" for waiting in result.backorders],
    }


def layout(model: Model, results: Any = None) -> Lines:
    """A line for each group, and one for any crews."""
    lines = []
    for name, group in zip(group_names(model), model.members, strict=True):
        text = f"{name and name + ': '}{group.installed} installed, {group.required} required"
        text += f", {counted(group.crews, 'crew')}" if name and group.crews else ""
        text += f", up {percent(results[name].availability, 3)}" if results else ""
        lines.append(("Group" if name else "Components", text))
    return [*lines, ("Crews", str(model.crews or ""))]


def print_lines(lines: Lines) -> None:
    """Those that have something to say."""
    for label, value in lines:
        if value:
            click.echo(f"{label:14}{value}")


def risk_of(model: Model, stock: Stock, target: float | None = None) -> "Uncertainty | None":
    """What the uncertain rates and lead times mean, if there are any."""
    from koon.analysis.uncertainty import uncertainty
    from koon.optimization.problem import unsure_parts

    return uncertainty(model, stock, target) if unsure_parts(model) else None


def range_of_availability(risk: "Uncertainty | None") -> Lines:
    if risk is None:
        return []
    low, high = (percent(end, 3) for end in risk.interval)
    lines = [("90% range", f"{low} to {high}, most of all for {next(iter(risk.importance))}")]
    if risk.chance_of_target is not None:
        lines.append(("Target met", f"with a chance of {chance_in_words(risk.chance_of_target)}"))
    return lines
