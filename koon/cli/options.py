"""The options that several commands share, and how their values are typed."""

from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import koon
from koon.errors import InputError, Message, Option
from koon.model import checks
from koon.model.calendar import HOURS_PER_YEAR

if TYPE_CHECKING:
    from koon.io.parts.table import PartsTable

PATH = click.Path(path_type=Path)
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


def fraction(text: str) -> float:
    """0.99 or 99%."""
    try:
        value = Decimal(text.strip().removesuffix("%").replace(",", "."))
        value /= 100 if "%" in text else 1
        if 0 < value <= 1:
            return float(value)
    except ArithmeticError:
        pass
    raise ValueError(f"{text!r} is no fraction above 0 and up to 1; type it like 0.99 or 99%")


def numbers(text: str) -> list[float]:
    """1,0,2 or unlimited."""
    try:
        return [float(word.strip().replace("unlimited", "inf")) for word in text.split(",")]
    except ValueError:
        raise ValueError(f"{text!r} is no list of numbers; type it like 1,0,2") from None


def held(text: str) -> Any:
    """table, or levels."""
    return text if text == "table" else numbers(text)


def meaning(text: str) -> tuple[str, str]:
    header, _, meant = text.rpartition("=")
    if not header:
        raise ValueError(f'{text!r} has no "="; type it like "Lieferzeit=lead time (weeks)"')
    return header, meant


def shape(text: str) -> Any:
    """gamma:0.5 or deterministic."""
    family, _, scv = text.lower().partition(":")
    try:
        return koon.Distribution(family, float(scv) if scv else None)
    except ValueError as error:
        raise ValueError(f"{error}; type it like gamma:0.5 or deterministic") from None


def together(*decorators: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


reading_options = together(
    click.option("--sheet", help="The worksheet, if several hold a table."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark."),
    click.option("--encoding", help="A text file's code page, such as cp1250 or gbk."),
    click.option(
        "--column",
        "columns",
        type=meaning,
        multiple=True,
        metavar="HEADER=MEANING",
        help='What a column means, as in "Lieferzeit=lead time (weeks)" or "Qty=ignore".',
    ),
    click.option(
        "--hidden-rows", type=click.Choice(["skip", "read"]), help="For rows that are out of view."
    ),
    click.option("--skip-rows", type=numbers, metavar="5,9", help="Rows to leave out."),
)


table_option = click.option("--table", type=PATH, help="For a plant file: another parts table.")
crew_price_option = click.option("--crew-price", type=float, help="Choose the number of crews too.")


def plant_options(installed_required: bool = True) -> Callable[[Any], Any]:
    about = "Components installed, N, unless a plant file gives it."
    about = about if installed_required else "Fix N; by default it is chosen."
    return together(
        click.argument("parts", type=PATH),
        click.option("--installed", type=int, help=about),
        click.option("--required", type=int, help="Components that must run, k."),
        click.option("--hot", type=int, help="The most standbys kept hot."),
        click.option("--warm", type=int, help="The most kept warm; the rest are cold."),
        click.option(
            "--warm-factor", type=float, help="A warm standby's share of the failure rate [0.5]."
        ),
        click.option("--component-price", type=float, help="The price of one component."),
        click.option("--crews", type=int, help="Components that can be fitted at once [enough]."),
        table_option,
        reading_options,
    )


stock_option = click.option(
    "--stock",
    type=numbers,
    metavar="LEVELS",
    help="Instead of the file's: 1,0,2, or one level for all.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
target_option = click.option("--target", type=fraction, metavar="A", help="As 0.99 or 99%.")
save_option = click.option(
    "--save", type=PATH, help="Save the shopping list as .csv, .tsv or .xlsx."
)
seed_option = click.option(
    "--seed", type=click.IntRange(0), default=0, help="Fixes the random numbers."
)


aim_options = together(
    click.option(
        "--confidence",
        type=fraction,
        metavar="P",
        help="Meet the target with this chance, given rate cv.",
    ),
    click.option(
        "--downtime-cost", type=float, help="Instead of a target: the cost of an hour down."
    ),
    click.option(
        "--carrying-rate",
        type=fraction,
        metavar="R",
        help="With it: the yearly cost of owning [20%].",
    ),
)


def take_downtime_cost(options: dict[str, Any]) -> None:
    """From the cost of an hour to that of a year, which is the tables' unit of time."""
    if options["downtime_cost"] is not None:
        hour = checks.number("--downtime-cost", options["downtime_cost"])
        options["downtime_cost"] = hour * HOURS_PER_YEAR
        options["carrying_rate"] = options["carrying_rate"] or 0.2
    elif options["carrying_rate"] is not None:
        raise InputError("--carrying-rate has no effect without --downtime-cost")


def take_reading_options(options: dict[str, Any]) -> dict[str, Any]:
    taken = {name: options.pop(name) for name in ("sheet", "decimal", "encoding", "hidden_rows")}
    columns, skipped = options.pop("columns"), options.pop("skip_rows")
    return taken | {"columns": dict(columns), "skip_rows": skipped or ()}


def show_remarks(table: "PartsTable", err: bool = True) -> None:
    for label, remarks in (("Note", table.notes), ("Warning", table.warnings)):
        for remark in remarks:
            click.echo(f"{label}: {worded(remark)}.", err=err)
