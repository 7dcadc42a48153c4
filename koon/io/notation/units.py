"""Units of time and of failure rate, as people write them."""

import re
import unicodedata

from koon.io.notation import money
from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR

PIECE_WORDS = (
    "pc pcs piece pieces unit units ea each count s x off no nos qty st stk stück set sets"
)
PIECES = ("", *PIECE_WORDS.split())
_PER_YEAR = {
    "s sec secs second seconds": 3600 * HOURS_PER_YEAR,
    "min mins minute minutes": 60 * HOURS_PER_YEAR,
    "h hr hrs hour hours h:mm hh:mm h:mm:ss hh:mm:ss std stunden heures horas uur": HOURS_PER_YEAR,
    "d day days tag tage jours días dagen": DAYS_PER_YEAR,
    "w wk wks week weeks wo woche wochen semaines semanas weken": DAYS_PER_YEAR / 7,
    "mo mos mth mths month months monate mois meses maanden": 12,
    "a y yr yrs year years annum jahr jahre an ans año años jaar": 1,
}
PER_YEAR = {name: count for names, count in _PER_YEAR.items() for name in names.split()}
NAMED_RATES = {
    "fit": "per billion hours",
    "fits": "per billion hours",
    "fpmh": "per million hours",
    "annual": "per year",
    "yearly": "per year",
    "p.a": "per year",
}
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+")


def tidy(text: str) -> str:
    """Lower case, plain characters and single spaces, with 10⁶ kept apart from 106."""
    if text.isascii():
        return " ".join(text.lower().split())
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)  # or 1½ would become 11/2
    text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text)).replace("−", "-")
    visible = "".join(c for c in text if unicodedata.category(c) != "Cf")
    return " ".join(visible.casefold().split())


def per_year(unit: str) -> float | None:
    """How many of this unit of time make a year."""
    unit = re.sub(r"^(in |calendar |operating |running )+| aro$", "", unit).rstrip(".")
    if found := re.fullmatch(r"(?:[x×] ?)?(k|million |1[\d,^e ]+)(h|hrs?|hours)", unit):
        return PER_YEAR["h"] / factor if (factor := money.multiple(found[1].strip())) else None
    return PER_YEAR.get(unit)


def rate_in_years(unit: str) -> float | None:
    """The failures a year that one of this unit of rate stands for."""
    unit = unit.removeprefix("in ").rstrip(".")
    unit = NAMED_RATES.get(unit, unit)
    if found := re.fullmatch(r"(?:%|(?:[x×] ?)?(?:1e|10\^)-(\d{1,2})) ?(.+)", unit):
        rest = None if found[2][0] in "%1x×" else rate_in_years(found[2])
        return rest and rest / 10 ** int(found[1] or 2)
    found = re.fullmatch(r"(?:failures?|fails?|f|1|#)? ?(?:per |/ ?)(.*?) ?([a-z]+)", unit)
    found = found or re.fullmatch(r"()([a-z]+)\^?-1", unit)
    if not found:
        return None
    periods, count = money.multiple(found[1]), per_year(found[2])
    return count / periods if count and periods else None


def is_unit(text: str) -> bool:
    return bool(text and (per_year(text) or rate_in_years(text) or money.price_unit(text)))


def compound_hours(text: str) -> float | None:
    """The hours in a time of several pieces.

    >>> [compound_hours(text) for text in ("12:30", "2h30", "1 day 4 h", "3 weeks")]
    [12.5, 2.5, 28.0, None]
    """
    if found := re.fullmatch(r"(\d+)(?::| ?h ?)([0-5]\d)(?::([0-5]\d))?(?: ?(?:h|m|min))?", text):
        return int(found[1]) + int(found[2]) / 60 + int(found[3] or 0) / 3600
    if not re.fullmatch(r"(\d+ ?[a-z]+,? ?){2,4}", text):
        return None
    pieces = [(int(x), per_year(unit)) for x, unit in re.findall(r"(\d+) ?([a-z]+)", text)]
    counts = [count or 0 for _, count in pieces]
    if not all(counts) or counts != sorted(set(counts)):
        return None
    return sum(x * HOURS_PER_YEAR / (count or 1) for x, count in pieces)
