import ast
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import pytest

from koon.publishing.execution import execute, has_tag
from koon.publishing.sources import declared_runs, notebook_defaults, read_yaml

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
LEVELS = "first check|moderate|hard|small project"
LABEL = rf"\*\*Exercise (\d+\.\d+)\*\* \*\((pencil|computer), ({LEVELS})\)"


def exercises(path):
    cells = nbformat.read(path, 4).cells
    return [
        (i, re.match(LABEL, c.source)[1]) for i, c in enumerate(cells) if has_tag(c, "exercise")
    ]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_chapter_has_its_parts(path):
    cells = nbformat.read(path, 4).cells
    assert has_tag(cells[1], "goals") and cells[-1].source.startswith("## Summary")
    assert not any(cell.get("outputs") for cell in cells)
    assert not any(re.search(r"```\{|:::|\{\w+\}`", cell.source) for cell in cells)
    assert exercises(path)
    for number, (i, label) in enumerate(exercises(path), 1):
        assert label == f"{int(path.stem[:2])}.{number}"
        assert [(c.cell_type, has_tag(c, "solution")) for c in cells[i + 1 : i + 3]] == [
            ("markdown", True),
            ("code", True),
        ]

    # Even without its solutions, each parameter is read and none is overwritten.
    code = [c.source for c in cells if c.cell_type == "code" and not has_tag(c, "solution")]
    names = [
        node for node in ast.walk(ast.parse("\n".join(code[1:]))) if isinstance(node, ast.Name)
    ]
    for parameter in notebook_defaults(path):
        assert {type(node.ctx) for node in names if node.id == parameter} == {ast.Load}, parameter


def test_runs_contents_and_notebooks_agree():
    assert read_yaml(ROOT / "runs.yml") == {p.stem: notebook_defaults(p) for p in NOTEBOOKS}
    listed = re.findall(r"notebooks/(\S+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
    assert listed == [path.stem for path in NOTEBOOKS]


def test_the_lecture_plans_set_exercises_that_exist():
    labels = {label for path in NOTEBOOKS for _, label in exercises(path)}
    page = (ROOT / "book/manual/teaching.md").read_text(encoding="utf-8")
    assert len(labels) >= 30 and set(re.findall(r"\d+\.\d+", page)) <= labels


def test_with_changed_parameters_no_comparison_is_claimed():
    changes = {"rate_scale": "2.5", "component_price": "9000", "target": "0.95", "horizon": "40"}
    runs = declared_runs(ROOT, changes)
    names = [name for name in runs if "rate_scale" in runs[name]]

    def shown(name):
        cells = execute(ROOT / "notebooks" / f"{name}.ipynb", runs[name]).cells
        data = [out.get("data", {}) for cell in cells for out in cell.get("outputs", [])]
        return " ".join(d.get("text/markdown") or d.get("text/html", "") for d in data)

    with ThreadPoolExecutor(2) as pool:
        for name, text in zip(names, pool.map(shown, names), strict=True):
            text = re.sub(r"base64,[^\"]*", "", text)
            assert not re.search(r"replicated|Printed|paper's value|93\.46%|92\.20%", text), name
            assert "not compared with the paper" in text or name == "14-optimal"
