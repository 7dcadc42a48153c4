"""What every chapter's source must hold. The built pages are checked elsewhere."""

import ast
import re
from importlib import import_module
from itertools import takewhile
from pathlib import Path

import nbformat
import pytest

from koon.book.publishing.contents import chapter_names, read_yaml
from koon.book.publishing.execution import has_tag
from koon.book.publishing.numbering import labels, renumbered
from koon.book.publishing.sources import notebook_defaults
from tests.public import MODULES

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
LEVELS = "first check|moderate|hard|small project"
LABEL = rf"\*\*Exercise \d+\.\d+\*\* \*\((pencil|computer), ({LEVELS})\)"


@pytest.fixture(params=NOTEBOOKS, ids=lambda path: path.stem)
def path(request):
    return request.param


@pytest.fixture
def cells(path):
    return nbformat.read(path, 4).cells


def code(cells):
    return ast.parse("\n".join(cell.source for cell in cells if cell.cell_type == "code"))


def test_a_chapter_opens_with_a_question_and_ends_with_reading(cells):
    assert cells[0].source.startswith("# ") and "?" in cells[0].source.partition("\n")[2]
    assert has_tag(cells[1], "goals")
    assert [has_tag(cell, "setup") and cell.cell_type for cell in cells[2:4]] == ["code"] * 2
    assert has_tag(cells[2], "parameters")
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    sections = re.findall(r"^## [\d.]+ (.+)", prose, re.MULTILINE)
    assert sections[-3:] == ["Summary", "Exercises", "Further reading"]


def test_a_notebook_is_plain(cells):
    assert not any(cell.get("outputs") for cell in cells)
    assert not any(re.search(r"```\{|:::|\{\w+\}`|<div|<a ", cell.source) for cell in cells)


def test_each_exercise_has_its_help(cells):
    places = [i for i, cell in enumerate(cells) if has_tag(cell, "exercise")]
    assert 4 <= len(places) <= 6
    assert re.match(LABEL, cells[places[0]].source)[2] == "first check"
    for i in places:
        kind = re.match(LABEL, cells[i].source)[1]
        roles = (
            (cell.cell_type, *{"starter", "hint", "solution"} & set(cell.metadata.get("tags", ())))
            for cell in cells[i + 1 :]
        )
        found = list(takewhile(lambda role: len(role) == 2, roles))
        needed = [("code", "starter")] * (kind == "computer")
        needed += [("markdown", "hint"), ("markdown", "solution")]
        assert found[: len(needed)] == needed, cells[i].source
        assert {role for _, role in found[len(needed) :]} <= {"solution"}, cells[i].source
        assert kind == "pencil" or ("code", "solution") in found, cells[i].source


def test_answers_stand_only_in_solutions(cells):
    """Anywhere else the student edition would show them."""
    rest = code([cell for cell in cells if not has_tag(cell, "solution")])
    calls = [ast.unparse(node.func) for node in ast.walk(rest) if isinstance(node, ast.Call)]
    assert "answer" not in calls
    for cell in cells:
        if has_tag(cell, "solution"):
            assert not any(labels(cell, kind) for kind in ("fig", "tab", "eq")), cell.source
            assert "slide" not in cell.metadata


def test_the_text_points_to_every_figure_and_table(cells):
    text = "\n".join(cell.source for cell in cells)
    for cell in cells:
        if not has_tag(cell, "solution") and cell.cell_type == "code":
            assert len(re.findall(r"^ *figure\(", cell.source, re.M)) <= len(labels(cell, "fig"))
        for label in (*labels(cell, "fig"), *labels(cell, "tab")):
            assert f"](#{label})" in text


def test_a_notebook_imports_only_what_is_public(cells):
    tree = code(cells)
    public = {name: set(import_module(name).__all__) for name in MODULES}
    short = {name.removeprefix("koon."): names for name, names in public.items()}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("koon.") for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "koon":
            allowed = public[node.module] | (set(short) if node.module == "koon" else set())
            assert {alias.name for alias in node.names} <= allowed
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in short:
            assert node.attr in short[node.value.id]


def test_each_parameter_is_read_and_never_overwritten(cells, path):
    tree = code([c for c in cells if not has_tag(c, "solution") and not has_tag(c, "parameters")])
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
    for parameter in notebook_defaults(path):
        assert {type(node.ctx) for node in names if node.id == parameter} == {ast.Load}, parameter


def test_runs_contents_and_notebooks_agree():
    declared = read_yaml(ROOT / "runs.yml")
    assert declared.pop("format") and declared.pop("profiles")
    assert declared == {p.stem: notebook_defaults(p) for p in NOTEBOOKS}
    assert sorted(chapter_names(ROOT)) == sorted(path.stem for path in NOTEBOOKS)


def test_the_numbers_in_the_sources_are_up_to_date():
    _, files, problems = renumbered(ROOT)
    stale = [path.name for path, content in files.items() if path.read_bytes() != content]
    assert not problems and not stale, "run: koon renumber"
