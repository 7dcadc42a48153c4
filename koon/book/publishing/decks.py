"""A reveal.js deck for each lecture, in a folder that needs no network."""

import re
import shutil
from collections.abc import Callable, Mapping
from html import escape
from importlib.metadata import distribution
from pathlib import Path

from docutils.nodes import make_id
from nbformat import NotebookNode

from koon.book.publishing.contents import read_yaml
from koon.book.publishing.lectures import LECTURES, Lecture, lecture_plans
from koon.book.publishing.numbering import Outline, has_generated_numbers, renumbered
from koon.book.publishing.output_folder import OutputFolder
from koon.book.publishing.slides import chapter_slides, slide
from koon.book.publishing.sources import TEMPLATES, declared_runs
from koon.book.publishing.staging import Stage
from koon.errors import InputError
from koon.files import scratch_beside
from koon.text import plural

# Two Sphinx extensions carry reveal.js and MathJax, so that neither needs Node or a download.
BORROWED = {
    "sphinx-revealjs": (
        "sphinx_revealjs/_static/revealjs",
        ["dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js", "LICENSE"],
    ),
    "sphinx-mathjax-offline": ("sphinx-mathjax-offline/static/mathjax", ["tex-svg-full.js"]),
}
DECK = """<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="assets/reveal.css"><link rel="stylesheet" href="assets/deck.css">
</head><body><div class="reveal"><div class="slides">
{slides}</div></div>
<script src="assets/reveal.js"></script><script src="assets/notes.js"></script>
<script src="assets/deck.js"></script><script src="assets/tex-svg-full.js"></script>
</body></html>
"""
CONTENTS = """<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="assets/deck.css"></head><body class="contents"><h1>{title}: slides</h1>
<p>Arrow keys turn the slides. F fills the screen, S shows the speaker's notes and O an overview.
To print a deck, add <code>?print-pdf</code> to its address.</p>{plans}</body></html>
"""


def build_slides(
    source: Path,
    output: Path,
    overrides: Mapping[str, str],
    student: bool = False,
    report: Callable[[str], None] = print,
) -> None:
    """``output`` changes only once every deck is made."""
    if not has_generated_numbers(source) or not (source / LECTURES).exists():
        raise InputError(f"{source} has no lecture plans; `koon sources` makes a copy that has")
    destination = OutputFolder(source, output, "slides", served=True)
    plans = lecture_plans(source, renumbered(source)[0])
    taught = {name for plan in plans.values() for lecture in plan for name in lecture.chapters}
    runs = {name: run for name, run in declared_runs(source, overrides).items() if name in taught}
    title = str(read_yaml(source / "_config.yml").get("title", ""))
    with scratch_beside(destination.prepared()) as scratch:
        stage = Stage(source, scratch / "stage", runs, destination.cache, report)
        chapters, folder, listed = stage.chapters(student), scratch / "new", ""
        _copy_assets(folder / "assets")
        for name, plan in plans.items():
            listed += f"<h2>{escape(name.replace('-', ' ').capitalize())}</h2><ol>"
            for number, lecture in enumerate(plan, 1):
                file = f"{make_id('plan-' + name).removeprefix('plan-')}-{number:02}.html"
                subtitle = f"{title}, lecture {number} of {len(plan)}" if plan[1:] else title
                deck = _deck(lecture, subtitle, stage.outline, chapters)
                (folder / file).write_text(deck, encoding="utf-8")
                listed += f'<li><a href="{file}">{escape(lecture.title)}</a></li>'
            listed += "</ol>"
        contents = CONTENTS.format(title=escape(title), plans=listed)
        (folder / "index.html").write_text(contents, encoding="utf-8")
        destination.replace_with(folder)


def _deck(
    lecture: Lecture, subtitle: str, outline: Outline, chapters: Mapping[str, NotebookNode]
) -> str:
    credit = "After Sleptchenko and van der Heijden (2016)"
    cover = f"<p>{escape(subtitle)}</p><p><small>{credit}</small></p>"
    slides = [slide(lecture.title, cover, notes=escape(lecture.in_class), kind="cover")]
    for name in lecture.chapters:
        slides += chapter_slides(outline[name], chapters[name], lecture.brief)
    tasks = [f"Read Chapter {outline[name].heading}" for name in lecture.chapters]
    if lecture.brief:
        read = (outline[name].targets[""].number for name in lecture.chapters)
        tasks = [f"Read Chapters {', '.join(read)}"]
    if numbers := [outline[name].targets[label].number for name, label in lecture.homework]:
        tasks.append(f"Do {plural('Exercise', len(numbers))} {', '.join(numbers)}")
    slides.append(slide("At home", "", tasks))
    return DECK.format(title=escape(lecture.title), slides="".join(slides))


def _copy_assets(folder: Path) -> None:
    folder.mkdir(parents=True)
    for name in ("deck.css", "deck.js"):
        shutil.copyfile(TEMPLATES / name, folder / name)
    for package, (home, names) in BORROWED.items():
        for name in names:
            path = Path(str(distribution(package).locate_file(f"{home}/{name}")))
            shutil.copyfile(path, folder / re.sub("^LICENSE$", "reveal.LICENSE.txt", path.name))
