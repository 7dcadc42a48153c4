"""An executed notebook as the reader's own copy, and a computer exercise as a notebook of its own.

The lesson shows. Code that only writes prose is collapsed, and the build's checks are left out.
Hints and solutions become folded text, since Jupyter unfolds the output of any cell that it runs.
"""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from html import escape
from itertools import groupby, takewhile

from bs4 import BeautifulSoup
from docutils.nodes import make_id
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from koon.book.publishing.execution import has_tag, normalised, notebook_bytes
from koon.book.publishing.numbering import HEADING, LINK, labels
from koon.book.publishing.pages import after_exercise, rewrite_computed_prose, shown, without_lead
from koon.book.publishing.statements import needed_by, without_asserts

HIDDEN = "remove-input", "hide-input"
UNSEEN = "solution", "remove-cell"  # by a student
PAGE_LINK = re.compile(r"\[([^\[\]]+)\]\((?!\w+:)[^)\s]+\.md[^)\s]*\)")
BEFORE_EXERCISES = re.compile(r"^## [\d.]* ?Exercises\n+(\S.*)", re.M | re.S)
RECORDED = "*These results were recorded when the book was built.*"


def as_readers_copy(cells: Sequence[NotebookNode]) -> NotebookNode:
    kept = [_plain(cell) for cell in _without_checks(cells)]
    notebook = new_notebook()
    for role, alike in groupby((cell for cell in kept if cell.source), _folded_as):
        run = list(alike)
        notebook.cells += [_fold(role, run)] if role else run
    _add_anchors(notebook.cells)
    return normalised(notebook)


def copy_bytes(notebook: NotebookNode) -> bytes:
    """JupyterLite would join an output's list of lines with commas, so each is one string."""
    return notebook_bytes(notebook, split_lines=False)


def exercise_cells(name: str, cells: Sequence[NotebookNode]) -> Iterator[tuple[str, list]]:
    """The label of each computer exercise, and its cells, after a set-up of their own."""
    prose = (c for c in cells if c.cell_type == "markdown" and not has_tag(c, *UNSEEN))
    said = (words[1] for cell in prose if (words := BEFORE_EXERCISES.search(cell.source)))
    preamble = [new_markdown_cell(text) for text in said]
    for place, exercise in enumerate(cells):
        own = [exercise, *takewhile(after_exercise, cells[place + 1 :])]
        if labels(exercise, "ex") and any(has_tag(cell, "starter") for cell in own):
            found = deepcopy([_set_up(cells[:place], own), *preamble, *own])
            for cell in found[1:]:
                cell.source = _from_subfolder(cell.source, name)
                if has_tag(cell, "starter") and "outputs" in cell:
                    cell.outputs = []  # the first result is the reader's own
                rewrite_computed_prose(cell, lambda text: _from_subfolder(text, name))
            yield labels(exercise, "ex")[0], found


def _set_up(earlier: Sequence[NotebookNode], own: Sequence[NotebookNode]) -> NotebookNode:
    """Only the code that the exercise names, or its starter or solution uses: imports are slow."""
    text = " ".join(cell.source for cell in own if not has_tag(cell, "solution"))
    named = ["koon", "np", *re.findall(r"(?:`|# your code: )(\w+)[`(.]", text)]
    source = needed_by(_code(own, "remove-cell"), _code(earlier, "solution"), named)
    return new_code_cell(f"# Set-up, from the chapter\n{source}", metadata={"tags": ["setup"]})


def _code(cells: Sequence[NotebookNode], *unless: str) -> list[str]:
    chosen = (cell for cell in cells if cell.cell_type == "code" and not has_tag(cell, *unless))
    return [without_asserts(cell.source) for cell in chosen]


def _without_checks(cells: Sequence[NotebookNode]) -> list[NotebookNode]:
    """Of a cell that runs unseen, only what a later cell needs stays."""
    kept: list[NotebookNode] = []
    for cell in reversed(cells):
        if not has_tag(cell, "remove-cell"):
            kept.insert(0, cell)
        elif needed := needed_by(_code(kept, "solution"), _code([cell], "solution")):
            kept.insert(0, new_code_cell(needed, metadata={"tags": ["remove-input"]}))
    return kept


def _from_subfolder(text: str, name: str) -> str:
    return LINK.sub(lambda link: f"[{link[1]}](../{link[2] or name + '.ipynb'})", text)


def _plain(original: NotebookNode) -> NotebookNode:
    cell = deepcopy(original)
    for key in ("slide", "given"):
        cell.metadata.pop(key, None)
    if cell.cell_type != "code":
        cell.source = PAGE_LINK.sub(r"\1", cell.source)  # a notebook travels without the pages
        return cell
    if not has_tag(cell, "starter"):
        cell.source = without_asserts(cell.source)
    if cell.source and has_tag(cell, *HIDDEN):
        if not cell.source.startswith("%%"):  # only the first line stays in view
            cell.source = f"# Click to see the code\n{cell.source}"
        cell.metadata.update(jupyter={"source_hidden": True}, cellView="form")
    if has_tag(cell, "remove-output"):
        cell.outputs = []
    for holder in (cell, *cell.outputs):
        if "execution_count" in holder:
            holder.execution_count = None  # no kernel of the reader's has run it yet
    rewrite_computed_prose(cell, lambda text: PAGE_LINK.sub(r"\1", text))
    for data in shown(cell):
        if 'class="koon-explorer"' in data.get("text/html", ""):
            view = BeautifulSoup(data["text/html"], "html.parser").select_one(".koon-view")
            data["text/html"] = (
                f"<p><i>Run the notebook to get this explorer's sliders.</i></p>{view}"
            )
    return cell


def _folded_as(cell: NotebookNode) -> str:
    return next((role for role in ("hint", "solution") if has_tag(cell, role)), "")


def _fold(role: str, cells: Sequence[NotebookNode]) -> NotebookNode:
    pieces = []
    for cell in cells:
        if cell.cell_type != "code":
            pieces.append(without_lead(cell.source))
        elif not has_tag(cell, *HIDDEN):
            pieces.append(f"```python\n{cell.source}\n```")
        pieces += map(_as_markdown, cell.get("outputs", ()))
    if any(cell.get("outputs") for cell in cells):
        pieces.append(RECORDED)
    opening = f"<details><summary><b>{role.capitalize()}</b></summary>"
    fold = new_markdown_cell("\n\n".join([opening, *pieces, "</details>"]))
    fold.metadata.tags = [role]
    if attached := {name: x for cell in cells for name, x in cell.get("attachments", {}).items()}:
        fold.attachments = attached
    return fold


def _as_markdown(output: NotebookNode) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        return f'<img alt="A figure" src="data:image/png;base64,{data["image/png"].strip()}">'
    rich = (data[kind] for kind in ("text/markdown", "text/html", "text/latex") if kind in data)
    return next(rich, f"<pre>{escape(output.get('text') or data.get('text/plain', ''))}</pre>")


def _add_anchors(cells: Sequence[NotebookNode]) -> None:
    """A link to a figure or an equation leads to the text that it follows, or stands in.

    A section gets the name that it has in the book's page, since Jupyter gives it another.
    """
    text = None
    for cell in cells:
        if cell.cell_type == "markdown":
            text, cell.source = cell, HEADING.sub(_with_anchor, cell.source)
        names = [name for kind in ("fig", "tab", "eq", "ex") for name in labels(cell, kind)]
        if text and names:
            text.source += "\n\n" + "".join(f'<span id="{escape(n)}"></span>' for n in names)


def _with_anchor(heading: re.Match[str]) -> str:
    if heading[1] != "##":
        return heading[0]
    return f'<span id="{make_id(heading[2])}"></span>\n\n{heading[0]}'
