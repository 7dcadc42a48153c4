"""From a command's options to its plant: a parts table with flags, or a plant file."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import koon
from koon.cli.options import show_remarks, take_reading_options
from koon.errors import InputError

if TYPE_CHECKING:
    from koon.io.plant_file import PlantFile

FIELDS = ("installed", "required", "hot", "warm", "warm_factor", "component_price", "crews")


def is_plant_file(options: dict[str, Any]) -> bool:
    return options["parts"].suffix.lower() == ".toml"


def load_plant(options: dict[str, Any], priced: bool = False, sized: bool = True) -> "PlantFile":
    """Take the plant's options out of ``options``, and read its files."""
    from koon.model.system import stock_levels

    from_file, levels = is_plant_file(options), options.pop("stock", None)
    path, other_table = options.pop("parts"), options.pop("table")
    given = {name: value for name in FIELDS if (value := options.pop(name)) is not None}
    if from_file and given:
        raise InputError(f"{_flags(given)} cannot go with a plant file; change {path} instead")
    if from_file:
        found = koon.read_plant(path, other_table, **take_reading_options(options))
    elif other_table:
        raise InputError(f"--table goes with a plant file, and {path} is a table itself")
    elif missing := {"required", *["installed"] * sized} - set(given):
        raise InputError(f"give {_flags(sorted(missing))}, or a plant file instead of the table")
    elif "warm_factor" in given and not given.get("warm"):
        raise InputError("--warm-factor has no effect without a warm standby; add --warm 1")
    else:
        table = koon.read_parts(path, **take_reading_options(options))
        if len(set(table.groups)) > 1:
            doubt = "the table has several groups, which only a plant file keeps apart"
            if len({part.name for part in table}) < len(table):
                raise InputError(f"{doubt}; `koon example plant.toml` writes one")
            table = replace(table, warnings=(*table.warnings, f"{doubt}; all parts count as one's"))
        system = table.system(**{"installed": given["required"], **given})
        found = koon.PlantFile(system, table.stock, table, path, None)

    table = replace(found.table, warnings=(*found.table.warnings, *_doubts(found.plant)))
    show_remarks(table)
    if priced and not table.priced:
        raise InputError(
            f"{found.table_path} has no prices; add a column headed 'price', or name yours with "
            '--column "HEADER=price"'
        )
    stock = found.stock if levels is None else levels[0] if len(levels) == 1 else levels
    return found._replace(stock=stock_levels(found.plant, stock), table=table)


def _flags(names: Any) -> str:
    return " and ".join("--" + name.replace("_", "-") for name in names)


def _doubts(plant: Any) -> list[str]:
    return [
        f"{dearest.label!r} costs more than a whole machine; check both prices"
        for group in plant.members
        if 0 < group.component_price < (dearest := max(group.parts, key=lambda p: p.price)).price
    ]
