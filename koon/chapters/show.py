"""Prose, mathematics, tables and figures as plain notebook outputs that any viewer can show."""

from collections.abc import Iterable, Sequence
from html import escape
from inspect import cleandoc
from typing import Any

from IPython.display import display
from matplotlib.figure import Figure

from koon.figures.style import image
from koon.text import html_table


def html(markup: str, plain: str) -> None:
    display({"text/html": markup, "text/plain": plain}, raw=True)


def say(text: str) -> None:
    """A paragraph of Markdown, so that the numbers in it can be computed."""
    display({"text/markdown": cleandoc(text), "text/plain": cleandoc(text)}, raw=True)


def maths(*pieces: Any) -> None:
    """A displayed formula, from LaTeX strings and sympy expressions."""
    import sympy as sp

    latex = " ".join(piece if isinstance(piece, str) else sp.latex(piece) for piece in pieces)
    display({"text/latex": f"$${latex}$$", "text/plain": latex}, raw=True)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], caption: str = "") -> None:
    html(html_table(header, rows, caption), caption or "A table")


def figure(drawing: Figure, caption: str, alt: str, fonts: str = "path") -> None:
    markup = f"{image(drawing, alt, fonts)}<figcaption>{escape(caption)}</figcaption>"
    html(f'<figure class="koon-figure">{markup}</figure>', caption)


def usd(value: float) -> str:
    """Without a dollar sign, which Markdown would take for mathematics."""
    return f"USD\N{NO-BREAK SPACE}{value:,.0f}"
