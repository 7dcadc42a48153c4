"""What a reader takes away or runs: the notebooks, the wheel, and the live copies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from koon.book.publishing.execution import has_tag
from koon.book.publishing.pages import exercise_path
from koon.book.publishing.reader import as_readers_copy, copy_bytes, exercise_cells
from koon.book.publishing.sources import Runs, render
from koon.book.publishing.staging import Stage, edition, with_set_up
from koon.book.publishing.wheels import OUR_WHEEL, our_wheel, zipped

ARCHIVE = "koon-notebooks"


@dataclass(frozen=True)
class Handouts:
    """``browser`` holds the runs under that profile, and ``repository`` is an address or empty."""

    student: bool
    repository: Mapping[str, str]
    browser: Runs

    def set_up(self, where: str, **details: Any) -> str:
        """How to run a notebook, for its "page", its "download" or its copy in the "browser"."""
        known = {"wheel": OUR_WHEEL, "archive": ARCHIVE, "repository": self.repository}
        return render("set-up.md", where=where, **known, **details)

    def downloads(self, stage: Stage, source: Path, moved: Mapping[str, str]) -> dict[str, bytes]:
        """By their places in the site."""
        files, notebooks = {}, {}
        for name, chapter in stage.chapters(self.student).items():
            cells = with_set_up(chapter, self.set_up("download")).cells
            notebooks[f"{name}.ipynb"] = copy_bytes(as_readers_copy(cells))
        for name, now in ({name: name for name in stage.runs} | dict(moved)).items():
            files[f"_sources/notebooks/{name}.ipynb"] = notebooks[f"{now}.ipynb"]
        files[f"downloads/{OUR_WHEEL}"] = wheel = our_wheel(source, self.student)
        guide = self.set_up("archive", chapters=stage.outline.values()).encode()
        packed = {"README.md": guide, OUR_WHEEL: wheel, **notebooks}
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
            chapter = with_set_up(whole, self.set_up("browser", smaller=smaller), replace=True)
            files[f"{name}.ipynb"] = self._copy(chapter.cells)
            for label, cells in exercise_cells(name, whole.cells) if stage.outline else ():
                own, set_up = stage.outline[name], cells[0].source
                used = {key: pair for key, pair in smaller.items() if f"\n{key} = " in set_up}
                details = {"chapter": own, "number": own.targets[label].number, "smaller": used}
                opening = new_markdown_cell(self.set_up("exercise", **details))
                files[exercise_path(name, label)] = self._copy([opening, *cells])
        return files

    def _copy(self, cells: Sequence[NotebookNode]) -> bytes:
        kept = [cell for cell in cells if not (self.student and has_tag(cell, "solution"))]
        notebook = as_readers_copy(kept)
        notebook.metadata.kernelspec.name = "python"  # JupyterLite's name for its one kernel
        return copy_bytes(notebook)
