"""Finding the header row, and what each of its columns holds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from koon.errors import InputError, Message, option
from koon.io.notation import units
from koon.io.spreadsheets.cells import Cell, Sheet

ROWS_SEARCHED = 100
IGNORE = "ignore"
TOLD = -1  # the rank of a column whose meaning the user gave
# Brackets that make a header no count, as in "Qty (2 years)".
NO_COUNT = re.compile(r"years?\b|\byrs?\b|recommend|commission|start.?up|order")
RATE_NAMES = {"fit": "fit", "fits": "fit", "fitrate": "fit", "fpmh": "fpmh", "afr": "per year"}


Measure = Enum("Measure", "TIME LIFE RATE MONEY COUNT SHARE SHAPE")  # LIFE is one over a rate
TIMES = (Measure.TIME, Measure.LIFE)
PLAIN = (Measure.SHARE, Measure.SHAPE)


class Kind(NamedTuple):
    """A kind of column. Without a ``measure`` it holds text."""

    name: str
    header: str = ""  # the one that is written, and suggested
    measure: Measure | None = None
    usual: Any = None  # the value that needs no column
    bounds: tuple[float, float] = (0, 0)  # of a count, a share or a shape
    shared: bool = False  # it belongs to the shelf, so all groups must agree on it
    title: str = ""  # on a terminal
    digits: int = 3

    @property
    def optional(self) -> bool:
        """Whether it holds numbers whose cells may be empty."""
        return self.usual is not None and self.measure not in (None, Measure.COUNT)

    @property
    def meaning(self) -> str:
        return self.header.partition(" (")[0] or self.name.replace("_", " ")


UNKNOWN = Kind("")


class Column(NamedTuple):
    """If its kind is unknown, ``might_be`` lists any guesses."""

    position: int
    title: str
    kind: Kind = UNKNOWN
    unit: str = ""
    rank: int = 0
    might_be: tuple[str, ...] = ()

    @property
    def measure(self) -> Measure | None:
        return self.kind.measure

    @property
    def field(self) -> str:
        return "failure_rate" if self.measure is Measure.LIFE else self.kind.name

    @property
    def key(self) -> str:
        """Its title, or its number if the title is hard to quote."""
        plain = self.title and not re.search(r'["$`\\!]', self.title)
        return self.title if plain else str(self.position + 1)

    def __str__(self) -> str:
        return f"column {self.position + 1} ({self.title!r})"

    def option(self, *meanings: str) -> Message:
        """The option that gives this column one of these meanings."""
        return option("columns", *({self.key: meaning} for meaning in meanings))


@dataclass(frozen=True)
class Vocabulary:
    """The headers of one kind of table.

    Attributes:
        offered: The kinds of column that a user is told of.
        others: Further kinds. One that holds text need only have spellings.
        spellings: For a kind, lists of its names, the more usual first.
        required: The fields without which there is no table.
        lenient: The fields that take the first of several columns, without asking.
        patterns: For a kind, whole families of names.
        ambiguous: Patterns of headers that might stand for any of several fields.
    """

    offered: Sequence[Kind]
    others: Sequence[Kind]
    spellings: Mapping[str, Sequence[str]]
    required: tuple[str, ...]
    lenient: tuple[str, ...]
    patterns: Mapping[str, str] = field(default_factory=dict)
    ambiguous: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @cached_property
    def kinds(self) -> dict[str, Kind]:
        listed = {kind.name: kind for kind in (*self.offered, *self.others)}
        return {name: Kind(name) for name in self.spellings} | listed

    @cached_property
    def _spelt(self) -> dict[str, tuple[Kind, int]]:
        own = {k.meaning.lower().replace(" ", ""): (k, 0) for k in self.kinds.values() if k.header}
        return own | {
            spelling.replace(" ", ""): (self.kinds[name], rank)
            for name, ranks in self.spellings.items()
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
        for name, pattern in self.patterns.items():
            fits = re.fullmatch(pattern, whole) or re.fullmatch(pattern, words)
            if fits and self._kind_of(words) == UNKNOWN:
                return Column(position, title, self.kinds[name])
        # The unit may also follow the name without brackets, as in "failures per year".
        for cut in [len(bare), *reversed([gap.start() for gap in re.finditer("[ ,/]", bare)])]:
            key, rest = re.sub(r"[\W_]", "", bare[:cut]), bare[cut:].strip(" ,")
            kind, rank = self._spelt.get(key, (UNKNOWN, 0))
            if kind.measure in TIMES:
                rest = rest.lstrip("/ ")  # "time / h" is the physicist's way to give a unit
            if kind.name and (not rest or _is_unit_of(kind, rest) or self._kind_of(rest) == kind):
                # "Replacement time (MTTR) [h]" names the column twice.
                given = [u for u in (rest, *bracketed) if u and self._kind_of(u) != kind]
                named = [RATE_NAMES[u] for u in (key, rest, *bracketed) if u in RATE_NAMES]
                if key == "afr" and given == ["%"]:
                    given = ["% per year"]
                unit = " ".join(given or named[:1])
                return Column(position, title, kind, unit, rank)
        if any(map(NO_COUNT.search, bracketed)) and not units.is_unit(" ".join(bracketed)):
            return Column(position, title)
        stem = re.sub(r"( in| per)? \w+$", "", words) if units.is_unit(words.split(" ")[-1]) else ""
        for pattern, fields in self.ambiguous.items():
            timed = stem and "quantity" not in fields and re.fullmatch(pattern, stem)
            if timed or re.fullmatch(pattern, words):
                return Column(position, title, might_be=fields)
        return Column(position, title)

    def _kind_of(self, text: str) -> Kind:
        return self._spelt.get(text.replace(" ", ""), (UNKNOWN, 0))[0]


def _is_unit_of(kind: Kind, text: str) -> bool:
    if kind.measure in PLAIN:
        return text in ("%", "β")
    if kind.measure is Measure.COUNT:
        return text in units.PIECES
    return bool(kind.measure) and units.is_unit(text)


class Headers:
    """A vocabulary, and the meanings that the user gave to headers or to column numbers."""

    def __init__(self, vocabulary: Vocabulary, told: Mapping[str, str] | None) -> None:
        if not isinstance(told := {} if told is None else told, Mapping):
            raise InputError(f"columns is {told!r}; it must map headers to their meanings")
        self.vocabulary = vocabulary
        self.told = {units.tidy(str(key)): self._meaning(text) for key, text in told.items()}

    def _meaning(self, text: str) -> Column:
        if (name := units.tidy(str(text))) == IGNORE:
            return Column(0, "", Kind(IGNORE))
        column, offered = self.vocabulary.recognise(0, str(text)), self.vocabulary.offered
        if column.field:
            return column
        if name not in [kind.name for kind in offered]:
            known = ", ".join(map(repr, [*(kind.header for kind in offered), IGNORE]))
            raise InputError(f"a column cannot mean {text!r}; use one of {known}")
        return Column(0, "", self.vocabulary.kinds[name])

    def read(self, row: Sequence[Cell], by_number: bool = True) -> list[Column]:
        columns = []
        for position, cell in enumerate(row):
            column = self.vocabulary.recognise(position, cell.text)
            keys = _keys(column) if by_number else _keys(column)[:-1]
            if told := next((self.told[key] for key in keys if key in self.told), None):
                unit = told.unit or (_own_unit(column) if told.measure else "")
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
            found = len({c.field or c.might_be for c in columns if c.field or c.might_be})
            best = (found, i) if found > best[0] else best
        return best

    def unused(self, columns: Sequence[Column]) -> list[str]:
        """The headers that the user gave a meaning, and that are not there."""
        return sorted(set(self.told) - {key for column in columns for key in _keys(column)})


def _own_unit(column: Column) -> str:
    """The unit at the end of a header in any language, as in "Preis/100" or "Frist (days)"."""
    title = re.sub(r"[()\[\]]", " ", units.tidy(column.title))
    title = re.sub(r"\b(je|pro|par|por)\b", "per", title)
    ends = (title[gap.start() :].strip() for gap in re.finditer("[ /]", title))
    return next(filter(units.is_unit, ends), "")


def _keys(column: Column) -> list[str]:
    title = units.tidy(column.title)
    return [title, re.sub(r"\s*[(\[].*", "", title), str(column.position + 1)]
