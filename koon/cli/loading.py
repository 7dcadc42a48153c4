"""From a command's options to its plant: a parts table with flags, or a plant file."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import koon
from koon.cli.options import take_reading_options
from koon.cli.output import flag, remark, worded
from koon.errors import InputError
from koon.model.system import stock_levels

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
    stock = found.stock if (levels := options.pop("stock", None)) is None else levels
    table = replace(table, warnings=tuple(doubts))
    return found._replace(plant=plant, stock=stock_levels(plant, stock), table=table)
