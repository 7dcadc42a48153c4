"""The plant file: a few lines of TOML with the groups and the crews, and the name of a table."""

import json
import tomllib
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from koon.errors import InputError
from koon.files import write_atomically
from koon.io.parts.reading import read_parts
from koon.io.parts.table import PartsTable
from koon.io.spreadsheets.loading import read_text_file
from koon.model import checks
from koon.model.plant import Model, Plant
from koon.model.system import Stock, stock_levels

FORMAT = 1
KEYS = ("format", "parts", "crews", "crew_price", "groups")
GROUP_KEYS = ("installed", "required", "hot", "warm", "warm_factor", "component_price", "crews")


class PlantFile(NamedTuple):
    """The ``plant``, its ``stock``, the parts ``table`` and its path, and a crew's price."""

    plant: Model
    stock: Stock
    table: PartsTable
    table_path: Path
    crew_price: float | None


def read_plant(
    path: str | PathLike[str], parts: str | PathLike[str] | None = None, **options: Any
) -> PlantFile:
    """Read a plant file, and the parts table that it names. Time comes back in years.

    Args:
        path: The file.
        parts: Another table to use instead.
        options: Passed to ``read_parts``.
    """
    source = Path(path)
    try:
        settings = tomllib.loads(read_text_file(source))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{source} is not valid TOML: {error}") from None
    try:
        groups = _checked(settings)
        price = settings.get("crew_price")
        price = None if price is None else checks.number("crew_price", price, 1e-30)
    except InputError as error:
        raise InputError(f"in {source}, {error}") from None
    table_path = source.parent / settings["parts"] if parts is None else Path(parts)
    table = read_parts(table_path, **options)
    try:
        plant = table.plant(groups, settings.get("crews"))
    except InputError as error:
        raise InputError(f"in {source} with {table_path.name}, {error}") from None
    levels = {part.name: level for part, level in zip(table.parts, table.stock, strict=True)}
    return PlantFile(plant, stock_levels(plant, levels), table, table_path, price)


def _checked(settings: dict[str, Any]) -> dict[str, dict[str, Any]]:
    if (version := settings.get("format")) != FORMAT or isinstance(version, bool):
        newer = isinstance(version, int) and version > FORMAT
        advice = "it needs a newer koon" if newer else f"start the file with format = {FORMAT}"
        raise InputError(f"format is {'missing' if version is None else repr(version)}; {advice}")
    for key in settings:
        checks.one_of("a key", key, KEYS)
    if not isinstance(settings.get("parts"), str):
        raise InputError('the parts table is not named; add a line such as parts = "parts.csv"')
    groups = settings.get("groups")
    if not isinstance(groups, dict) or not groups:
        raise InputError("there is no group; add a section such as [groups.feed]")
    for name, group in groups.items():
        if not isinstance(group, dict) or not {"installed", "required"} <= set(group):
            raise InputError(f"the group {name!r} needs both installed and required")
        for key in group:
            checks.one_of(f"a key of the group {name!r}", key, GROUP_KEYS)
        if "warm_factor" in group and not group.get("warm"):
            raise InputError(f"warm_factor of the group {name!r} has no effect; add warm = 1")
    return groups


def write_plant(path: Path, plant: Plant, table_name: str) -> None:
    def quoted(text: str) -> str:
        return json.dumps(text, ensure_ascii=False)

    lines = [f"format = {FORMAT}", f"parts = {quoted(table_name)}"]
    if plant.crews:
        lines.append(f"crews = {plant.crews}  # shared by all groups")
    for name, group in plant.groups.items():
        lines.append(f"\n[groups.{quoted(name)}]")
        keys = [key for key in GROUP_KEYS if key != "warm_factor" or group.warm]
        lines += [f"{key} = {value:.15g}" for key in keys if (value := getattr(group, key))]
    write_atomically(path, ("\n".join(lines) + "\n").encode("utf-8"))
