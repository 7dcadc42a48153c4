"""Numbers and tables as text and HTML. Whatever a user typed is escaped here."""

import math
from collections.abc import Iterable, Sequence
from html import escape

from koon.model.calendar import HOURS_PER_YEAR

NO_ERROR = 1e-6  # a smaller relative error is a solver's rounding, and not a method's fault


def percent(fraction: float, decimals: int = 2) -> str:
    """A percentage, with more decimals where fewer would round it up to 100.

    >>> percent(0.92204), percent(0.999987)
    ('92.20%', '99.9987%')
    """
    if 0 < 1 - fraction < 10.0 ** -(decimals + 1):
        decimals = min(14, max(decimals, -math.floor(round(math.log10(1 - fraction), 9)) - 1))
    return f"{100 * fraction:.{decimals}f}%"


def chance_in_words(chance: float) -> str:
    """A chance that was estimated from draws, and so is never certain."""
    return "over 99%" if chance >= 0.995 else "under 1%" if chance < 0.005 else f"{chance:.0%}"


def listed(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def amount(value: float) -> str:
    """A price or a count, with thousands separators and no needless decimals."""
    if math.isinf(value):
        return "unlimited"
    return f"{value:,.0f}" if float(value).is_integer() else f"{value:,.2f}"


def html_table(header: Sequence[str], rows: Iterable[Sequence[object]], caption: str = "") -> str:
    """A table whose cells stay plain text: they are neither HTML nor mathematics."""

    def line(cells: Sequence[object], tag: str) -> str:
        # MathJax pairs dollar signs only within one run of text, so each gets a run of its own.
        texts = (escape(str(cell)).replace("$", "<span>$</span>") for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    title = f"<caption>{escape(caption)}</caption>" if caption else ""
    head = f"<thead>{line(header, 'th')}</thead>" if header else ""
    body = "".join(line(row, "td") for row in rows)
    return (
        '<div class="koon-table tex2jax_ignore mathjax_ignore">'
        f"<table>{title}{head}<tbody>{body}</tbody></table></div>"
    )


def hours_a_year(fraction: float) -> str:
    """A fraction of the year in hours, to about three digits."""
    hours = fraction * HOURS_PER_YEAR
    return f"{hours:,.0f}" if hours >= 99.95 else f"{hours:.3g}"


def error_in_words(error: float | None) -> str:
    """A relative error, rounded up to two digits."""
    if error is None:
        return "not estimated"
    if error < NO_ERROR:
        return "none to speak of"
    unit = 10 ** (math.floor(math.log10(100 * error)) - 1)
    digits = f"{math.ceil(100 * error / unit) * unit:,.6f}".rstrip("0").rstrip(".")
    return f"up to about {digits}% of the downtime"


def money(value: float, currency: str) -> str:
    return f"{amount(value)}\N{NO-BREAK SPACE}{currency}" if currency else amount(value)


def plural(noun: str, count: float) -> str:
    return noun if count == 1 else f"{noun}s"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {plural(noun, count)}"


def method_in_words(method: str) -> str:
    return "simulation" if method == "simulation" else f"the {method} method"
