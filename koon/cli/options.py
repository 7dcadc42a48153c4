"""The options that several commands share, and how their values are typed."""

from collections.abc import Callable
from functools import reduce
from pathlib import Path
from typing import Any

import click
from click import Choice, option

Decorator = Callable[[Any], Any]
PATH = click.Path(path_type=Path)
METHODS = "auto exact refined approximate"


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
    return lambda command: reduce(lambda inner, outer: outer(inner), decorators[::-1], command)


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
