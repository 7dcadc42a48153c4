"""The units of a price: its currency, a multiple, and how many pieces it buys."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

CODES = (
    "usd|eur|gbp|jpy|chf|cad|aud|nzd|cny|rmb|inr|sek|nok|dkk|pln|czk|huf|brl|mxn|zar|sgd|hkd|krw|"
    "qar|aed|sar|kwd|try|ils|rub|uah|ron|bgn|thb|idr|myr|php|vnd|twd|ngn|egp|omr|bhd|pkr|ars|clp|"
    "cop|kes|kr|zł|kč|dollars?|euros?"
)
SAME = {"us$": "usd", "dollar": "$", "dollars": "$", "€": "eur", "euro": "eur", "euros": "eur"}
SAME |= {"£": "gbp", "₹": "inr", "rmb": "cny", "zł": "pln", "kč": "czk", "a$": "aud", "c$": "cad"}
SAME |= {"r$": "brl", "₩": "krw", "₽": "rub"}
SHARED_SIGNS = {
    "$": "usd cad aud nzd sgd hkd mxn twd ars clp cop",
    "¥": "jpy cny",
    "kr": "sek nok dkk",
}
MULTIPLES = {"": 1.0, "k": 1e3, "thousand": 1e3, "000": 1e3, "tsd": 1e3, "million": 1e6}
MULTIPLES |= {"billion": 1e9, "hundred": 100.0, "dozen": 12.0}
PIECE = r"(?:units?|pieces?|pcs?|parts?|items?|each|ea|st|stk|stück)\b\.?"
# Words that say nothing about the size of the number.
TERMS = re.compile(
    r"\b(ex(cl\w*)?|in(c|cl\w*)|without|with|before|plus)\.? (vat|gst|tax(es)?|duty|freight)\b|"
    r"\b(net|gross|list|ex[ -]works|exw|fob|fca|cif|dap|ddp|"
    r"est\w*|approx\w*|budget\w*|20[1-9]\d)\b\.?"
)


class PriceUnit(NamedTuple):
    multiple: float = 1
    currency: str = ""
    pieces: float = 1


@lru_cache
def price_unit(unit: str) -> PriceUnit | None:
    """What a unit such as "€", "k$", "1000 × USD" or "EUR per 100, excl. VAT" says."""
    pieces: float | None = 1
    per = r"(?:\bper |/ ?)(?:(?:pack|box|set|bag) of )?"
    pack = rf"{per}(\d[\d,. ]*|hundred|thousand|dozen) ?(?:{PIECE})?"
    if found := re.search(pack, unit):
        count = re.sub(r"[,. ](?=\d{3})|[.,]0*\s*$", "", found[1]).strip()
        pieces = float(count) if count.isdigit() else MULTIPLES.get(count)
        unit = unit.replace(found[0], "", 1)
    unit = re.sub(rf"^in |(\bper |/ ?|\b){PIECE}", "", TERMS.sub("", unit)).strip()
    signs = re.escape("".join(c for c in unit if unicodedata.category(c) == "Sc")) or "$"
    found = re.search(rf"(?:us|[acr])?[{signs}]|(?:{CODES})\b\.?", unit)
    currency = found[0] if found else ""
    word = unit.replace(currency, "", 1).strip(" ×x*,;'’.").removesuffix("s")
    short = {"m": 1e6, "mn": 1e6, "mio": 1e6, "t": 1e3}.get(word) if currency else None
    factor, currency = short or multiple(word), currency.rstrip(".")
    return PriceUnit(factor, SAME.get(currency, currency), pieces) if factor and pieces else None


def multiple(text: str) -> float | None:
    if found := re.fullmatch(r"(?:1e\+?|10\^)(\d{1,2})", text):
        return 10.0 ** int(found[1])
    if re.fullmatch(r"1(?:0{0,12}|0{0,2}(?:[ ,]000){1,4})", text):
        return float(re.sub("[ ,]", "", text))
    return MULTIPLES.get(text.removeprefix("1 "))


def currencies_in(texts: Iterable[str]) -> list[str]:
    """Those of one price. A sign that several currencies share yields to one of them by name."""
    found = {unit.currency for unit in map(price_unit, texts) if unit and unit.currency}
    return [c for c in found if not set(SHARED_SIGNS.get(c, "").split()) & found]


def distinct(prices: Collection[list[str]]) -> list[str]:
    """The names of all the currencies. Beside "C$" in another row, a plain "$" is not Canadian."""
    found = {currency for price in prices for currency in price}
    alike = SHARED_SIGNS | {"$": "usd"}
    named = {c for c in found if not set(alike.get(c, "").split()) & found}
    return sorted(c if c in SHARED_SIGNS else c.upper() for c in named)
