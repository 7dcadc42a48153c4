"""Which cells name a part: its name, its number and its description."""

import re

from koon.io.parts.schema import NAMING, PARTS
from koon.io.spreadsheets.cells import BadCell
from koon.io.tables.headers import TOLD, Column
from koon.io.tables.layout import Layout
from koon.io.tables.values import NO_NAME, read_text
from koon.limits import MAX_NAME_LENGTH

Names = dict[int, dict[str, str]]  # by row and field


def read_identities(table: Layout) -> Names:
    """By row: a name that no other part has, and the number and description if there are any."""
    _demote_numbering(table)
    _drop_materials(table)
    columns = {field: table.columns[field] for field in NAMING if field in table.columns}
    if not columns:
        return {}
    main = next(iter(columns.values()))
    found = {}
    for number, row in table.rows.items():
        texts = {}
        for field, column in columns.items():
            text = row[column.position].text
            if field == "description" and column is not main:
                text = text[:MAX_NAME_LENGTH]
            try:
                texts[field] = read_text(text)
            except BadCell as error:
                table.fault(column, str(error), number)
        if name := next(filter(None, texts.values()), ""):
            found[number] = {key: "" if text == name else text for key, text in texts.items()}
            found[number]["name"] = name
        elif len(texts) == len(columns):
            table.fault(main, NO_NAME, number)
    groups = table.texts("group") or dict.fromkeys(table.rows, "")
    _tell_apart(found, groups)
    _check_duplicates(table, found, groups, main)
    return found


def _demote_numbering(table: Layout) -> None:
    """A column such as "Item" may hold line numbers or part numbers, which make poor names."""
    column = table.columns.get("name")
    if column and column.rank != TOLD and {"description", "number"} & set(table.columns):
        texts = table.texts("name").values()
        if all(re.fullmatch(r"[\d.]*", text) for text in texts):
            del table.columns["name"]
            if any(len(text) > 4 for text in texts):
                table.columns.setdefault("number", column._replace(kind=PARTS.kinds["number"]))


def _drop_materials(table: Layout) -> None:
    """SAP's "Material" is a part number, and a vendor's is what the part is made of."""
    column = table.columns.get("number")
    if column and column.title.casefold() == "material" and column.rank != TOLD:
        numbered = any(re.search(r"\d", text) for text in table.texts("number").values())
        if not numbered and {"name", "description"} & set(table.columns):
            del table.columns["number"]


def _tell_apart(found: Names, groups: dict[int, str]) -> None:
    """Parts that share a name get their number, or else their description, into it."""
    for field, pattern in (("number", "{1} {0}"), ("description", "{0}, {1}")):
        rows: dict[str, list[int]] = {}
        for number, identity in found.items():
            rows.setdefault(identity["name"].casefold(), []).append(number)
        # In different groups they are one item, unless their numbers differ.
        clashing = [
            alike
            for alike in rows.values()
            if len({groups[n] for n in alike}) < len(alike)
            or len({found[n].get("number") for n in alike}) > 1
        ]
        for identity in (found[number] for alike in clashing for number in alike):
            if identity.get(field):
                name = pattern.format(identity["name"], identity[field])
                identity["name"] = name[:MAX_NAME_LENGTH]


def _check_duplicates(table: Layout, found: Names, groups: dict[int, str], main: Column) -> None:
    """Names that differ only in case are spelt as the first of them."""
    first: dict[tuple[str, str], int] = {}
    spelt: dict[str, str] = {}
    numbered: dict[str, int] = {}
    for number, identity in found.items():
        name = identity["name"] = spelt.setdefault(identity["name"].casefold(), identity["name"])
        code = identity.get("number", "")
        if (earlier := first.setdefault((groups[number], name), number)) != number:
            advice = "merge them, with the quantity added up, or rename one"
            table.fault(main, f"{name!r} is a duplicate of row {earlier}; {advice}", number)
        elif re.search(r"\d", code) and found[numbered.setdefault(code, number)]["name"] != name:
            table.notes.append(
                f"rows {numbered[code]} and {number} have the same part number, and are given "
                "separate shelves; merge them if they share one"
            )
