"""The Markdown pages, with each comment such as <!-- index --> replaced by what it stands for."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from nbformat import NotebookNode

from koon.book.publishing.cache import versions
from koon.book.publishing.execution import has_tag
from koon.book.publishing.pages import shown
from koon.book.publishing.sources import Runs
from koon.errors import BuildError
from koon.text import html_table

PLACE = re.compile(r"<!-- (\w+) ?(\S*) -->")

Blocks = dict[str, Callable[[str], str]]  # by the comment's first word; each takes its second


def blocks_from_runs(runs: Runs, executed: Mapping[str, NotebookNode]) -> Blocks:
    def run_times(_: str) -> str:
        settings = {n: ", ".join(f"{k} = {v!r}" for k, v in run.items()) for n, run in runs.items()}
        rows = [(name, text, executed[name].metadata.seconds) for name, text in settings.items()]
        return html_table(("Notebook", "Parameters", "Seconds"), rows)

    def picture(address: str) -> str:
        name, _, label = address.partition(".ipynb#")
        cells = [c for c in executed[name].cells if has_tag(c, label)] if name in executed else []
        markup = "".join(data.get("text/html", "") for cell in cells for data in shown(cell))
        if not (image := re.search(r"<img [^>]*>", markup)):
            raise BuildError(f"a page asks for the picture {address}, and there is none")
        return f'<figure class="koon-figure">{image[0]}</figure>'

    return {
        "versions": lambda _: html_table(("Package", "Version"), versions().items()),
        "runs": run_times,
        "picture": picture,
    }


def fill_in(folder: Path, blocks: Blocks, rewrite: Callable[[str], str]) -> None:
    def block(place: re.Match[str]) -> str:
        return blocks[place[1]](place[2]) if place[1] in blocks else place[0]

    for page in folder.rglob("*.md"):
        text = PLACE.sub(block, page.read_text(encoding="utf-8"))
        page.write_text(rewrite(text), encoding="utf-8")
