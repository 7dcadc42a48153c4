"""Words outside the header that may change what a column means. They are asked about."""

import re
from collections.abc import Iterable
from textwrap import shorten

from koon.io.notation import money, units
from koon.io.tables.headers import IGNORE, TIMES, TOLD, Column, Measure
from koon.io.tables.layout import Layout

SCALED = re.compile(
    rf"\b[kmt] ?([€$£]|(?:{money.CODES})\b)|[€$£] ?(k|m|'?000s?)\b|"
    r"\b(thousands|millions|tsd|mio|lakhs?|crores?)\b|"
    r"\bper (10+|1[,. ]000|hundred|thousand)\b(?! ?(h|op))"
)
PACK = re.compile(r"\b(box|pack|bag|pk|bx)( of |/ ?| ?x ?)\d+|\bprice per (10+|hundred|thousand)\b")
CURRENCY = re.compile(rf"\b(?!try\b)(?:{money.CODES})\b")
TIME_UNIT = re.compile(r"(?:\bin |^\W+(?:\d )?)(hours|days|weeks|months|years)\b")
RATE_UNIT = re.compile(r"\b(?:rates?|failures)\b.*\b(per (?:[\d,^]+ ?|million )?[a-z]+)")
WORKING_TIME = re.compile(r"\b(work(ing)?|business) ?days")
ABOUT = {
    "mtbf": "mt[bt]f|life",
    "replacement_time": "mttr|repl|repair",
    "lead_time": "lead|deliver",
}
OTHER_COUNT = re.compile(
    r"\b(min|max|moq|safety|reserved|recommended|commissioning|pack|(re)?order|value|time|years?|"
    r"pos|position|line|item|page|rev|class|criticality|weight|size|bin)\b"
)
WISHED = re.compile(
    r"(min(imum)?|max(imum)?|recommended|safety|reorder|required|target|proposed)\.?"
)


def check_qualifiers(table: Layout, numbers: Iterable[int]) -> None:
    """Look through these rows, which are titles or remarks, and the cells' comments."""
    price, lead, stock = (table.columns.get(field) for field in ("price", "lead_time", "stock"))
    own = (price and money.price_unit(price.unit)) or money.PriceUnit()
    scaled = own.multiple != own.pieces or "price_unit" in table.columns
    lines = [(n, [cell.text for cell in table.sheet.rows[n - 1]]) for n in numbers]
    for number, cells in [*lines, *((table.top, [text]) for text in table.sheet.comments)]:
        texts = list(map(units.tidy, cells))
        if column := _other_unit(table, words := " ".join(texts).strip(), of_one_row=False):
            _ask(table, column, words, number)
        if not scaled:
            _settle(table, price, SCALED.search(words), number, "price (k€)", "price (per 100)")
        _settle(table, lead, WORKING_TIME.search(words), number, "lead time (days)")
        if stock and number == table.top - 1 and stock.position < len(texts):
            _settle(table, stock, WISHED.fullmatch(texts[stock.position]), number, "stock", IGNORE)


def _settle(
    table: Layout, column: Column | None, found: re.Match[str] | None, number: int, *meanings: str
) -> None:
    if column and found and column.rank != TOLD:
        doubt = f"{found[0]!r} may change what this column means; settle it as in "
        table.fault(column, doubt + column.option(*meanings), number)


def _other_unit(table: Layout, text: str, of_one_row: bool) -> Column | None:
    """A column for which these words seem to give another unit than its header does."""
    marked = re.match(r"[*†‡]+|\^\d", text)
    for field, column in table.columns.items():
        cells = (units.tidy(row[column.position].text) for row in table.rows.values())
        if column.rank == TOLD or (marked and not any(c.endswith(marked[0]) for c in cells)):
            continue
        pointed = marked or of_one_row
        if field == "price":
            named = {money.SAME.get(code, code) for code in CURRENCY.findall(text)}
            own = set(money.currencies_in([column.unit]))
            singled_out = marked or (of_one_row and re.search(rf"\bin {CURRENCY.pattern}", text))
            if "currency" not in table.columns and named - own and (singled_out or len(named) > 1):
                return column
            if pointed and PACK.search(text) and "price_unit" not in table.columns:
                return column
        elif column.measure is Measure.RATE and (found := RATE_UNIT.search(text)):
            if units.rate_in_years(found[1]) not in (None, units.rate_in_years(column.unit)):
                return column
        elif column.measure in TIMES and column.unit and (found := TIME_UNIT.search(text)):
            subject = ABOUT.get(column.kind.name, column.kind.meaning)
            about = marked or re.search(subject, text[: found.start()])
            if about and units.per_year(found[1]) != units.per_year(column.unit):
                return column
    return None


def _ask(table: Layout, column: Column, words: str, number: int, otherwise: str = "") -> None:
    settling = column.option(f"{table.vocabulary.kinds[column.field].meaning} (UNIT)")
    doubt = f"{shorten(words, 70)!r} may change the unit; type the unit into each cell that it is "
    table.fault(column, doubt + "about, or settle it for all with " + settling + otherwise, number)


def check_unused_columns(table: Layout) -> None:
    """An unused column of currencies, times or pack sizes holds the units of another."""
    used = {column.position for column in table.columns.values()}
    for column in table.offered:
        texts = {units.tidy(cell.text) for cell in table.cells(column).values()} - {""}
        if column.position in used or column.field == IGNORE or not texts:
            continue
        if all((money.price_unit(text) or money.PriceUnit()).currency for text in texts):
            meaning = "currency"
        elif all(len(text) > 1 and units.per_year(text) for text in texts):
            meaning = "lead time unit"
        elif any(re.fullmatch(rf"(per )?10+ ?{money.PIECE}|per 10+", text) for text in texts):
            meaning = "price unit"
        else:
            _check_remarks(table, column)
            if not column.title:
                table.notes.append(f"ignored column {column.position + 1}, which has no header")
            continue
        doubt = "this seems to hold the units of another column; give "
        table.fault(column, doubt + column.option(meaning, IGNORE))


def _check_remarks(table: Layout, column: Column) -> None:
    """An unused column may change a unit in one row, or be a count that we did not recognise."""
    texts = {number: units.tidy(cell.text) for number, cell in table.cells(column).items()}
    for number, text in texts.items():
        if re.match(r"\w", text) and (changed := _other_unit(table, text, of_one_row=True)):
            _ask(table, changed, text, number, ", or give " + column.option(IGNORE))
    counts = [int(text) for text in texts.values() if re.fullmatch(r"\d\d?", text)]
    numbering = counts == sorted(set(counts)) and counts[-1:] == [len(counts)]
    unknown = column.title and not OTHER_COUNT.search(units.tidy(column.title))
    if unknown and len(counts) == len(texts) and max(counts) > 1 and not numbering:
        fields = ["quantity", "stock"] if all(counts) else ["stock"]
        if meanings := [table.vocabulary.kinds[f].header for f in fields if f not in table.columns]:
            doubt = f"{column.title!r} holds counts; if they matter, give "
            table.notes.append(doubt + column.option(*meanings))
