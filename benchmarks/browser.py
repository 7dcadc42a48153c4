"""Every chapter and computer exercise in Chromium with Pyodide, each in a new profile.

It needs `make pyodide` first.
"""

import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.live_notebook import PATIENCE, cells, run_all, served, wait_for_kernel
from benchmarks.measuring import markdown_table
from koon.book.publishing.build import build_book
from koon.book.publishing.contents import chapter_names
from koon.book.publishing.pdf import QUIET, find_browser

ROOT = Path(__file__).parents[1]


@cache
def _book() -> Path:
    """With its own Pyodide, so that nothing has to stand between the browser and the server."""
    build_book(ROOT, book := ROOT / "_build" / "offline", {}, runtime=ROOT / "_build" / "pyodide")
    return book


def chapters() -> str:
    starts, runs, left_out = {}, {}, {}
    for name in chapter_names(ROOT):
        with _opened(f"{name}.ipynb") as (tab, began):
            wait_for_kernel(tab)
            starts[name] = time.perf_counter() - began
            if problems := run_all(tab):
                raise SystemExit(f"{name}: {problems}")
            runs[name] = time.perf_counter() - began - starts[name]
            shown = (o.get("data", {}) for cell in cells(tab) for o in cell.get("outputs", ()))
            left_out[name] = sum("Left out of" in str(d.get("text/markdown")) for d in shown)
            print(
                f"{name}: {starts[name]:.0f} + {runs[name]:.0f} s, {left_out[name]} left out",
                flush=True,
            )
    rows = [_row("Starting Python", starts), _row(f"Running each of {len(runs)} chapters", runs)]
    shortened = ", ".join(f"{name} ({count})" for name, count in left_out.items() if count)
    return f"{_table(rows)}\n\nPassages left out under the profile: {shortened or 'none'}."


def exercises() -> str:
    seconds = {}
    for path in sorted((_book() / "live" / "files" / "exercises").iterdir()):
        with _opened(f"exercises/{path.name}") as (tab, began):
            tab.wait_for_selector("html[data-set-up]", state="attached")
            tab.evaluate("void jupyterapp.commands.execute('notebook:run-cell')")
            wait_for_kernel(tab)
            seconds[path.stem] = time.perf_counter() - began
            kinds = [[o["output_type"] for o in c["outputs"]] for c in cells(tab) if "outputs" in c]
            if not kinds[-1] or "error" in sum(kinds, []):
                raise SystemExit(f"{path.name} gave no result")
            print(f"{path.stem}: {seconds[path.stem]:.0f} s", flush=True)
    return _table([_row(f"From the button to a result, in each of {len(seconds)}", seconds)])


@contextmanager
def _opened(path: str) -> Iterator[tuple[Any, float]]:
    with served(_book()) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET)
        tab, began = browser.new_page(), time.perf_counter()
        tab.set_default_timeout(PATIENCE)
        tab.goto(f"{address}live/run.html?path={path}")
        yield tab, began


def _row(what: str, seconds: dict[str, float]) -> list[str]:
    slowest = sorted(seconds, key=seconds.__getitem__)[:-4:-1]
    named = ", ".join(f"{name} {seconds[name]:.0f}" for name in slowest)
    return [what, f"{statistics.median(seconds.values()):.0f}", named]


def _table(rows: list[list[str]]) -> str:
    return markdown_table(["", "Median (s)", "Slowest (s)"], rows)
