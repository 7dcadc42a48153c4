import pytest
import yaml

import koon
from koon.book.publishing.decks import build_slides
from koon.book.publishing.lectures import lecture_plans
from koon.book.publishing.numbering import renumbered
from tests.small_books import code, text, write_cells


def write_plans(source, version=1, **plans):
    content = yaml.safe_dump({"format": version, "plans": plans})
    (source / "book/lectures.yml").write_text(content, encoding="utf-8")


@pytest.mark.parametrize(
    "lecture, version, words",
    [
        ({}, 2, "format 2"),
        ({"chapters": ["c"]}, 1, "no chapter c"),
        ({"chapters": "a"}, 1, "must be lists"),
        ({"homework": ["a#ex-none"]}, 1, "no exercise a#ex-none"),
        ({"homwork": []}, 1, "has 'homwork'"),
        ({"brief": "no"}, 1, "true or false"),
        ({"title": None}, 1, "lecture 1 of short needs a title"),
    ],
)
def test_a_faulty_plan_is_refused(small_book, lecture, version, words):
    source = small_book(a="")
    write_plans(source, version, short=[{"title": "T", "chapters": ["a"], **lecture}])
    with pytest.raises(koon.InputError, match=words):
        lecture_plans(source, renumbered(source)[0])


def test_a_deck_shows_the_marked_cells_and_keeps_text_as_text(small_book, monkeypatch):
    source = small_book(a="")
    monkeypatch.chdir(source)
    cells = [
        text("# A"),
        code("size = 1", "parameters"),
        text("Spoken.\n\n$$x<y$$", slide={"title": "<b>Key</b>", "points": ["$z$"], "key": True}),
        code("from koon.display import table\ntable(['n'], [[size]])", slide={"title": "Rest"}),
    ]
    write_cells(source, "a", cells)
    lecture = {"title": "<script>", "chapters": ["a"]}
    write_plans(source, **{"full": [lecture], "../brief": [{**lecture, "brief": True}]})
    build_slides(source, source / "out", {"size": "37"})
    full, brief = ((source / f"out/{n}-01.html").read_text("utf-8") for n in ("full", "brief"))
    assert "<td>37</td>" in full and "Rest" not in brief
    assert r"\[x&lt;y\]" in brief and "&lt;b&gt;Key" in brief and "<script>" not in brief
    assert '<aside class="notes"><p>Spoken.' in brief
