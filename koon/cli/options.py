"""The options that several commands share, and the plant that they describe."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click import Choice, option

import koon
from koon.cli.output import flag, remark, worded
from koon.errors import InputError
from koon.files import check_destination
from koon.io.plant_file import GROUP_KEYS, PlantFile
from koon.io.spreadsheets.saving import check_format
from koon.model.system import stock_levels

Decorator = Callable[[Any], Any]
PATH = click.Path(path_type=Path)
METHOD_NAMES = "auto exact refined approximate"


def numbers(text: str) -> list[float]:
    """1,0,2 or unlimited."""
    try:
        return [float(word.strip().replace("unlimited", "inf")) for word in text.split(",")]
    except ValueError:
        raise ValueError(f"{text!r} is no list of numbers; type it like 1,0,2") from None


def levels(text: str) -> float | list[float]:
    """One for each part, or one for all."""
    found = numbers(text)
    return found[0] if len(found) == 1 else found


def meaning(text: str) -> tuple[str, str]:
    header, _, meant = text.rpartition("=")
    if not header:
        raise ValueError(f'{text!r} has no "="; type it like "Lieferzeit=lead time (weeks)"')
    return header, meant


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def choice(name: str, values: str, about: str | None = None) -> Decorator:
    """An option that takes one of these words, and by default the first."""
    return option(name, type=Choice(values.split()), default=values.split()[0], help=about)


reading_options = together(
    option("--sheet", help="The worksheet, if several hold a table."),
    option("--decimal", type=Choice(["point", "comma"]), help="The decimal mark."),
    option("--encoding", help="A text file's code page, such as cp1250 or gbk."),
    option(
        "--column",
        "columns",
        type=meaning,
        multiple=True,
        metavar="HEADER=MEANING",
        help='What a column means, as in "Lieferzeit=lead time (weeks)" or "Qty=ignore".',
    ),
    option("--hidden-rows", type=Choice(["skip", "read"]), help="For rows that are out of view."),
    option("--skip-rows", type=numbers, metavar="5,9", help="Rows to leave out."),
)

table_options = together(
    option("--table", type=PATH, help="For a plant file: another parts table."), reading_options
)


def plant_options(about_installed: str) -> Decorator:
    return together(
        click.argument("parts", type=PATH),
        option("--installed", type=int, help=about_installed),
        option("--required", type=int, help="Components that must run, k."),
        option("--hot", type=int, help="The most standbys kept hot."),
        option("--warm", type=int, help="The most kept warm; the rest are cold."),
        option(
            "--warm-factor", type=float, help="A warm standby's share of the failure rate [0.5]."
        ),
        option("--component-price", type=float, help="The price of one component."),
        option("--crews", type=int, help="Components that can be fitted at once [enough]."),
        table_options,
    )


stocked_plant_options = together(
    plant_options("Components installed, N, unless a plant file gives it."),
    option(
        "--stock",
        type=levels,
        metavar="LEVELS",
        help="Instead of the file's: 1,0,2, or one level for all.",
    ),
)
json_option = option("--json", "as_json", is_flag=True, help="Print one JSON object.")
seed_option = option("--seed", type=click.IntRange(0), default=0, help="Fixes the random numbers.")


def take_reading_options(options: dict[str, Any]) -> dict[str, Any]:
    taken = {name: options.pop(name) for name in ("sheet", "decimal", "encoding", "hidden_rows")}
    columns, skipped = options.pop("columns"), options.pop("skip_rows")
    return taken | {"columns": dict(columns), "skip_rows": skipped or ()}


def check_saved_table(path: Path | None, *keep: Path | None) -> None:
    if path:
        check_destination(path, *keep)
        check_format(path)


def is_plant_file(options: dict[str, Any]) -> bool:
    return options["parts"].suffix.lower() == ".toml"


def read_files(options: dict[str, Any]) -> PlantFile:
    """Take the files and how to read them out of ``options``. A table alone has no plant yet."""
    from_file, reading = is_plant_file(options), take_reading_options(options)
    path, other_table = options.pop("parts"), options.pop("table")
    if from_file:
        found = koon.read_plant(path, other_table, **reading)
    elif other_table:
        raise InputError(f"--table goes with a plant file, and {path} is a table itself")
    else:
        table = koon.read_parts(path, **reading)
        found = koon.PlantFile(None, table.stock, table, path, None)
    return found._replace(table=replace(found.table, notes=tuple(map(worded, found.table.notes))))


def load_plant(options: dict[str, Any], priced: bool = False, sized: bool = True) -> PlantFile:
    """Take the plant's options out of ``options``, and read its files."""
    given = {name: value for name in GROUP_KEYS if (value := options.pop(name)) is not None}
    needed = ("installed", "required") if sized else ("required",)
    if is_plant_file(options):
        if given:
            flags, advice = " and ".join(map(flag, given)), f"change {options['parts']} instead"
            raise InputError(f"{flags} cannot go with a plant file; {advice}")
    elif missing := [flag(name) for name in needed if name not in given]:
        raise InputError(f"give {' and '.join(missing)}, or a plant file instead of the table")
    elif "warm_factor" in given and not given.get("warm"):
        raise InputError("--warm-factor has no effect without a warm standby; add --warm 1")
    found = read_files(options)
    table, doubts = found.table, list(found.table.warnings)
    if given and len(set(table.groups)) > 1:
        doubt = "the table has several groups, which only a plant file keeps apart"
        if len({part.name for part in table}) < len(table):
            raise InputError(f"{doubt}; `koon example plant.toml` writes one")
        doubts.append(f"{doubt}; all parts count as one's")
    plant = table.system(**{"installed": given["required"], **given}) if given else found.plant
    for group in plant.members:
        if 0 < group.component_price < (dearest := max(group.parts, key=lambda p: p.price)).price:
            doubts.append(f"{dearest.label!r} costs more than a whole machine; check both prices")
    remark("Note", *table.notes)
    remark("Warning", *doubts)
    if priced and not table.priced:
        raise InputError(
            f"{found.table_path} has no prices; add a column headed 'price', or name yours with "
            '--column "HEADER=price"'
        )
    if "crew_price" in options and options["crew_price"] is None:
        options["crew_price"] = found.crew_price
    stock = found.stock if (typed := options.pop("stock", None)) is None else typed
    table = replace(table, warnings=tuple(doubts))
    return found._replace(plant=plant, stock=stock_levels(plant, stock), table=table)
