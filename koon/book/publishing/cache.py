"""Executing only the notebooks whose source, parameters, package or libraries have changed."""

import hashlib
import json
import platform
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.metadata import version
from pathlib import Path
from textwrap import indent

from nbformat import NotebookNode

import koon
from koon.book.publishing.execution import execute, notebook_bytes, read_notebook
from koon.book.publishing.sources import Runs
from koon.compiling import can_compile
from koon.files import write_atomically
from koon.workers import available_cores

LIBRARIES = (
    "numpy",
    "scipy",
    "numba",
    "sympy",
    "matplotlib",
    "ipywidgets",
    "papermill",
    "jupyter-book",
    "jupyterlite-core",
    "jupyterlite-pyodide-kernel",
)
KEPT_PER_NOTEBOOK = 3


def versions() -> dict[str, str]:
    own = {"Python": platform.python_version(), "koon": koon.__version__}
    return own | {name: version(name) for name in LIBRARIES if name != "numba" or can_compile()}


def fingerprint(root: Path, skip: Iterable[str] = ()) -> str:
    """A hash of the names and contents of all files below a folder."""
    digest, skipped = hashlib.sha256(), {"__pycache__", *skip}
    for path in sorted(root.rglob("*")):
        parts = path.relative_to(root).parts
        if path.is_file() and not any(part in skipped or part[0] == "." for part in parts):
            digest.update(json.dumps(parts).encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def executed_notebooks(
    source: Path, runs: Runs, cache: Path, report: Callable[[str], None]
) -> dict[str, NotebookNode]:
    """Each run's notebook with outputs, and with its run time in ``metadata.seconds``."""
    cache.mkdir(parents=True, exist_ok=True)
    package = fingerprint(Path(koon.__file__).parent, skip=["_sources"])
    notebooks = {name: source / "notebooks" / f"{name}.ipynb" for name in runs}
    libraries, places = versions(), {}
    for name, parameters in runs.items():
        key = repr([package, libraries, parameters]).encode() + notebooks[name].read_bytes()
        places[name] = cache / f"{name}.{hashlib.sha256(key).hexdigest()[:20]}.ipynb"
    stale = [name for name in runs if not places[name].exists()]
    report(
        f"Executing {len(stale)} of {len(runs)} notebooks; {len(runs) - len(stale)} are unchanged."
    )
    cancelled = threading.Event()

    def run(name: str) -> str:
        start = time.perf_counter()
        notebook = execute(notebooks[name], runs[name], cancelled)
        notebook.metadata.seconds = round(time.perf_counter() - start, 1)
        write_atomically(places[name], notebook_bytes(notebook))
        by_age = sorted(cache.glob(f"{name}.*.ipynb"), key=lambda path: path.stat().st_mtime)
        for old in by_age[:-KEPT_PER_NOTEBOOK]:
            old.unlink()
        said = "".join(f"\n{indent(text, ' ' * 10)}" for text in notebook.metadata.messages)
        return f"{name} ({notebook.metadata.seconds} s){said}"

    if stale:
        import matplotlib.font_manager  # noqa: F401  (builds its cache once, and not in each kernel)
    with ThreadPoolExecutor(available_cores()) as pool:
        try:
            for count, done in enumerate(as_completed([pool.submit(run, n) for n in stale]), 1):
                report(f"  [{count:2}/{len(stale)}] {done.result()}")
        finally:
            cancelled.set()
            pool.shutdown(cancel_futures=True)
    return {name: read_notebook(place) for name, place in places.items()}
