"""What a reader takes away or runs: the notebooks, the wheel, and the live copies."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from koon.book.publishing.execution import has_tag
from koon.book.publishing.numbering import Outline
from koon.book.publishing.pages import TITLE, exercise_path
from koon.book.publishing.reader import as_readers_copy, copy_bytes, exercise_cells
from koon.book.publishing.sources import Runs, render
from koon.book.publishing.staging import Stage, edition, with_set_up
from koon.book.publishing.wheels import zipped

ARCHIVE = "koon-notebooks"


@dataclass(frozen=True)
class Handouts:
    """``browser`` holds the runs under that profile, and ``repository`` any url and its branch."""

    student: bool
    repository: Mapping[str, str]
    browser: Runs
    wheel: tuple[str, bytes]  # with its name

    def set_up(self, where: str, **details: Any) -> str:
        """How to run a notebook, for its "page", its "download" or its copy in the "browser"."""
        known = {"wheel": self.wheel[0], "archive": ARCHIVE, "repository": self.repository}
        return render("set-up.md", where=where, **known, **details)

    def downloads(
        self, chapters: Mapping[str, NotebookNode], outline: Outline, moved: Mapping[str, str]
    ) -> dict[str, bytes]:
        """By their places in the site."""
        files, notebooks = {}, {}
        for name, chapter in chapters.items():
            cells = with_set_up(chapter, self.set_up("download")).cells
            notebooks[f"{name}.ipynb"] = copy_bytes(as_readers_copy(cells))
        for name, now in ({name: name for name in chapters} | dict(moved)).items():
            files[f"_sources/notebooks/{name}.ipynb"] = notebooks[f"{now}.ipynb"]
        files[f"downloads/{self.wheel[0]}"] = self.wheel[1]
        guide = self.set_up("archive", chapters=outline.values()).encode()
        packed = dict([("README.md", guide), self.wheel, *notebooks.items()])
        files[f"downloads/{ARCHIVE}.zip"] = zipped({f"{ARCHIVE}/{n}": packed[n] for n in packed})
        return files

    def live_notebooks(self, stage: Stage) -> dict[str, bytes]:
        """Each chapter and each computer exercise, by its path in JupyterLite."""
        files = {}
        for name, run in stage.runs.items():
            small = self.browser[name]
            smaller = {key: (value, run[key]) for key, value in small.items() if value != run[key]}
            # Even a student's exercise needs whatever its solution takes from the chapter.
            whole = edition(stage.executed[name], small, student=False)
            chapter = with_set_up(whole, self.set_up("browser", smaller=smaller))
            files[f"{name}.ipynb"] = self._copy(chapter.cells)
            title = next((m[0][2:] for c in whole.cells if (m := TITLE.match(c.source))), name)
            for label, cells in exercise_cells(name, whole.cells):
                used = {
                    key: pair for key, pair in smaller.items() if f"\n{key} =" in cells[0].source
                }
                number = re.search(r"\*\*Exercise (\S+)\*\*", "".join(c.source for c in cells))
                details = {"name": name, "title": title, "number": number and number[1]}
                opening = new_markdown_cell(self.set_up("exercise", smaller=used, **details))
                files[exercise_path(name, label)] = self._copy([opening, *cells])
        return files

    def _copy(self, cells: Sequence[NotebookNode]) -> bytes:
        kept = [cell for cell in cells if not (self.student and has_tag(cell, "solution"))]
        notebook = as_readers_copy(kept)
        notebook.metadata.kernelspec.name = "python"  # JupyterLite's name for its one kernel
        return copy_bytes(notebook)
