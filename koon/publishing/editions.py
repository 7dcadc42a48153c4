"""One executed notebook as a page of the book, and as a notebook to take away.

The notebooks hold plain Markdown only, so that they read well in any viewer. Boxes and folds
are added here, from the cell tags "goals", "exercise" and "solution".
"""

import re
from copy import deepcopy
from itertools import groupby
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from koon.publishing.execution import has_tag, normalised

WRAPPERS = {
    "goals": ('<div class="koon-goals">', "</div>"),
    "exercise": ('<div class="koon-exercise">', "</div>"),
    "solution": ('<details class="koon-solution"><summary>Solution</summary>', "</details>"),
}


def edition(executed: NotebookNode, parameters: dict[str, Any], student: bool) -> NotebookNode:
    """With the run's values in its one parameters cell, and for a student without solutions."""
    notebook = deepcopy(executed)
    dropped = ["injected-parameters", *["solution"] * student]
    notebook.cells = [c for c in notebook.cells if not any(has_tag(c, tag) for tag in dropped)]
    (cell,) = (cell for cell in notebook.cells if has_tag(cell, "parameters"))
    remarks = dict(re.findall(r"^(\w+) = .*?(  # .*)$", cell.source, re.MULTILINE))
    cell.source = "\n".join(
        f"{k} = {value!r}{remarks.get(k, '')}" for k, value in parameters.items()
    )
    return normalised(notebook)


def as_page(notebook: NotebookNode) -> NotebookNode:
    page = deepcopy(notebook)
    groups = groupby(page.cells, lambda cell: next((t for t in WRAPPERS if has_tag(cell, t)), ""))
    page.cells = []
    for tag, group in groups:
        cells = list(group)
        # With solutions removed exercises follow each other, and each still needs its own box.
        for box in ([cell] for cell in cells) if tag == "exercise" else [cells]:
            if tag == "solution" and box[0].cell_type == "markdown":
                box[0].source = box[0].source.removeprefix("**Solution.**").lstrip()
            ends = [new_markdown_cell(markup) for markup in WRAPPERS.get(tag, ())]
            page.cells += [*ends[:1], *box, *ends[1:]]
    return normalised(page)


def as_download(notebook: NotebookNode) -> NotebookNode:
    download = deepcopy(notebook)
    for cell in download.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return download
