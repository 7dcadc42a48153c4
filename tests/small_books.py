"""Books of tiny chapters, on which to try the build."""

import shutil
from pathlib import Path

import nbformat
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from koon.book.publishing.execution import KERNEL

ROOT = Path(__file__).parents[1]
SOLUTION = """from koon.display import answer
print('zep' + 'pelin')
answer('Secret sum', 1 / 8, 3)"""


def text(source, *tags, **metadata):
    return new_markdown_cell(source, metadata={"tags": list(tags), **metadata})


def code(source, *tags, **metadata):
    return new_code_cell(source, metadata={"tags": list(tags), **metadata})


def write_cells(source, name, cells):
    notebook = new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
    nbformat.write(notebook, source / "notebooks" / f"{name}.ipynb")


def write_chapter(source, name, prose="", code="print('result', size * 111)"):
    cells = [
        text(f"# Chapter {name} é\n\n{prose}"),
        new_code_cell("size = 1  # a remark", metadata={"tags": ["parameters"]}),
        new_code_cell(code),
        text("**Exercise ?** *(pencil, first check)*. Add.", "exercise", "ex-add", "in-class"),
        text("**Hint.** Here is a nudge.", "hint"),
        text("**Solution.** xylophone", "solution"),
        new_code_cell(SOLUTION, metadata={"tags": ["solution"]}),
    ]
    write_cells(source, name, cells)


def write_book(source, **chapters):
    """Each keyword is a chapter, and its value that chapter's prose."""
    (source / "notebooks").mkdir(parents=True)
    shutil.copytree(ROOT / "book" / "_static", source / "book" / "_static")
    shutil.copy(ROOT / "_config.yml", source)
    (source / "book" / "index.md").write_bytes(b"# Front")
    listed = [{"file": f"notebooks/{name}"} for name in chapters]
    lecture = {"title": "All of it", "chapters": list(chapters)}
    files = {
        "_toc.yml": {"format": "jb-book", "root": "book/index", "chapters": listed},
        "runs.yml": dict.fromkeys(chapters) | {"a": {"size": 2}},
        "book/lectures.yml": {"format": 1, "plans": {"short": [lecture]}},
    }
    for name, content in files.items():
        (source / name).write_text(yaml.safe_dump(content, sort_keys=False), encoding="utf-8")
    for name, prose in chapters.items():
        write_chapter(source, name, prose)
    return source
