"""Where a table is in a file: its sheet, its columns, and its rows that are in view."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from koon.errors import InputError, TableError
from koon.io import sheets, units
from koon.io.cells import EMPTY, Cell, Sheet
from koon.io.headers import IGNORE, TOLD, Column, Headers, Vocabulary
from koon.model import checks

Rows = dict[int, list[Cell]]  # by the row number that a spreadsheet shows


@dataclass
class Layout:
    """A table as found. ``problems`` and ``notes`` grow as it is read."""

    source: Path
    sheet: Sheet
    top: int  # the header's row number
    offered: list[Column]
    rows: Rows
    vocabulary: Vocabulary
    notes: list[str]
    problems: list[str] = field(default_factory=list)
    columns: dict[str, Column] = field(default_factory=dict)

    def cells(self, column: Column) -> dict[int, Cell]:
        return {number: row[column.position] for number, row in self.rows.items()}

    def fault(self, column: Column | str, text: str, row: int | None = None) -> None:
        self.problems.append(f"row {row or self.top}, {column}: {text}")

    def leave_out(self, numbers: Collection[int], why: str) -> None:
        if numbers:
            self.notes.append(f"left out {row_list(numbers)}, {why}")
        for number in numbers:
            del self.rows[number]

    def raise_problems(self) -> None:
        def row_number(problem: str) -> int:
            found = re.match(r"rows? (\d+(?:,\d{3})*)", problem)
            return int(found[1].replace(",", "")) if found else 0

        if self.problems:
            raise TableError(str(self.source), sorted(self.problems, key=row_number))


def find_table(
    path: str | PathLike[str],
    vocabulary: Vocabulary,
    sheet: str | None,
    encoding: str | None,
    columns: Mapping[str, str] | None,
    hidden_rows: str | None,
    skip_rows: Iterable[int],
) -> Layout:
    if not isinstance(path, str | PathLike):
        raise InputError(f"path is {path!r}; it must be the name of a file")
    if hidden_rows is not None:
        checks.one_of("hidden_rows", hidden_rows, ("skip", "read"))
    given = checks.sequence("skip_rows", skip_rows, "row numbers")
    skipped = {checks.whole_number("a row to skip", number, 1) for number in given}
    source, headers = Path(path), Headers(vocabulary, columns)
    candidates, notes = sheets.load(source, encoding)
    found, top = _choose_sheet(source, candidates, sheet, headers, notes)
    header = found.rows[top]
    rows = {
        number: row + [EMPTY] * (len(header) - len(row))
        for number, row in enumerate(found.rows[top + 1 :], top + 2)
        if not _is_decoration(row, header)
    }
    table = Layout(source, found, top + 1, headers.read(header), rows, vocabulary, notes)
    table.problems += [found.fault] * bool(found.fault)
    for title in headers.unused(table.offered):
        titles = ", ".join(repr(column.title) for column in table.offered if column.title)
        table.fault("--column", f"no column is headed {title!r}; there are {titles}")
    if absent := skipped - set(rows):
        raise InputError(f"{source} has nothing to skip in {row_list(absent)}; check the numbers")
    table.leave_out(skipped, "as you asked")
    _join_second_header_row(table, headers)
    _settle_hidden_rows(table, hidden_rows)
    return table


def row_list(numbers: Collection[int]) -> str:
    ordered = sorted(numbers)
    more = f" and {len(ordered) - 8:,} more" if len(ordered) > 8 else ""
    return f"row{'s' * (len(ordered) > 1)} {', '.join(map(str, ordered[:8]))}{more}"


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
        raise TableError(
            str(source), [f"the sheets {listed} all hold a table; choose with --sheet"]
        )
    nothing = (0, 0, Sheet([]))
    fields, top, sheet = max(complete or scored, key=lambda entry: entry[0], default=nothing)
    if fields < 2:
        usual = list(vocabulary.examples.values())[:6]
        advice = (
            f"no header row was recognised; start with one like: {', '.join(usual)}; or say what "
            f'each of your headers means, as in --column "HEADER={usual[3]}"'
        )
        raise TableError(str(source), [sheet.fault or f"row 1: {advice}"])
    others = [s for s in offered if s.title and s is not sheet and any(map(any, _texts(s)))]
    if others:
        names = ", ".join(repr(other.title) + " (hidden)" * other.hidden for other in others)
        notes.append(
            f"read the sheet {sheet.title!r} alone, and skipped {names}; anything listed there is "
            "not counted"
        )
    return sheet, top


def _texts(sheet: Sheet) -> Iterable[Iterable[str]]:
    return ((cell.text.strip() for cell in row) for row in sheet.rows)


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
        measured = column.kind in units.MEASURED
        if not text or (column.rank == TOLD and (column.unit or not measured)):
            joined.append(column)
        elif (
            both.kind
            and column.rank != TOLD
            or column.kind in ("stock", "quantity")
            and text.rstrip(".") not in units.PIECES
        ):
            joined.append(both)
        else:
            unit = text if column.unit in ("", text) else f"{column.unit} {text}"
            joined.append(column._replace(unit=unit) if measured else column)
        gained |= bool(text) and (both.kind in units.MEASURED or (measured and units.is_unit(text)))
    if gained:
        table.offered = joined
        del table.rows[number]


def _settle_hidden_rows(table: Layout, choice: str | None) -> None:
    hidden = [number for number in table.rows if number - 1 in table.sheet.hidden_rows]
    if choice is None and hidden:
        table.problems.append(
            f"{row_list(hidden)}: hidden or filtered out of view, or struck through; give "
            "--hidden-rows skip to leave such rows out, or --hidden-rows read to read every row"
        )
    elif choice == "read" and hidden:
        table.notes.append(f"read the hidden {row_list(hidden)} too")
    table.leave_out(hidden if choice != "read" else (), "hidden from view")


def choose_columns(table: Layout, lenient: Collection[str] = ()) -> None:
    """Give each field its column. Of several for a ``lenient`` field, the first is taken."""
    examples, disputed = table.vocabulary.examples, set()
    for name in dict.fromkeys(column.field for column in table.offered):
        offers = sorted((c for c in table.offered if c.field == name), key=lambda c: c.rank)
        if name in ("", IGNORE):
            continue
        first, *rivals = (c for c in offers if c.rank == offers[0].rank)
        rivals = [c for c in rivals if table.cells(c) != table.cells(first) or c.unit != first.unit]
        if rivals and name not in lenient:
            what = "today's stock" if name == "stock" else f"the {name.replace('_', ' ')}"
            choices = " or ".join(column.option(IGNORE) for column in (first, *rivals))
            listed = " and ".join(map(str, (first, *rivals)))
            table.fault(listed, f"each gives {what}; keep the right one with {choices}")
            disputed.add(name)
        else:
            table.columns[name] = first

    for column in table.offered:
        open_fields = [f for f in column.might_be if f not in table.columns and f not in disputed]
        if open_fields == ["quantity"] and "stock" in column.might_be:
            table.columns["quantity"] = column._replace(kind="quantity")
            table.notes.append(
                f"read {column.title!r} as the number in each machine; if it is not, give "
                + column.option(IGNORE)
            )
        elif open_fields:
            choices = " or ".join(column.option(examples[name]) for name in open_fields)
            table.fault(
                column, f"this header is ambiguous; give {choices} or {column.option(IGNORE)}"
            )
            disputed.update(open_fields)

    for name in table.vocabulary.required:
        if name not in disputed and name not in table.columns:
            missing_column(table, name)


def missing_column(table: Layout, name: str) -> None:
    example = table.vocabulary.examples[name]
    table.problems.append(
        f"row {table.top}: no column gives the {name.replace('_', ' ')}; add one headed "
        f'{example!r}, or name yours with --column "HEADER={example}"'
    )


def note_columns(table: Layout) -> None:
    used = {column.position: column for column in table.columns.values()}
    if ignored := [repr(c.title) for c in table.offered if c.title and c.position not in used]:
        table.notes.append(f"ignored the column{'s' * (len(ignored) > 1)} {', '.join(ignored)}")
    if hidden := [repr(c.title) for at, c in used.items() if at in table.sheet.hidden_columns]:
        table.notes.append(f"used {', '.join(hidden)}, although hidden from view")


def check_spills(table: Layout) -> None:
    """A delimiter inside a value shifts the rest of its row, which must not pass unseen."""
    named, delimiter = max(c.position for c in table.offered if c.title) + 1, table.sheet.delimiter
    for number, row in table.rows.items():
        if delimiter and not all(cell.empty for cell in row[named:]):
            advice = "give the column a header, or put quotation marks around any value that holds"
            text = f"the row has more cells than the header; {advice} a {delimiter!r}"
            table.fault(f"column {named + 1}", text, number)
