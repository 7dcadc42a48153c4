"""Executing one notebook through papermill, in a kernel of this very Python."""

import json
import os
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat import NotebookNode

import koon
from koon import quick_start
from koon.book.explorers.explorer import STATIC_SWITCH
from koon.errors import BuildError

# Python's own warnings can mean a wrong result, unless they only announce a change in a library.
WARNING = re.compile(r"\b(?!\w*(?:Deprecation|Future|Resource)Warning)\w*Warning: (?!Glyph )")
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def read_notebook(path: Path) -> NotebookNode:
    try:
        return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)
    except (OSError, ValueError, nbformat.ValidationError) as error:
        raise BuildError(f"{path} cannot be read as a notebook: {error}") from None


def notebook_bytes(notebook: NotebookNode, split_lines: bool = True) -> bytes:
    return (nbformat.writes(notebook, split_lines=split_lines) + "\n").encode("utf-8")


def has_tag(cell: NotebookNode, *tags: str) -> bool:
    return any(tag in cell.metadata.get("tags", ()) for tag in tags)


def without_colour(text: str) -> str:
    return re.sub(r"\x1b\[[0-9;]*m", "", text)


def child_environment() -> dict[str, str]:
    """UTF-8 whatever the locale, and one BLAS thread, since the notebooks share the cores."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    return {**os.environ, **threads, "PYTHONUTF8": "1", STATIC_SWITCH: "1"}


def execute(
    source: Path, parameters: Mapping[str, Any], cancelled: threading.Event | None = None
) -> NotebookNode:
    """The notebook with its outputs. An error or a warning in any cell raises BuildError.

    Other messages on standard error, such as a library's log, move to ``metadata.messages``.
    """
    with tempfile.TemporaryDirectory(prefix="koon-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "in.ipynb").write_bytes(notebook_bytes(read_notebook(source)))
        (folder / "parameters.yml").write_text(yaml.safe_dump(dict(parameters)), encoding="utf-8")
        _install_kernel(folder)
        for _ in range(2):  # two kernels starting at once can pick the same port
            status = _papermill(folder, cancelled or threading.Event())
            result = folder / "out.ipynb"
            notebook = read_notebook(result) if result.exists() else nbformat.v4.new_notebook()
            if not status or any(cell.get("execution_count") for cell in notebook.cells):
                break
        _raise_first_problem(source, notebook)
        if status:
            log = (folder / "log").read_text(encoding="utf-8", errors="replace")
            raise BuildError(f"{source.name}: papermill stopped:\n{log[-1500:]}")
    messages = []
    for cell in notebook.cells:
        if "outputs" in cell:
            messages += [o.text.strip() for o in cell.outputs if o.get("name") == "stderr"]
            cell.outputs = [o for o in cell.outputs if o.get("name") != "stderr"]
    normalised(notebook).metadata.messages = messages
    return notebook


def normalised(notebook: NotebookNode) -> NotebookNode:
    """Without the ids, times and paths that differ from run to run."""
    notebook.metadata = nbformat.from_dict(
        {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    )
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
    return notebook


def _install_kernel(folder: Path) -> None:
    """A kernel called python3 may be any Python, so this run gets one of its own."""
    # Appended, so that a checkout that is not installed is found and nothing is shadowed.
    start = quick_start.AS_CODE + (
        "import runpy, sys; sys.path.append(sys.argv.pop(1)); "
        "runpy.run_module('ipykernel_launcher', run_name='__main__')"
    )
    home = str(Path(koon.__file__).parents[1])
    command = [sys.executable, "-c", start, home, "-f", "{connection_file}"]
    spec = {**KERNEL, "argv": [*command, "--HistoryManager.enabled=False"]}
    (folder / "kernels" / "koon").mkdir(parents=True)
    (folder / "kernels" / "koon" / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")


def _papermill(folder: Path, cancelled: threading.Event) -> int:
    start = quick_start.AS_CODE + "from papermill.cli import papermill; papermill()"
    command = [sys.executable, "-c", start, "in.ipynb", "out.ipynb", "-f", "parameters.yml"]
    command += ["--kernel", "koon", "--no-progress-bar", "--no-request-save-on-cell-execute"]
    environment = {**child_environment(), "JUPYTER_PATH": str(folder)}
    with (folder / "log").open("wb") as log:
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
        try:
            while process.poll() is None:
                if cancelled.wait(0.05):
                    raise BuildError("cancelled")
        finally:
            process.kill()  # its kernel notices, and ends itself
            process.wait()
    return process.returncode


def _raise_first_problem(source: Path, notebook: NotebookNode) -> None:
    number = 0
    for cell in notebook.cells:
        number += not has_tag(cell, "injected-parameters", "papermill-error-cell-tag")
        for output in cell.get("outputs", ()):
            if output.output_type == "error":
                problem = f"{output.ename}: {output.evalue}"
            elif output.get("name") == "stderr" and WARNING.search(output.text):
                problem = f"a warning, which counts as an error:\n{output.text.strip()}"
            else:
                continue
            opening = cell.source.strip().partition("\n")[0]
            raise BuildError(f"{source.name}, cell {number} ({opening}): {without_colour(problem)}")


def run_tool(start: str, arguments: Sequence[str], folder: Path, what: str) -> None:
    """Run a Python program in a process of its own. If it fails, BuildError has its complaints."""
    command = [sys.executable, "-c", quick_start.AS_CODE + start, *arguments]
    # The user's own settings of Jupyter could put private files into the site.
    environment = child_environment() | {"JUPYTER_NO_CONFIG": "1"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
    if done.returncode:
        log = without_colour((done.stderr + done.stdout).decode(errors="replace"))
        log = log.replace(f"{folder}/", "")
        problems = [line for line in log.splitlines() if re.search("WARNING|ERROR", line)]
        raise BuildError(f"{what} did not build:\n" + ("\n".join(problems) or log[-2000:]))
