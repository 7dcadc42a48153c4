"""A plant's report: a notebook run through papermill, and saved as one page."""

from dataclasses import asdict
from html import escape
from pathlib import Path

from markdown_it import MarkdownIt

from koon.plant.study import Study
from koon.publishing.execution import execute

TEMPLATES = Path(__file__).parent / "templates"


def make_report(study: Study, title: str, notes: list[str]) -> str:
    """The page: the notebook's prose and outputs, without its code."""
    system = asdict(study.system)
    parameters = {
        "parts": [list(part.values()) for part in system.pop("parts")],
        "stock": list(study.stock),
        "target": study.target,
        "seed": study.seed,
        "notes": notes,
        **system,
    }
    markdown = MarkdownIt("commonmark", {"html": False})
    pieces = []
    for cell in execute(TEMPLATES / "report.ipynb", parameters).cells:
        if cell.cell_type == "markdown":
            pieces.append(markdown.render(cell.source))
        for data in (output.get("data", {}) for output in cell.get("outputs", ())):
            pieces.append(data.get("text/html") or markdown.render(data.get("text/markdown", "")))
    style = (TEMPLATES / "report.css").read_text(encoding="utf-8")
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{style}</style></head>"
        f"<body><main><h1>{escape(title)}</h1>\n{''.join(pieces)}</main></body></html>\n"
    )
