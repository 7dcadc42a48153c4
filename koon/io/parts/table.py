"""A parts table, once read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from koon.errors import InputError
from koon.model import checks
from koon.model.plant import Model, Plant
from koon.model.system import Part, Stock, System, part_cells
from koon.text import amount, html_table


@dataclass(frozen=True)
class PartsTable:
    """The parts of a file, with rates per year and times in years. It iterates over its parts.

    Attributes:
        parts: In the order of the file.
        stock: One level per part; all 0 if the file has no stock column.
        priced: Whether the file has a price column. If not, every price is 0.
        notes: What was ignored or inferred in reading.
        currency: That of the prices, if the file names one.
        warnings: What is implausible in the numbers.
        columns: Each header that was used, with what it was taken to mean.
        groups: Each row's group, if there is such a column. A name may then come once in each.
    """

    parts: tuple[Part, ...]
    stock: Stock
    priced: bool = True
    notes: tuple[str, ...] = ()
    currency: str = ""
    warnings: tuple[str, ...] = ()
    columns: tuple[tuple[str, str], ...] = ()
    groups: tuple[str, ...] = ()

    def system(self, installed: int, required: int, **options: Any) -> System:
        """A ``System`` of these parts; the options are its other fields."""
        return System(self.parts, installed, required, **options)

    def plant(self, groups: Mapping[str, Mapping[str, Any]], crews: int | None = None) -> Model:
        """A ``Plant``, from the fields of each group's ``System``.

        A table with no group column holds a single group, and gives a ``System``.
        """
        if not self.groups:
            if len(groups) != 1:
                raise InputError("the table has no group column, which several groups need")
            (options,) = groups.values()
            if crews is not None and "crews" in options:
                raise InputError("the plant and its group both have crews; keep one of them")
            return self.system(**{"crews": crews, **options})
        known = {name.casefold(): name for name in groups}
        rows: dict[str, list[Part]] = {name: [] for name in groups}
        for part, group in zip(self.parts, self.groups, strict=True):
            spelt = known.get(group.casefold(), group)
            rows[checks.one_of(f"the group of {part.name!r}", spelt, groups)].append(part)
        made = {}
        for name, options in groups.items():
            try:
                made[name] = System(rows[name], **options)
            except InputError as error:
                raise type(error)(f"for the group {name!r}, {error}") from None
        return Plant(made, crews)

    def __iter__(self) -> Iterator[Part]:
        return iter(self.parts)

    def __len__(self) -> int:
        return len(self.parts)

    def __getitem__(self, position: int) -> Part:
        return self.parts[position]

    def _repr_html_(self) -> str:
        rows = [
            [*part_cells(p), amount(level)] for p, level in zip(self.parts, self.stock, strict=True)
        ]
        header = ["Part", "Failures a year", "Replacement (years)", "Lead time (years)"]
        return html_table([*header, "Price", "Stock"], rows, "; ".join(self.warnings + self.notes))
