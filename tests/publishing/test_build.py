"""The build's machinery, on a book of two tiny chapters."""

import io
import json
import re
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_notebook

import koon
from koon.book.publishing import cache
from koon.book.publishing.sources import declared_runs
from tests.small_books import write_chapter


@pytest.fixture
def source(small_book):
    return small_book(a="", b="")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def unpacked(content):
    """With whatever a wheel or a zip holds, however deep."""
    if not content.startswith(b"PK\x03\x04"):
        return content
    archive = zipfile.ZipFile(io.BytesIO(content))
    return b"".join(unpacked(archive.read(name)) for name in archive.namelist())


def test_rebuilds_overrides_and_failures(run, source):
    book = source / "_build" / "html"
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert "Executing 2 of 2" in run("build", **ascii_only).stderr
    page = (book / "notebooks/a.html").read_text(encoding="utf-8")
    assert (
        "result 222" in page
        and "zeppelin" in page
        and 'data-value="0.125"' in page
        and "mybinder" not in page
        and "Colab" not in page
    )
    assert "Executing 0 of 2" in run("build").stderr

    (book / "CNAME").write_bytes(b"mine")
    address = "https://github.com/owner/name"
    assert "Executing 1 of 2" in run("build", "-p", "a.size", 3, "--repository", address).stderr
    page = (book / "notebooks/a.html").read_text(encoding="utf-8")
    assert "result 333" in page and "mybinder.org/v2/gh/owner/name/main" in page
    assert "colab.research.google.com/github/owner/name/blob/main/notebooks/a.ipynb" in page
    download = nbformat.read(book / "_sources/notebooks/a.ipynb", 4)
    assert download.cells[2].source == "size = 3  # a remark"
    assert download.cells[3].outputs[0].text == "result 333\n"
    assert f'%pip install -q "git+{address}@main"' in download.cells[1].source
    assert (book / "CNAME").read_bytes() == b"mine"

    good = contents(book)
    for code, words in [
        ("1 / 0", "ZeroDivisionError"),
        ("import warnings; warnings.warn('odd')", "odd"),
    ]:
        write_chapter(source, "b", code=code)
        assert re.search(f"b.ipynb, cell 3 .*{words}", run("build", status=1).stderr, re.DOTALL)
    write_chapter(source, "b")
    (source / "book" / "index.md").write_bytes(b"# Front\n[lost](nowhere.md)")
    assert "nowhere" in run("build", status=1).stderr
    assert contents(book) == good


def test_the_student_edition_holds_no_solution_anywhere(run, source):
    (settings := source / "settings").mkdir()
    (settings / "marks.csv").write_bytes(b"xylophone")
    private = {"LiteBuildConfig": {"contents": [str(settings)]}}
    (settings / "jupyter_lite_config.json").write_text(json.dumps(private), encoding="utf-8")
    run("build", "--student", "--output", "served/course", JUPYTER_CONFIG_DIR=str(settings))
    assert (source / "served/course/live/files/a.ipynb").exists()
    run("slides", "--student", "--output", "served/slides")
    everything = b"".join(map(unpacked, contents(source / "served").values()))
    assert b"def optimize(" in everything and b"def plant_for(" not in everything
    assert b"Your turn" in everything and b"a nudge" in everything
    assert b"result 222" in everything and not re.search(
        b"xylophon|zeppelin|zep.{3,20}pelin|koon-check. data|Secret sum", everything
    )


def test_a_change_in_the_package_executes_again(source, tmp_path, monkeypatch):
    (tmp_path / "package").mkdir()
    monkeypatch.setattr(koon, "__file__", str(tmp_path / "package" / "__init__.py"))
    lines = []
    for code in (b"x = 1", b"x = 1", b"x = 2"):
        (tmp_path / "package" / "model.py").write_bytes(code)
        cache.executed_notebooks(source, {"a": {"size": 1}}, tmp_path / "cache", lines.append)
    assert [line[10] for line in lines if line.startswith("Executing")] == ["1", "0", "1"]


def test_bad_parameters_are_errors(source):
    with pytest.raises(koon.InputError, match="no parameter sise; did you mean size"):
        declared_runs(source, {"sise": "3"})
    with pytest.raises(koon.InputError, match="size is 'big'"):
        declared_runs(source, {"size": "big"})
    (source / "runs.yml").write_bytes(b"a: {colour: 2}")
    with pytest.raises(koon.InputError, match="a.colour in runs.yml"):
        declared_runs(source, {})
    nbformat.write(new_notebook(), source / "notebooks" / "a.ipynb")
    with pytest.raises(koon.InputError, match="0 cells tagged 'parameters'"):
        declared_runs(source, {})


def test_someone_elses_folder_is_not_replaced(run, source):
    assert "no book of ours" in run("build", "--output", ".", status=2).stderr
    assert "among the book's sources" in run("build", "--output", "book/out", status=2).stderr
