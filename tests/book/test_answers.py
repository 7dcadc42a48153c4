import math
import re

import nbformat
import pytest
from playwright.sync_api import expect

import koon
from koon.book.passages.show import ANSWER
from koon.book.publishing.execution import has_tag
from koon.book.publishing.pages import as_page
from koon.display import answer
from tests.small_books import code, text

TRIES = {
    (12.5, 1, "%"): {
        "Right": ["12.5", "12,5", " 12.5 % ", "25/2", "12.6", "1.25e1"],
        "in percent": ["0.125", "1/8"],
        "Close": ["12.7", "13"],
        "Not yet": ["-12.5", "125", "0"],
        "Type a number": ["", "twelve", "1/0", "12.5.1", "1/2/3", "0x10"],
    },
    (1500, 0, "USD"): {"Right": ["1,500", "1 500", "USD 1500", "$1500"], "Close": ["1501"]},
    (-0.25, 2, ""): {"Right": ["−0.25", "-1/4", "-25%", "-,25"], "Not yet": ["0.25"]},
}


@pytest.mark.parametrize("asked", TRIES)
def test_a_box_reads_numbers_as_people_type_them(asked, page, root, monkeypatch):
    solution = code("", "solution")

    def keep(data, metadata):
        solution.outputs = [nbformat.v4.new_output("display_data", data, metadata=metadata)]

    monkeypatch.setattr("koon.book.passages.show.display", keep)
    answer("<i>x</i>", *asked)
    assert solution.outputs[0].metadata[ANSWER].value == asked[0]
    cells = as_page(nbformat.v4.new_notebook(cells=[text("Q", "exercise"), solution])).cells
    page.set_content("".join(cell.source for cell in cells))
    page.add_script_tag(path=root / "book/_static/answers.js")
    expect(page.locator(".koon-exercise label")).to_contain_text("<i>x</i>")
    for words, tries in TRIES[asked].items():
        for typed in tries:
            page.fill("input", typed)
            page.press("input", "Enter")
            assert words in page.inner_text("output"), typed


@pytest.mark.parametrize("value, words", [(math.nan, "must be a number"), (0.004, "0 would pass")])
def test_an_answer_that_checks_nothing_is_refused(value, words):
    with pytest.raises(koon.InputError, match=words):
        answer("x", value)


def test_the_book_has_ninety_exercises_and_most_can_be_checked(book, root):
    notebooks = [nbformat.read(path, 4) for path in (root / "notebooks").glob("*.ipynb")]
    count = sum(has_tag(cell, "exercise") for notebook in notebooks for cell in notebook.cells)
    pages = "".join(path.read_text(encoding="utf-8") for path in book.glob("notebooks/*.html"))
    boxes = re.findall(r'class="koon-exercise">(.*?)<details', pages, re.DOTALL)
    assert len(boxes) == count >= 90
    assert sum("koon-check" in box for box in boxes) > 0.8 * count


def test_a_box_in_the_book_works_offline(page, book):
    page.goto((book / "notebooks/introduction.html").as_uri())
    address, box = page.url, page.locator(".koon-check").first
    right = float(box.get_attribute("data-value"))
    for typed, words in ((3 * right, "Not yet"), (right, "Right")):
        box.locator("input").fill(f"{typed:.4f}")
        box.locator("input").press("ArrowRight")  # elsewhere this turns the page
        box.locator("button").click()
        expect(box.locator("output")).to_contain_text(words)
    assert page.url == address and not page.problems
