"""Where a table is in a file: its sheet, its columns, and its rows that are in view."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from koon.errors import InputError, Message, TableError, option
from koon.io.notation import units
from koon.io.spreadsheets.cells import EMPTY, Cell, Problem, Sheet
from koon.io.spreadsheets.loading import load
from koon.io.tables.headers import IGNORE, TOLD, Column, Headers, Measure, Vocabulary
from koon.model import checks
from koon.text import plural


@dataclass
class Layout:
    """A table as found. ``problems`` and ``notes`` grow as it is read."""

    source: Path
    sheet: Sheet
    top: int  # the header's row number
    offered: list[Column]
    rows: dict[int, list[Cell]]  # by the row number that a spreadsheet shows
    vocabulary: Vocabulary
    notes: list[str]
    problems: list[Problem] = field(default_factory=list)
    columns: dict[str, Column] = field(default_factory=dict)

    def cells(self, column: Column) -> dict[int, Cell]:
        return {number: row[column.position] for number, row in self.rows.items()}

    def all_cells(self, fields: Iterable[str]) -> list[Cell]:
        places = [self.columns[field].position for field in fields if field in self.columns]
        return [row[place] for row in self.rows.values() for place in places]

    def texts(self, field: str) -> dict[int, str]:
        """Empty if no column gives this field."""
        cells = self.cells(self.columns[field]) if field in self.columns else {}
        return {number: " ".join(cell.text.split()) for number, cell in cells.items()}

    def refuse(self, row: int, text: str) -> None:
        self.problems.append((row, f"row {row}: " + text))

    def fault(self, column: Column | str, text: str, row: int | None = None) -> None:
        row = row or self.top
        self.problems.append((row, Message(f"row {row}, ", column, ": ", text)))

    def leave_out(self, numbers: Collection[int], why: str) -> None:
        if numbers:
            self.notes.append(f"left out {row_list(numbers)}, {why}")
        for number in numbers:
            del self.rows[number]

    def missing_column(self, name: str) -> None:
        header = self.vocabulary.kinds[name].header
        advice = f"add one headed {header!r}, or name yours with "
        text = f"no column gives the {name.replace('_', ' ')}; {advice}"
        self.refuse(self.top, text + option("columns", {"HEADER": header}))

    def note_columns(self) -> None:
        used = {column.position: column for column in self.columns.values()}
        if ignored := [repr(c.title) for c in self.offered if c.title and c.position not in used]:
            self.notes.append(f"ignored the {plural('column', len(ignored))} {', '.join(ignored)}")
        if hidden := [repr(c.title) for at, c in used.items() if at in self.sheet.hidden_columns]:
            self.notes.append(f"used {', '.join(hidden)}, although hidden from view")

    def check_spills(self) -> None:
        """A delimiter inside a value shifts the rest of its row, which must not pass unseen."""
        named = max(column.position for column in self.offered if column.title) + 1
        advice = "give the column a header, or put quotation marks around any value that holds"
        for number, row in self.rows.items():
            if (delimiter := self.sheet.delimiter) and not all(cell.empty for cell in row[named:]):
                text = f"the row has more cells than the header; {advice} a {delimiter!r}"
                self.fault(f"column {named + 1}", text, number)

    def raise_problems(self) -> None:
        if self.problems:
            in_order = sorted(self.problems, key=lambda problem: problem[0])
            raise TableError(str(self.source), [text for _, text in in_order])


def find_table(
    path: str | PathLike[str],
    vocabulary: Vocabulary,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    hidden_rows: str | None = None,
    skip_rows: Iterable[int] = (),
) -> Layout:
    if not isinstance(path, str | PathLike):
        raise InputError(f"path is {path!r}; it must be the name of a file")
    if hidden_rows is not None:
        checks.one_of("hidden_rows", hidden_rows, ("skip", "read"))
    given = checks.sequence("skip_rows", skip_rows, "row numbers")
    skipped = {checks.whole_number("a row to skip", number, 1) for number in given}
    source, headers = Path(path), Headers(vocabulary, columns)
    candidates, notes = load(source, encoding)
    found, top = _choose_sheet(source, candidates, sheet, headers, notes)
    header = found.rows[top]
    rows = {
        number: row + [EMPTY] * (len(header) - len(row))
        for number, row in enumerate(found.rows[top + 1 :], top + 2)
        if not _is_decoration(row, header)
    }
    table = Layout(source, found, top + 1, headers.read(header), rows, vocabulary, notes)
    if found.fault:
        table.problems.append(found.fault)
    for title in headers.unused(table.offered):
        titles = ", ".join(repr(column.title) for column in table.offered if column.title)
        table.fault(option("columns"), f"no column is headed {title!r}; there are {titles}")
    if absent := skipped - set(rows):
        raise InputError(f"{source} has nothing to skip in {row_list(absent)}; check the numbers")
    table.leave_out(skipped, "as you asked")
    _join_second_header_row(table, headers)
    _settle_hidden_rows(table, hidden_rows)
    _choose_columns(table)
    return table


def row_list(numbers: Collection[int]) -> str:
    ordered = sorted(numbers)
    more = f" and {len(ordered) - 8:,} more" if len(ordered) > 8 else ""
    return f"{plural('row', len(ordered))} {', '.join(map(str, ordered[:8]))}{more}"


def _choose_sheet(
    source: Path, offered: list[Sheet], title: str | None, headers: Headers, notes: list[str]
) -> tuple[Sheet, int]:
    """The sheet with the best header, and the index of that header's row."""
    titles, vocabulary = [sheet.title for sheet in offered if sheet.title], headers.vocabulary
    candidates = [sheet for sheet in offered if not sheet.hidden]
    if title is not None:
        if not titles:
            raise InputError(f"sheet is {title!r}, but {source} is no workbook; leave it out")
        checks.one_of("sheet", title, titles)
        candidates = [sheet for sheet in offered if sheet.title == title]
    scored = [(*headers.find(sheet), sheet) for sheet in candidates]
    complete = [
        (fields, top, sheet)
        for fields, top, sheet in scored
        if fields and {c.field for c in headers.read(sheet.rows[top])} >= set(vocabulary.required)
    ]
    if titles and len(complete) > 1:
        listed = ", ".join(repr(sheet.title) for _, _, sheet in complete)
        doubt = f"the sheets {listed} all hold a table; choose with " + option("sheet")
        raise TableError(str(source), [doubt])
    nothing = (0, 0, Sheet())
    fields, top, sheet = max(complete or scored, key=lambda entry: entry[0], default=nothing)
    if fields < 2:
        usual = [kind.header for kind in vocabulary.offered[:6]]
        advice = (
            f"row 1: no header row was recognised; start with one like: {', '.join(usual)}; or say "
            "what each of your headers means, as in " + option("columns", {"HEADER": usual[3]})
        )
        raise TableError(str(source), [sheet.fault[1] if sheet.fault else advice])
    others = [s for s in offered if s.title and s is not sheet]
    if filled := [s for s in others if any(not cell.empty for row in s.rows for cell in row)]:
        names = ", ".join(f"{s.title!r} (hidden)" if s.hidden else repr(s.title) for s in filled)
        notes.append(
            f"read the sheet {sheet.title!r} alone, and skipped {names}; anything listed there is "
            "not counted"
        )
    return sheet, top


def _is_decoration(row: list[Cell], header: list[Cell]) -> bool:
    """An empty row, a ruled line, or the header again at the top of a page."""
    texts = [cell.text.strip() for cell in row if not cell.empty and not cell.borrowed]
    ruled = all(re.fullmatch(r"[-=_+|:─═ ]+", text) for text in texts)
    return ruled or texts == [cell.text.strip() for cell in header if not cell.empty]


def _join_second_header_row(table: Layout, headers: Headers) -> None:
    """A row of units under the header, or the lower half of headers such as "Qty / on hand"."""
    number, row = next(iter(table.rows.items()), (0, []))
    lower = [
        "" if cell.borrowed else re.sub(r"^[(\[](.*)[)\]]$|^-+$", r"\1", units.tidy(cell.text))
        for cell in row
    ]
    if any(re.match(r"\W*\d", text) and not re.search("[/^]| per ", text) for text in lower):
        return
    joined, upper, gained = [], "", False
    for column, text in zip(table.offered, lower, strict=False):
        upper = column.title or upper  # a header merged across serves several columns
        both = headers.vocabulary.recognise(column.position, f"{upper} {text}")
        no_count = column.measure is Measure.COUNT and text.rstrip(".") not in units.PIECES
        if not text or (column.rank == TOLD and (column.unit or not column.measure)):
            joined.append(column)
        elif no_count or (both.field and column.rank != TOLD):
            joined.append(both)
        else:
            unit = text if column.unit in ("", text) else f"{column.unit} {text}"
            joined.append(column._replace(unit=unit) if column.measure else column)
        if text and (both.measure or (column.measure and units.is_unit(text))):
            gained = True
    if gained:
        table.offered = joined
        del table.rows[number]


def _settle_hidden_rows(table: Layout, choice: str | None) -> None:
    hidden = [number for number in table.rows if number - 1 in table.sheet.hidden_rows]
    if choice is None and hidden:
        skip, read = option("hidden_rows", "skip"), option("hidden_rows", "read")
        doubt = f"{row_list(hidden)}: hidden or filtered out of view, or struck through; give "
        advice = skip + " to leave such rows out, or " + read + " to read every row"
        table.problems.append((hidden[0], doubt + advice))
    if choice != "read":
        table.leave_out(hidden, "hidden from view")
    elif hidden:
        table.notes.append(f"read the hidden {row_list(hidden)} too")


def _choose_columns(table: Layout) -> None:
    """Give each field its column."""
    kinds, disputed = table.vocabulary.kinds, set()
    for name in dict.fromkeys(column.field for column in table.offered):
        offers = sorted((c for c in table.offered if c.field == name), key=lambda c: c.rank)
        if name in ("", IGNORE):
            continue
        first, *rivals = (c for c in offers if c.rank == offers[0].rank)
        rivals = [c for c in rivals if table.cells(c) != table.cells(first) or c.unit != first.unit]
        if rivals and name not in table.vocabulary.lenient:
            what = "today's stock" if name == "stock" else f"the {name.replace('_', ' ')}"
            choices = option("columns", *({column.key: IGNORE} for column in (first, *rivals)))
            listed = " and ".join(map(str, (first, *rivals)))
            table.fault(listed, f"each gives {what}; keep the right one with " + choices)
            disputed.add(name)
        else:
            table.columns[name] = first

    for column in table.offered:
        open_fields = [f for f in column.might_be if f not in table.columns and f not in disputed]
        if open_fields == ["quantity"] and "stock" in column.might_be:
            table.columns["quantity"] = column._replace(kind=kinds["quantity"])
            guess = f"read {column.title!r} as the number in each machine; if it is not, give "
            table.notes.append(guess + column.option(IGNORE))
        elif open_fields:
            choices = column.option(*(kinds[name].header for name in open_fields), IGNORE)
            table.fault(column, "this header is ambiguous; give " + choices)
            disputed.update(open_fields)

    for name in table.vocabulary.required:
        if name not in disputed and name not in table.columns:
            table.missing_column(name)
