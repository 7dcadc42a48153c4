"""One executed notebook for the full or the student edition, and as a notebook to take away."""

import re
from copy import deepcopy
from typing import Any

from nbformat import NotebookNode

from koon.book.publishing.execution import has_tag, normalised


def edition(executed: NotebookNode, parameters: dict[str, Any], student: bool) -> NotebookNode:
    """With the run's values in its one parameters cell, and for a student without solutions.

    Answer boxes are made from the solutions' outputs, so they go too. They must: whatever checks
    an answer offline can be made to reveal it.
    """
    notebook = deepcopy(executed)
    dropped = ["injected-parameters", "solution"] if student else ["injected-parameters"]
    notebook.cells = [c for c in notebook.cells if not any(has_tag(c, tag) for tag in dropped)]
    (cell,) = (cell for cell in notebook.cells if has_tag(cell, "parameters"))
    remarks = dict(re.findall(r"^(\w+) = .*?(  # .*)$", cell.source, re.MULTILINE))
    cell.source = "\n".join(
        f"{k} = {value!r}{remarks.get(k, '')}" for k, value in parameters.items()
    )
    return normalised(notebook)


def as_download(notebook: NotebookNode) -> NotebookNode:
    download = deepcopy(notebook)
    for cell in download.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return download
