"""Compiling with numba on first use. Without numba every function runs as plain Python.

Compiled code may take functions and constants only from its own folder, since only a change in
that folder renews its cache.
"""

import hashlib
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

_LOCK = threading.Lock()
_helpers: list[Callable[..., Any]] = []  # those that numba has yet to be told of

Function = TypeVar("Function", bound=Callable[..., Any])


def can_compile() -> bool:
    """Whether numba works. Asking imports it, so ask only when the work is large."""
    try:
        import numba
    except Exception:  # one that was built for another NumPy or system fails in many ways
        return False
    return not vars(numba.config)["DISABLE_JIT"]


def inlined(function: Function) -> Function:
    """Let compiled functions call this one, which may not create an array or a list."""
    _helpers.append(function)
    return function


class compiled:
    """A function that releases the GIL, and is kept on disk if any folder is writable."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self._function, self._options = function, options
        self._loaded: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return self.load()(*arguments)

    def load(self) -> Any:
        with _LOCK:
            if self._loaded is None:
                function = self._function
                self._loaded = _jit(function, self._options) if can_compile() else function
        return self._loaded


# Sums may be reordered so that they vectorise; infinities keep their meaning.
vectorised = partial(compiled, fastmath={"reassoc", "contract"})


def is_compiled(function: compiled) -> bool:
    return hasattr(function.load(), "py_func")


def _jit(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    import numba.extending

    # Counting the references to many arrays in each small call makes a simulation eight times
    # slower. The option that stops it is private, so it is given only to a numba that knows it.
    known = getattr(sys.modules.get("numba.core.cpu"), "CPUTargetOptions", None)
    inner = {"error_model": "numpy"} | ({"_nrt": False} if hasattr(known, "_nrt") else {})
    while _helpers:
        numba.extending.register_jitable(forceinline=True, **inner)(_helpers.pop())
    # numba renews a cached function only when its own file changes, although the code of whatever
    # it calls is built into it. So its name in the cache stands for the whole folder.
    files = [Path(__file__), *sorted(Path(function.__code__.co_filename).parent.glob("*.py"))]
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, files)))
    function.__qualname__ += "_" + digest.hexdigest()[:16]
    jitted = numba.njit(nogil=True, error_model="numpy", **options)(function)
    with suppress(RuntimeError):  # no folder is writable
        jitted.enable_caching()
    return jitted
