"""From the sources to a static book."""

import re
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

import yaml

from koon import quick_start
from koon.book.publishing.cache import fingerprint
from koon.book.publishing.contents import chapter_names, read_yaml
from koon.book.publishing.execution import child_environment, notebook_bytes, without_colour
from koon.book.publishing.output_folder import OutputFolder
from koon.book.publishing.sources import declared_runs, moved_notebooks
from koon.book.publishing.staging import Stage
from koon.errors import BuildError, InputError
from koon.files import scratch_beside


def build_book(
    source: Path,
    output: Path,
    overrides: Mapping[str, str],
    student: bool = False,
    repository: str | None = None,
    report: Callable[[str], None] = print,
) -> None:
    """``output`` changes only once the whole book has built."""
    destination = OutputFolder(source, output, "book", served=student)
    runs = declared_runs(source, overrides)
    moved = moved_notebooks(source, chapter_names(source))
    config = _configuration(source, student, repository, moved)
    with scratch_beside(destination.prepared()) as scratch:
        stage = Stage(source, scratch / "stage", runs, destination.cache, report)
        chapters = stage.chapters(student)
        stage.write_pages(chapters)
        (stage.folder / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
        inputs = fingerprint(stage.folder)
        if destination.was_made_from(inputs):
            report("The pages are unchanged.")
            return

        report("Making the pages.")
        pages = _run_jupyter_book(stage.folder)
        for cell in (c for chapter in chapters.values() for c in chapter.cells if "outputs" in c):
            cell.outputs, cell.execution_count = [], None  # a download is for the reader to run
        for name, now in ({name: name for name in runs} | moved).items():
            download = notebook_bytes(chapters[now])
            (pages / "_sources" / "notebooks" / f"{name}.ipynb").write_bytes(download)
        (pages / ".nojekyll").touch()  # or GitHub Pages hides the folders that start with _
        destination.replace_with(pages.rename(scratch / "new"), inputs)


def _configuration(
    source: Path, student: bool, repository: str | None, moved: Mapping[str, str]
) -> dict:
    config = read_yaml(source / "_config.yml")
    sphinx = config.setdefault("sphinx", {})
    ours = ["koon.book.publishing.single_scripts", "sphinx_reredirects"]
    sphinx["extra_extensions"] = [*(sphinx.get("extra_extensions") or ()), *ours]
    redirects = sphinx.setdefault("config", {}).setdefault("redirects", {})
    redirects.update({f"notebooks/{old}": f"{new}.html" for old, new in moved.items()})
    settings = config.setdefault("repository", {})
    if address := repository or settings.get("url"):
        if not re.fullmatch(r"https://github\.com/[\w.-]+/[\w.-]+/?", address):
            raise InputError(f"repository is {address!r}; it must be https://github.com/OWNER/NAME")
        if student:
            raise InputError("a repository link would lead students to the solutions; leave it out")
        settings["url"] = address.rstrip("/").removesuffix(".git")
        config.setdefault("html", {})["use_repository_button"] = True
        config.setdefault("launch_buttons", {}).update(
            binderhub_url="https://mybinder.org", colab_url="https://colab.research.google.com"
        )
    if student:
        config["title"] = f"{config.get('title', '')} (student edition)"
    return config


def _run_jupyter_book(stage: Path) -> Path:
    start = quick_start.AS_CODE + "from jupyter_book.cli.main import main; main()"
    command = [sys.executable, "-c", start, "build", ".", "--all", "-W", "-n", "--keep-going", "-q"]
    done = subprocess.run(
        command,
        cwd=stage,
        env=child_environment(),
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        log = without_colour(done.stderr + done.stdout).replace(f"{stage}/", "")
        problems = [line for line in log.splitlines() if re.search("WARNING|ERROR", line)]
        raise BuildError("the pages did not build:\n" + ("\n".join(problems) or log[-2000:]))
    return stage / "_build" / "html"
