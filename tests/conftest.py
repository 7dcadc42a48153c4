import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from koon import quick_start
from koon.book.publishing.pdf import QUIET, find_browser
from tests.small_books import write_book

ROOT = Path(__file__).parents[1]
quick_start.apply()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes every test of the real book, so that only one builds it."""
    for item in items:
        if "book" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.xdist_group("book"))


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture
def run(tmp_path):
    """The real command, in a scratch folder."""

    def run(*arguments, status=0, **environment):
        done = subprocess.run(
            [sys.executable, "-m", "koon", *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            encoding="utf-8",
            env={**os.environ, **environment},
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture
def small_book(tmp_path):
    """Writes the sources of a book into the scratch folder, a chapter for each keyword."""
    return partial(write_book, tmp_path)


@pytest.fixture(scope="session")
def book():
    """The real book. After `make book` nothing is executed again."""
    subprocess.run([sys.executable, "-m", "koon", "build"], cwd=ROOT, check=True)
    return ROOT / "_build" / "html"


@pytest.fixture(scope="session")
def chromium():
    path = find_browser()
    if path is None:
        if os.environ.get("KOON_REQUIRE_BROWSER"):
            pytest.fail("Chromium is required, and was not found")
        pytest.skip("no Chromium was found, so the pages were not checked in a browser")
    return path


@pytest.fixture(scope="session")
def pyodide():
    if not (folder := ROOT / "_build" / "pyodide").is_dir():
        if os.environ.get("KOON_REQUIRE_BROWSER"):
            pytest.fail("Pyodide is required; run: make pyodide")
        pytest.skip("the live notebooks were not run; for that, first run: make pyodide")
    return folder


@pytest.fixture
def page(chromium):
    """A browser tab that reaches only files and this machine, and notes whatever goes wrong."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        tab = browser.new_page(viewport={"width": 1280, "height": 900})
        tab.problems = []

        def block(route):
            tab.problems.append(f"outside request: {route.request.url}")
            route.abort()

        tab.route(lambda url: url.startswith("http") and "//127.0.0.1:" not in url, block)
        tab.on("pageerror", lambda error: tab.problems.append(f"script error: {error}"))
        yield tab
        browser.close()
