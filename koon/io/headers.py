"""Finding the header row, and what each of its columns holds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from koon.errors import InputError
from koon.io import units
from koon.io.cells import Cell, Sheet

ROWS_SEARCHED = 100
IGNORE = "ignore"
TOLD = -1  # the rank of a column whose meaning the user gave
NO_COUNT = re.compile(
    r"years?\b|\byrs?\b|recommend|commission|start.?up|order"
)  # as in "Qty (2 years)"
RATE_NAMES = {"fit": "fit", "fits": "fit", "fitrate": "fit", "fpmh": "fpmh", "afr": "per year"}


class Column(NamedTuple):
    """``kind`` is empty if the header means nothing to us; ``might_be`` then lists any guesses."""

    position: int
    title: str
    kind: str = ""
    unit: str = ""
    rank: int = 0
    might_be: tuple[str, ...] = ()

    @property
    def field(self) -> str:
        return "failure_rate" if self.kind in ("rate", "mtbf") else self.kind

    def __str__(self) -> str:
        return f"column {self.position + 1} ({self.title!r})"

    def option(self, meaning: str) -> str:
        """The option that gives this column a meaning."""
        plain = self.title and not re.search(r'["$`\\!]', self.title)
        return f'--column "{self.title if plain else self.position + 1}={meaning}"'


@dataclass(frozen=True)
class Vocabulary:
    """The headers of one kind of table.

    Attributes:
        spellings: For each kind of column, lists of its names, the more usual first.
        patterns: For a kind, whole families of names.
        ambiguous: Headers that might stand for any of several fields.
        examples: A good header for each field that a user may name.
        required: The fields without which there is no table.
    """

    spellings: Mapping[str, Sequence[str]]
    patterns: Mapping[str, re.Pattern[str]]
    ambiguous: Mapping[re.Pattern[str], tuple[str, ...]]
    examples: Mapping[str, str]
    required: tuple[str, ...]

    @cached_property
    def kinds(self) -> dict[str, tuple[str, int]]:
        return {
            spelling.replace(" ", ""): (kind, rank)
            for kind, ranks in self.spellings.items()
            for rank, spellings in enumerate(ranks)
            for spelling in spellings.split(", ")
        }

    def recognise(self, position: int, header: str) -> Column:
        title = " ".join(header.split())[:200]
        text = units.tidy(header[:200]).replace("_", " ")
        bracketed = [unit.strip() for unit in re.findall(r"[(\[]([^)\]]*)[)\]]", text)]
        bare = re.sub(r"[(\[][^)\]]*[)\]]", " ", text).strip(" :*†").replace("#", " no")
        # A count's brackets may change its meaning, as in "Qty (per pump)".
        whole, words = (" ".join(re.findall(r"\w+", t.replace("/", " per "))) for t in (text, bare))
        for kind, pattern in self.patterns.items():
            if (pattern.fullmatch(whole) or pattern.fullmatch(words)) and not self._kind_of(words):
                return Column(position, title, kind)
        # The unit may also follow the name without brackets, as in "failures per year".
        for cut in [len(bare), *reversed([gap.start() for gap in re.finditer("[ ,/]", bare)])]:
            key, rest = re.sub(r"[\W_]", "", bare[:cut]), bare[cut:].strip(" ,")
            kind, rank = self.kinds.get(key, ("", 0))
            if kind in ("mtbf", "replacement_time", "lead_time"):
                rest = rest.lstrip("/ ")  # "time / h" is the physicist's way to give a unit
            has_unit = kind in units.MEASURED and units.is_unit(rest)
            has_unit = rest in ("%", "β") if kind in units.OPTIONAL else has_unit
            has_unit = rest in units.PIECES if kind in ("stock", "quantity") else has_unit
            if kind and (not rest or has_unit or self._kind_of(rest) == kind):
                # "Replacement time (MTTR) [h]" names the column twice.
                given = [u for u in (rest, *bracketed) if u and self._kind_of(u) != kind]
                named = [RATE_NAMES[u] for u in (key, rest, *bracketed) if u in RATE_NAMES]
                unit = (
                    "% per year"
                    if key == "afr" and given == ["%"]
                    else " ".join(given or named[:1])
                )
                return Column(position, title, kind, unit, rank)
        if any(map(NO_COUNT.search, bracketed)) and not units.is_unit(" ".join(bracketed)):
            return Column(position, title)
        stem = re.sub(r"( in| per)? \w+$", "", words) if units.is_unit(words.split(" ")[-1]) else ""
        for pattern, fields in self.ambiguous.items():
            timed = stem and "quantity" not in fields and pattern.fullmatch(stem)
            if timed or pattern.fullmatch(words):
                return Column(position, title, might_be=fields)
        return Column(position, title)

    def _kind_of(self, text: str) -> str:
        return self.kinds.get(text.replace(" ", ""), ("", 0))[0]


class Headers:
    """A vocabulary, and the meanings that the user gave to headers or to column numbers."""

    def __init__(self, vocabulary: Vocabulary, told: Mapping[str, str] | None) -> None:
        if not isinstance(told := {} if told is None else told, Mapping):
            raise InputError(f"columns is {told!r}; it must map headers to their meanings")
        self.vocabulary = vocabulary
        self.told = {units.tidy(str(key)): self._meaning(text) for key, text in told.items()}

    def _meaning(self, text: str) -> Column:
        if units.tidy(str(text)) == IGNORE:
            return Column(0, "", IGNORE)
        column = self.vocabulary.recognise(0, str(text))
        if units.tidy(str(text)) in self.vocabulary.examples:
            return column._replace(kind=column.kind or units.tidy(text), might_be=())
        if not column.kind:
            known = ", ".join(map(repr, [*self.vocabulary.examples.values(), IGNORE]))
            raise InputError(f"a column cannot mean {text!r}; use one of {known}")
        return column

    def read(self, row: Sequence[Cell], by_number: bool = True) -> list[Column]:
        columns = []
        for position, cell in enumerate(row):
            column = self.vocabulary.recognise(position, cell.text)
            keys = _keys(column) if by_number else _keys(column)[:-1]
            if told := next((self.told[key] for key in keys if key in self.told), None):
                unit = told.unit or (_own_unit(column) if told.kind in units.MEASURED else "")

                column = Column(position, column.title, told.kind, unit, TOLD)
            columns.append(column)
        return columns

    def find(self, sheet: Sheet) -> tuple[int, int]:
        """(fields recognised, row index) of the first row that looks most like a header."""
        filled = (i for i, row in enumerate(sheet.rows) if not all(cell.empty for cell in row))
        best = (0, 0)
        for i in islice(filled, ROWS_SEARCHED):
            row = sheet.rows[i]
            numbers = any(re.fullmatch(r"[\d.,]+", cell.text.strip()) for cell in row)
            columns = [c for c in self.read(row, by_number=not numbers) if c.title]
            found = len({c.field or c.might_be for c in columns if c.kind or c.might_be})
            best = (found, i) if found > best[0] else best
        return best

    def unused(self, columns: Sequence[Column]) -> list[str]:
        """The headers that the user gave a meaning, and that are not there."""
        return sorted(set(self.told) - {key for column in columns for key in _keys(column)})


def _own_unit(column: Column) -> str:
    """The unit at the end of a header in any language, as in "Preis/100" or "Frist (days)"."""
    title = re.sub(
        r"\b(je|pro|par|por)\b", "per", re.sub(r"[()\[\]]", " ", units.tidy(column.title))
    )
    ends = (title[gap.start() :].strip() for gap in re.finditer("[ /]", title))
    return next(filter(units.is_unit, ends), "")


def _keys(column: Column) -> list[str]:
    title = units.tidy(column.title)
    return [title, re.sub(r"\s*[(\[].*", "", title), str(column.position + 1)]
