"""The notebooks and the wheel that the site hands out, on a reader's own machine."""

import html
import json
import os
import re
import shlex
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest

from koon.book.publishing.contents import chapter_names
from koon.book.publishing.execution import has_tag, notebook_bytes, read_notebook
from koon.book.publishing.handouts import Handouts
from koon.book.publishing.pages import exercise_path, shown
from koon.book.publishing.reader import exercise_cells
from koon.book.publishing.statements import without_asserts

ROOT = Path(__file__).parents[2]
CHAPTERS = chapter_names(ROOT)


def run_cells(paths, python=sys.executable, **options):
    command = [python, Path(__file__).with_name("run_cells.py"), *paths]
    found = json.loads(subprocess.check_output(command, **options))
    errors = {name: c["error"] for name, cells in found.items() for c in cells if c["error"]}
    assert not errors
    return found


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_download_shows_the_lesson(book, name):
    notebook = nbformat.read(book / "_sources/notebooks" / f"{name}.ipynb", 4)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert any("<img" in data.get("text/html", "") for cell in code for data in shown(cell))
    assert "recorded when the book was built" in notebook.cells[2].source
    for cell in code:
        hidden = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert hidden == has_tag(cell, "remove-input", "hide-input")
        assert has_tag(cell, "starter") or not re.search(
            r"^assert |testing\.assert_", cell.source, re.M
        )
        assert cell.execution_count is None and not has_tag(cell, "solution", "remove-cell")
    help_ = [cell.source for cell in notebook.cells if has_tag(cell, "hint", "solution")]
    assert len(help_) >= 8 and all(text.startswith("<details>") for text in help_)
    text = "".join(cell.source for cell in notebook.cells)
    assert set(re.findall(r"\]\(#([\w-]+)\)", text)) <= set(re.findall('<span id="(.*?)">', text))
    assert not re.search("ADDRESS|Colab|Left out of this run|<script", json.dumps(notebook))


def test_every_button_leads_to_a_notebook(book):
    pages = "".join(path.read_text("utf-8") for path in (book / "notebooks").glob("*.html"))
    linked = set(re.findall(r'live/run\.html\?path=([^"]+)', pages))
    files = book / "live" / "files"
    assert linked == {path.relative_to(files).as_posix() for path in files.rglob("*.ipynb")}
    sources = "".join(path.read_text("utf-8") for path in (ROOT / "notebooks").glob("*.ipynb"))
    assert len(linked) == len(CHAPTERS) + sources.count("*(computer")


def test_every_exercise_stands_alone_and_can_be_solved_there(book, tmp_path):
    """With its solution after it, it gives the answers that the chapter's page has."""
    expected = {}
    for name in CHAPTERS:
        cells = read_notebook(ROOT / "notebooks" / f"{name}.ipynb").cells
        page = (book / "notebooks" / f"{name}.html").read_text("utf-8")
        for label, own in exercise_cells(name, cells):
            own = [cell for cell in own if not has_tag(cell, "remove-cell")]
            for cell in own:
                cell.source = without_asserts(cell.source)
            path = tmp_path / Path(exercise_path(name, label)).name
            path.write_bytes(notebook_bytes(nbformat.v4.new_notebook(cells=own)))
            expected[path.stem] = page
    for name, cells in run_cells(sorted(tmp_path.glob("*.ipynb")), cwd=tmp_path).items():
        assert any(cell["shown"] for cell in cells if "starter" in cell["tags"]), name
        text = "".join(cell["shown"] for cell in cells if "solution" in cell["tags"])
        for answer in re.findall('<p class="koon-result">.*?</p>', text):
            assert answer in expected[name], name


def test_the_install_line_works_as_printed(book, tmp_path):
    zipfile.ZipFile(book / "downloads/koon-notebooks.zip").extractall(tmp_path)
    folder = tmp_path / "koon-notebooks"
    assert {path.stem for path in folder.glob("*.ipynb")} == set(CHAPTERS)
    text = nbformat.read(folder / "case-study.ipynb", 4).cells[2].source
    line = re.search("^python (-m pip install .*)", text, re.M)[1]
    page = (book / "notebooks/case-study.html").read_text("utf-8")
    assert line in html.unescape(page)
    # All that it needs is here already, so pip has only to agree that it is.
    pip = [sys.executable, *shlex.split(line), "-q", "--no-index"]
    subprocess.run([*pip, "--dry-run"], cwd=folder, check=True)
    subprocess.run([*pip, "--no-deps", "--target", tmp_path / "site"], cwd=folder, check=True)
    installed = {"cwd": folder, "env": {**os.environ, "PYTHONPATH": str(tmp_path / "site")}}
    home = subprocess.check_output([sys.executable, "-c", "import koon; print(koon)"], **installed)
    assert str(tmp_path / "site") in home.decode()
    assert "92.20%" in str(run_cells(["case-study.ipynb"], **installed))


@pytest.mark.skipif(not os.environ.get("KOON_TEST_INSTALLS"), reason="it needs a package index")
def test_colabs_line_keeps_colabs_packages_and_the_explorers_work(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "colab"], check=True)
    python = tmp_path / "colab/bin/python"
    pip = [python, "-m", "pip", "-q", "--disable-pip-version-check"]
    subprocess.run(
        [*pip, "install", "--no-compile", "-r", ROOT / "tests/colab-pins.txt"], check=True
    )
    before = subprocess.check_output([*pip, "freeze"]).split()
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True).strip()
    text = Handouts(False, {"url": ROOT.as_uri(), "branch": commit}, {}, ("", b"")).set_up(
        "download"
    )
    subprocess.run([*pip, *shlex.split(re.search("%pip (.*)`", text)[1])], check=True)
    assert set(before) < set(subprocess.check_output([*pip, "freeze"]).split())
    chapters = [ROOT / "notebooks" / f"{name}.ipynb" for name in ("model", "introduction")]
    for cells in run_cells(chapters, python, cwd=tmp_path).values():
        assert any('<input type="range"' in cell["shown"] for cell in cells)


def test_the_site_is_small_enough_to_publish(book):
    files = (path for path in book.rglob("*") if path.is_file() and "pyodide" not in path.parts)
    assert sum(path.stat().st_size for path in files) < 120e6
