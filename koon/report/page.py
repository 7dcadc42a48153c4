"""A plant's report as one page."""

import datetime
import re
from collections.abc import Sequence
from html import escape
from pathlib import Path

from markdown_it import MarkdownIt

from koon.analysis.study import Study
from koon.book.passages.show import collected, say
from koon.report import sections

TEMPLATES = Path(__file__).parent / "templates"


def make_report(
    study: Study, title: str, notes: Sequence[str], source: str = "", warnings: Sequence[str] = ()
) -> str:
    """The template's prose, with each comment replaced by what the section of that name shows."""
    template = (TEMPLATES / "report.md").read_text(encoding="utf-8")
    with collected() as outputs:
        for prose, section in re.findall(r"(.*?)<!-- (\w+) -->", template, re.DOTALL):
            say(prose)
            getattr(sections, section)(study)
    markdown = MarkdownIt("commonmark", {"html": False})
    pieces = (data.get("text/html") or markdown.render(data["text/markdown"]) for data in outputs)
    remarks = [f"<b>Warning:</b> {escape(text)}." for text in warnings]
    remarks += [escape(text[0].upper() + text[1:]) + "." for text in notes]
    box = f'<div class="input"><b>About the input.</b> {" ".join(remarks)}</div>' if remarks else ""
    style = (TEMPLATES / "report.css").read_text(encoding="utf-8")
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{style}</style></head>"
        f"<body><main><h1>{escape(title)}</h1>\n"
        f'<p class="origin">From {escape(source)}, on {datetime.date.today()}.</p>{box}'
        f"{''.join(pieces)}</main></body></html>\n"
    )
