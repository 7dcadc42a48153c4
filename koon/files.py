"""Writing results so that a failure loses nothing."""

import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from koon.errors import InputError


def check_destination(path: Path, *keep: Path | None) -> None:
    """Refuse, before any long work, a file that cannot be written or is one to keep."""
    for other in filter(None, keep):
        both_exist = path.exists() and other.exists()
        if path.resolve() == other.resolve() or (both_exist and path.samefile(other)):
            raise InputError(f"{path} would overwrite {other}; choose another name")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not an ordinary file; give the name of a file")
    if not path.resolve().parent.is_dir():
        raise InputError(f"the folder {path.parent} does not exist; create it first")


@contextmanager
def scratch_beside(path: Path) -> Iterator[Path]:
    """A temporary folder on the same disk, from which a rename to ``path`` is atomic."""
    # Not tempfile's: on Windows, whatever is renamed out of one stays readable by its owner alone.
    folder = path.resolve().parent / f".koon-{secrets.token_hex(6)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def write_atomically(path: Path, content: bytes) -> None:
    check_destination(path)
    with scratch_beside(path) as scratch:
        (scratch / "new").write_bytes(content)
        if path.exists():
            shutil.copymode(path, scratch / "new")
        os.replace(scratch / "new", path.resolve())


def replace_folder(path: Path, new: Path) -> None:
    """Put ``new``, which is in ``scratch_beside(path)``, in the place of ``path``."""
    path, old = path.resolve(), new.with_name("previous")
    try:
        if path.exists():
            path.rename(old)
        new.rename(path)
    finally:
        if old.exists() and not path.exists():
            old.rename(path)


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """A folder to fill, which appears at ``path`` only once it is complete."""
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise InputError(f"{path} exists and is not an empty folder; choose a new one")
    path.resolve().parent.mkdir(parents=True, exist_ok=True)
    with scratch_beside(path) as scratch:
        (scratch / "new").mkdir()
        yield scratch / "new"
        if path.exists():  # someone may be standing in it, so it stays and is filled
            for entry in list((scratch / "new").iterdir()):
                entry.rename(path / entry.name)
        else:
            (scratch / "new").rename(path)


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Each by its path within the folder."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
