"""The folder that a build writes: ours to replace, with the user's own files kept."""

import json
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from koon.book.publishing.sources import SOURCES
from koon.errors import InputError
from koon.files import replace_folder

CACHE = ".koon-cache"


class OutputFolder:
    """Refuses at once a folder that holds something else than a ``kind`` of ours.

    The cache holds the solutions, so it stays away from a folder that is ``served`` to students.
    """

    def __init__(self, source: Path, path: Path, kind: str, served: bool) -> None:
        self.path = path = path.resolve()
        self.manifest = f".koon-{kind}.json"  # marks the folder, and lists the files that we made
        self.cache = (Path("_build").resolve() if served else path.parent) / CACHE
        self.earlier: dict[str, Any] = {}
        if any(path.is_relative_to((source / name).resolve()) for name in SOURCES):
            raise InputError(f"{path} is among the book's sources; choose another folder")
        if (path / self.manifest).is_file():
            with suppress(ValueError):
                self.earlier = json.loads((path / self.manifest).read_bytes())
        elif path.exists() and (not path.is_dir() or any(path.iterdir())):
            raise InputError(
                f"{path} exists and holds no {kind} of ours; choose a new or empty folder"
            )
        if self.cache.is_relative_to(path):
            raise InputError(
                f"{path} would hold the cache, with its solutions; choose another folder"
            )

    def prepared(self) -> Path:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        return self.path

    def was_made_from(self, inputs: str) -> bool:
        return self.earlier.get("inputs") == inputs and all(
            (self.path / name).exists() for name in self.earlier["files"]
        )

    def replace_with(self, new: Path, inputs: str = "") -> None:
        """``new`` is directly inside ``scratch_beside(self.path)``."""
        files = _files(new)
        listing = json.dumps({"inputs": inputs, "files": files})
        (new / self.manifest).write_text(listing, encoding="utf-8")
        ours = {self.manifest, *self.earlier.get("files", ()), *files}
        for added in set(_files(self.path)) - ours:
            (new / added).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(self.path / added, new / added)  # the user's own, such as a CNAME
        replace_folder(self.path, new)


def _files(folder: Path) -> list[str]:
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )
