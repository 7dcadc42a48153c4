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
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, update_wrapper
from importlib.util import find_spec
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parent
IMPORT = re.compile(r"^from koon([\w.]*) import (\([^)]*\)|.*)", re.M)
_SETTINGS_LOCK = threading.Lock()


def can_compile() -> bool:
    """Whether numba is there to be imported. Asking does not import it."""
    try:
        return find_spec("numba") is not None
    except ImportError:
        return False


def compile_with(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Compile on first use, keep the result if any folder is writable, and release the GIL.

    Without numba the function stays as it is.
    """
    return lambda function: _Deferred(function, options) if can_compile() else function


def is_compiled(function: Callable[..., Any]) -> bool:
    """Whether a call of it will run machine code. Asking imports numba."""
    return hasattr(function, "py_func")


class _Deferred:
    """Stands for numba's compiled function, and imports numba only when that is needed."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self._function, self._options = function, options
        self._compiled: Any = None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._load()(*arguments, **named)

    def __getattr__(self, name: str) -> Any:
        """numba takes this for one of its own functions when another one calls it."""
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(self._load(), name)

    def _load(self) -> Any:
        with _SETTINGS_LOCK:
            if self._compiled is None:
                self._compiled = _jit(self._function, self._options)
        return self._compiled


def _jit(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    try:
        import numba
    except ImportError:  # installed, but for another NumPy
        return function
    settings: Any = numba.config
    theirs = settings.CACHE_DIR
    folder = _cache_folder(Path(function.__code__.co_filename), theirs)
    settings.CACHE_DIR = str(folder or theirs)  # numba reads it now, and not later
    try:
        usual: dict[str, Any] = {"cache": bool(folder), "nogil": True, "error_model": "numpy"}
        return numba.njit(**usual | options)(function)
    finally:
        settings.CACHE_DIR = theirs


@cache
def _cache_folder(file: Path, preferred: str) -> Path | None:
    if not file.is_file():
        return None
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, sorted(_with_imports(file)))))
    for home in _homes(preferred):
        folder = home / f"{file.stem}-{digest.hexdigest()[:16]}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            for stale in set(home.glob(f"{file.stem}-*")) - {folder}:
                shutil.rmtree(stale, ignore_errors=True)
            return folder
    return None


def _homes(preferred: str) -> Iterator[Path]:
    this_copy = "koon-" + hashlib.sha256(os.fsencode(PACKAGE)).hexdigest()[:12]
    if preferred:
        yield Path(preferred) / this_copy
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

# Counting the references to many arrays in each small call takes longer than the work. These two
# count none, and so their functions cannot create an array or a list.
in_place = compile_with(_nrt=False)
# Only compiled code calls such a function, and it is cached as part of its caller.
inlined = compile_with(
    _nrt=False, forceinline=True, cache=False, no_cpython_wrapper=True, no_cfunc_wrapper=True
)
