"""The chapters under other parameters, with the build's assertions on."""

import re
from pathlib import Path

import pytest

from koon.book.publishing.contents import read_yaml
from koon.book.publishing.execution import execute, has_tag
from koon.book.publishing.pages import shown
from koon.book.publishing.sources import declared_runs

ROOT = Path(__file__).parents[2]
RUNS = declared_runs(ROOT, {})
FAR_OFF = read_yaml(Path(__file__).with_name("far_off_parameters.yml"))


def lesson(name, changes):
    """What the chapter computes before its exercises, which keep their own inputs."""
    cells = execute(ROOT / "notebooks" / f"{name}.ipynb", RUNS[name] | changes).cells
    data = [d for cell in cells if not has_tag(cell, "starter", "solution") for d in shown(cell)]
    text = " ".join(d.get("text/markdown") or d.get("text/html", "") for d in data)
    return re.sub(r"base64,[^\"]*", "", text)


def test_every_chapter_is_tried():
    assert set(FAR_OFF) == set(RUNS)


@pytest.mark.parametrize("name", FAR_OFF)
def test_a_chapter_runs_far_from_its_inputs_and_claims_no_comparison(name):
    text = lesson(name, FAR_OFF[name])
    prose = re.sub("`.*?`", "", text)  # one chapter teaches what `nan` is
    assert not re.search(r"\bnan\b|\binf\b|\b0\.0+ points short", prose)
    if "rate_scale" in FAR_OFF[name]:
        assert not re.search(r"paper's value|93\.46%|92\.20%", text)
        assert "not compared with the paper" in text


def test_a_dollar_more_keeps_the_lesson_of_the_chilling_plant():
    usual, dearer = (lesson("case-study", {"component_price": 1_500_000 + d}) for d in (0, 1))
    sentences = re.sub(r"[\d,.]*\d", "#", usual).split(". ")
    assert [s for s in sentences if s not in re.sub(r"[\d,.]*\d", "#", dearer)] == []
