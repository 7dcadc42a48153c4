"""Compiling with numba, into a cache that can never hold stale code.

numba renews a cached function only when its own file changes, although the code of whatever it
calls is built into it. So each file gets a cache folder that is named after all that it imports.
"""

import hashlib
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba

SETTINGS: Any = numba.config
PACKAGE = Path(__file__).parent
IMPORT = re.compile(r"^from koon([\w.]*) import (\([^)]*\)|.*)", re.M)


def compile_with(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Compile on first use, keep the result if any folder is writable, and release the GIL."""

    def decorate(function: Callable[..., Any]) -> Any:
        folder, theirs = _cache_folder(Path(function.__code__.co_filename)), SETTINGS.CACHE_DIR
        SETTINGS.CACHE_DIR = str(folder or theirs)  # numba reads it now, and not later
        try:
            jit = numba.njit(cache=bool(folder), nogil=True, error_model="numpy", **options)
            return jit(function)
        finally:
            SETTINGS.CACHE_DIR = theirs

    return decorate


@cache
def _cache_folder(file: Path) -> Path | None:
    if not file.is_file():
        return None
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, sorted(_with_imports(file)))))
    for home in _homes():
        folder = home / f"{file.stem}-{digest.hexdigest()[:16]}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            for stale in set(home.glob(f"{file.stem}-*")) - {folder}:
                shutil.rmtree(stale, ignore_errors=True)
            return folder
    return None


def _homes() -> Iterator[Path]:
    this_copy = "koon-" + hashlib.sha256(os.fsencode(PACKAGE)).hexdigest()[:12]
    if SETTINGS.CACHE_DIR:
        yield Path(SETTINGS.CACHE_DIR) / this_copy
    yield PACKAGE / "__pycache__" / "compiled"
    chosen = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    if (home := Path(chosen or os.path.expanduser("~/.cache"))).is_absolute():
        yield home / this_copy


def _with_imports(file: Path) -> set[Path]:
    found, waiting = set[Path](), [file]
    while waiting:
        if (path := waiting.pop()) not in found and path.is_file():
            found.add(path)
            for module, names in IMPORT.findall(path.read_text(encoding="utf-8")):
                place = PACKAGE.joinpath(*module.split("."))
                waiting += [place.with_suffix(".py"), place / "__init__.py"]
                waiting += [place / f"{name}.py" for name in re.findall(r"\w+", names)]
    return found


# Sums may be reordered so that they vectorise; infinities keep their meaning.
compiled = compile_with(fastmath={"reassoc", "contract"})
