"""Units of time, of failure rate and of price, as people write them."""

import re
import unicodedata

from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR

_PER_YEAR = {
    "s sec secs second seconds": 3600 * HOURS_PER_YEAR,
    "min mins minute minutes": 60 * HOURS_PER_YEAR,
    "h hr hrs hour hours": HOURS_PER_YEAR,
    "d day days": DAYS_PER_YEAR,
    "w wk wks week weeks": DAYS_PER_YEAR / 7,
    "mo mos mth mths month months": 12,
    "a y yr yrs year years annum": 1,
}
PER_YEAR = {name: count for names, count in _PER_YEAR.items() for name in names.split()}
MULTIPLES = {"": 1.0, "k": 1e3, "thousand": 1e3, "million": 1e6, "billion": 1e9}
NAMED_RATES = {
    "fit": "per billion hours",
    "fits": "per billion hours",
    "fpmh": "per million hours",
    "annual": "per year",
    "yearly": "per year",
    "p.a": "per year",
}
CURRENCY_CODES = (
    "usd|eur|gbp|jpy|chf|cad|aud|nzd|cny|rmb|inr|sek|nok|dkk|pln|czk|huf|brl|mxn|zar|sgd|hkd|krw|"
    "qar|aed|sar|kwd|try|ils|kr|zł|dollars?|euros?"
)
SAME_CURRENCY = {"$": "usd", "us$": "usd", "dollar": "usd", "dollars": "usd", "€": "eur"}
SAME_CURRENCY |= {"euro": "eur", "euros": "eur", "£": "gbp", "₹": "inr"}
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+")


def tidy(text: str) -> str:
    """Lower case, plain characters and single spaces, with 10⁶ kept apart from 106."""
    text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text)).replace("−", "-")
    visible = "".join(c for c in text if unicodedata.category(c) != "Cf")
    return " ".join(visible.casefold().split())


def per_year(unit: str) -> float | None:
    """How many of this unit of time make a year."""
    return PER_YEAR.get(re.sub(r"^(in |calendar )+", "", unit).rstrip("."))


def rate_in_years(unit: str) -> float | None:
    """The failures a year that one of this unit of rate stands for."""
    unit = unit.removeprefix("in ").rstrip(".")
    unit = NAMED_RATES.get(unit, unit)
    found = re.fullmatch(r"(?:failures?|fails?|f|1|#)? ?(?:per |/ ?)(.*?) ?([a-z]+)", unit)
    found = found or re.fullmatch(r"()([a-z]+)\^?-1", unit)
    if not found:
        return None
    periods, count = _multiple(found[1]), per_year(found[2])
    return count / periods if count and periods else None


def price_unit(unit: str) -> tuple[float, str] | None:
    """(multiple, currency) of a unit such as "€", "k$" or "1000 × USD"; either may be absent."""
    unit = re.sub(r"^in |\b(each|ea)\b|(per |/ ?)(unit|piece|pc|part|item)\b", "", unit).strip()
    signs = re.escape("".join(c for c in unit if unicodedata.category(c) == "Sc")) or "$"
    found = re.search(rf"(?:us|[acr])?[{signs}]|(?:{CURRENCY_CODES})\b\.?", unit)
    currency = found[0] if found else ""
    multiple = _multiple(unit.replace(currency, "", 1).strip(" ×x*").removesuffix("s"))
    return (multiple, SAME_CURRENCY.get(currency, currency)) if multiple else None


def _multiple(text: str) -> float | None:
    if found := re.fullmatch(r"(?:1e\+?|10\^)(\d{1,2})", text):
        return 10.0 ** int(found[1])
    if re.fullmatch(r"1(?:0{0,12}|0{0,2}(?:[ ,]000){1,4})", text):
        return float(re.sub("[ ,]", "", text))
    return MULTIPLES.get(text.removeprefix("1 "))
