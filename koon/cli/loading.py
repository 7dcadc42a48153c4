"""From a command's options to its plant: a parts table with flags, or a plant file."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import koon
from koon.cli.options import flag, show_remarks, take_reading_options, worded
from koon.errors import InputError

if TYPE_CHECKING:
    from koon.io.plant_file import PlantFile


def is_plant_file(options: dict[str, Any]) -> bool:
    return options["parts"].suffix.lower() == ".toml"


def read_files(options: dict[str, Any]) -> "PlantFile":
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


def load_plant(options: dict[str, Any], priced: bool = False, sized: bool = True) -> "PlantFile":
    """Take the plant's options out of ``options``, and read its files."""
    from koon.io.plant_file import GROUP_KEYS
    from koon.model.system import stock_levels

    given = {name: value for name in GROUP_KEYS if (value := options.pop(name)) is not None}
    needed = ("installed", "required") if sized else ("required",)
    if is_plant_file(options):
        if given:
            advice = f"change {options['parts']} instead"
            raise InputError(f"{_flags(given)} cannot go with a plant file; {advice}")
    elif missing := [name for name in needed if name not in given]:
        raise InputError(f"give {_flags(missing)}, or a plant file instead of the table")
    elif "warm_factor" in given and not given.get("warm"):
        raise InputError("--warm-factor has no effect without a warm standby; add --warm 1")
    found = read_files(options)
    table, doubts = found.table, []
    if given and len(set(table.groups)) > 1:
        doubt = "the table has several groups, which only a plant file keeps apart"
        if len({part.name for part in table}) < len(table):
            raise InputError(f"{doubt}; `koon example plant.toml` writes one")
        doubts.append(f"{doubt}; all parts count as one's")
    plant = table.system(**{"installed": given["required"], **given}) if given else found.plant
    table = replace(table, warnings=(*table.warnings, *doubts, *_doubts(plant)))
    show_remarks(table)
    if priced and not table.priced:
        raise InputError(
            f"{found.table_path} has no prices; add a column headed 'price', or name yours with "
            '--column "HEADER=price"'
        )
    if "crew_price" in options and options["crew_price"] is None:
        options["crew_price"] = found.crew_price
    levels = options.pop("stock", None)
    stock = found.stock if levels is None else levels[0] if len(levels) == 1 else levels
    return found._replace(plant=plant, stock=stock_levels(plant, stock), table=table)


def _flags(names: Any) -> str:
    return " and ".join(map(flag, names))


def _doubts(plant: Any) -> list[str]:
    return [
        f"{dearest.label!r} costs more than a whole machine; check both prices"
        for group in plant.members
        if 0 < group.component_price < (dearest := max(group.parts, key=lambda p: p.price)).price
    ]
