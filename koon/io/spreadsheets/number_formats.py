"""What a spreadsheet's number format adds to a value: a unit, or a scale."""

import datetime as dt
import operator
import re
from typing import Any

from koon.io.notation import units
from koon.io.spreadsheets.cells import Cell

TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|e[+-]0+|.', re.I | re.S)
TESTS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
TESTS |= {"=": operator.eq, "<>": operator.ne}
DOLLARS = {"$-1009": "cad", "$-C0C": "cad", "$-C09": "aud", "$-1409": "nzd", "$-409": "usd"}
SCALE_WORDS = {
    1e3: r"k(?!r\b|wd|rw|č)|t(?=€|eur|usd|chf)|tsd\.?|thousands?|'?000s?",
    1e6: r"millions?|mio\.?|m[mn]\b|m(?![a-z])|m(?=eur|usd|h\b)",
}


def workbook_cell(value: Any, pattern: str) -> Cell:
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        return Cell(str(value), value / dt.timedelta(hours=1), "h")
    if isinstance(value, dt.date):
        mend = "is a date; type a number, or give a duration the format [h]:mm"
        return Cell(str(value).removesuffix(" 00:00:00"), fault=mend)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return Cell("" if value is None else str(value))
    digits, words = ("", "") if pattern == "General" else _section(pattern, value)
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    commas = re.search(r"[0#?](,+)(?![0#?,])", digits)
    cell = shown_as(value, words, 1000.0 ** len(commas[1]) if commas else 1, "%" in digits)
    if set(digits) == {"0"}:
        text = text.zfill(len(digits))
        mask = re.sub(r'["\\]', "", pattern)
        if re.fullmatch(r"0+([- ]0+)+", mask) and len(text) == len(digits):  # a part number's
            text = mask.replace("0", "{}").format(*text)
    return cell._replace(text=text)


def shown_as(value: float, words: str, scale: float, percentage: bool) -> Cell:
    """A stored number, shown divided by ``scale`` beside these words.

    In "5.0 k€" for 5000 the k only undoes the scale, and must not multiply again.
    """
    unit = units.tidy(words).strip("()-+ ")
    if percentage:
        return Cell(f"{100 * value:.15g}%", 100 * value, unit or "%")
    if scale in SCALE_WORDS:
        unit = re.sub(SCALE_WORDS[scale], "", unit, count=1).strip()
    return Cell(f"{value:.15g}", float(value), unit, scale)


def _section(pattern: str, value: float) -> tuple[str, str]:
    """The placeholders and the words of the section that applies to this value."""
    sections: list[list[str]] = [[]]
    for token in TOKEN.findall(pattern):
        sections.append([]) if token == ";" else sections[-1].append(token)
    for tokens in sections:
        test = re.search(r"\[([<>=]{1,2})(-?\d+\.?\d*)\]", "".join(tokens))
        if not test or TESTS.get(test[1], operator.eq)(value, float(test[2])):
            break
    digits = words = ""
    for token in tokens:
        if token in "0#?,.%":
            digits += token
        elif token[0] in '"\\':
            words += token[1:].removesuffix('"')
        elif token.startswith("[$"):
            words += DOLLARS.get(token[2:-1].upper(), re.split(r"[-\]]", token[2:])[0])
        elif len(token) == 1 and token not in "@/":
            words += token
    return digits, words
