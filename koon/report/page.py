"""A plant's report: a notebook run through papermill, and saved as one page."""

import datetime
import pickle
import tempfile
from collections.abc import Sequence
from html import escape
from pathlib import Path

from markdown_it import MarkdownIt

from koon.analysis.study import Study
from koon.book.publishing.execution import execute

TEMPLATES = Path(__file__).parent / "templates"


def make_report(
    study: Study, title: str, notes: Sequence[str], source: str = "", warnings: Sequence[str] = ()
) -> str:
    """The page: the notebook's prose and outputs, without its code.

    The notebook gets the study with all that it has worked out, so nothing is done twice.
    """
    about = {"source": source, "date": datetime.date.today().isoformat()}
    with tempfile.TemporaryDirectory(prefix="koon-") as folder:
        (saved := Path(folder, "study")).write_bytes(pickle.dumps(study))
        remarks = {"notes": list(notes), "warnings": list(warnings)}
        notebook = execute(TEMPLATES / "report.ipynb", {"saved": str(saved), **about, **remarks})
    markdown = MarkdownIt("commonmark", {"html": False})
    pieces = []
    for cell in notebook.cells:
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
