import subprocess
import sys
from pathlib import Path

from koon.book.publishing.contents import chapter_names, read_yaml

FAULTS = (Path(__file__).parent / "slide_faults.js").read_text(encoding="utf-8")


def test_every_slide_of_the_course_can_be_shown(page, book, root, tmp_path):
    command = [sys.executable, "-m", "koon", "slides", "--output", tmp_path]
    subprocess.run(command, cwd=root, check=True)
    plans = read_yaml(root / "book/lectures.yml")["plans"]
    course = plans["twelve-weeks"]
    assert sorted(name for week in course for name in week["chapters"]) == sorted(
        chapter_names(root)
    )
    assert len(course) == 12
    assert len(list(tmp_path.glob("*-??.html"))) == sum(map(len, plans.values()))
    page.on("requestfailed", lambda request: page.problems.append(f"missing: {request.url}"))
    # The shorter plans choose from the same slides.
    for deck in sorted(tmp_path.glob("twelve-weeks-*.html")):
        page.goto(deck.as_uri())
        page.wait_for_selector("html[data-fitted]", state="attached")
        page.keyboard.press("ArrowRight")
        assert page.evaluate("Reveal.getIndices().h") == 1
        assert page.locator(".sheet figure").count() and page.locator(".question").count()
        page.problems += [f"{deck.name}: {fault}" for fault in page.evaluate(FAULTS)]
    assert not page.problems
