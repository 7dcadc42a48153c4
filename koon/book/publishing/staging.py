"""A working copy of the sources, numbered and executed, from which pages or slides are made."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from koon.book.publishing.cache import executed_notebooks
from koon.book.publishing.editions import edition
from koon.book.publishing.execution import notebook_bytes
from koon.book.publishing.glossary import Glossary
from koon.book.publishing.lectures import LECTURES, lecture_plans, plan_table
from koon.book.publishing.numbering import Outline, has_generated_numbers, renumber
from koon.book.publishing.pages import as_page, with_page_links
from koon.book.publishing.sources import Runs, copy_sources
from koon.book.publishing.text_pages import blocks_from_runs, fill_in


@dataclass(frozen=True)
class Stage:
    """``outline`` is empty for sources whose numbers are typed."""

    folder: Path
    runs: Runs
    outline: Outline
    executed: Mapping[str, NotebookNode]

    @classmethod
    def of(
        cls, source: Path, folder: Path, runs: Runs, cache: Path, report: Callable[[str], None]
    ) -> "Stage":
        folder.mkdir()
        copy_sources(source, folder)
        outline = renumber(folder)[0] if has_generated_numbers(folder) else {}
        return cls(folder, runs, outline, executed_notebooks(folder, runs, cache, report))

    def chapters(self, student: bool) -> dict[str, NotebookNode]:
        return {name: edition(self.executed[name], run, student) for name, run in self.runs.items()}

    def write_pages(self, chapters: Mapping[str, NotebookNode]) -> None:
        """Turn the copy into what Jupyter Book reads."""
        blocks = blocks_from_runs(self.runs, self.executed)
        links: Callable[[str], str] = with_page_links if self.outline else str
        terms: Callable[[str], str] = str
        if self.outline and (page := self.folder / "book" / "glossary.md").exists():
            glossary = Glossary(page.read_text("utf-8"), {n: chapters[n] for n in self.outline})
            page.write_text(glossary.page(), encoding="utf-8")
            blocks["index"], terms = lambda _: glossary.index(), glossary.with_term_links
        if self.outline and (self.folder / LECTURES).exists():
            plans = lecture_plans(self.folder, self.outline)
            blocks["plan"] = lambda name: plan_table(plans, name, self.outline)
        fill_in(self.folder / "book", blocks, links)
        for name, chapter in chapters.items():
            notebook = as_page(chapter, lambda text: terms(links(text)))
            (self.folder / "notebooks" / f"{name}.ipynb").write_bytes(notebook_bytes(notebook))
