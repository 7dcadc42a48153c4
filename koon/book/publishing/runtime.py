"""Pyodide, the Python that runs in a browser: what we take from it, and from where."""

import hashlib
import json
from pathlib import Path

from packaging.utils import canonicalize_name

from koon.errors import InputError

VERSION, PYTHON = "314.0.3", "3.14"  # the release that the tests run
ADDRESS = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
LOCK = "pyodide-lock.json"
CORE = LOCK, "pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip"
# The site serves every other package itself.
PACKAGES = "numpy", "scipy", "matplotlib", "sympy", "lxml", "micropip"


def package_hashes(folder: Path) -> dict[str, str]:
    """By file name: those of PACKAGES and of all that they need."""
    try:
        lock = json.loads((folder / LOCK).read_bytes())
        python, packages, names = lock["info"]["python"], lock["packages"], list(PACKAGES)
        for name in names:
            names += set(map(canonicalize_name, packages[name]["depends"])) - set(names)
        hashes = {Path(packages[n]["file_name"]).name: packages[n]["sha256"] for n in sorted(names)}
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{folder} has no sound {LOCK}; {_advice()}") from None
    if not python.startswith(f"{PYTHON}."):
        raise InputError(f"{folder} holds Python {python}, and we need {PYTHON}; {_advice()}")
    return hashes


def runtime_files(folder: Path) -> list[Path]:
    """What the notebooks need of a copy of Pyodide, refused if any is missing or damaged."""
    folder = folder / "pyodide" if (folder / "pyodide" / LOCK).is_file() else folder
    hashes = package_hashes(folder)
    if missing := [name for name in (*CORE, *hashes) if not (folder / name).is_file()]:
        raise InputError(f"{folder} lacks {', '.join(missing)}; {_advice()}")
    for name, wanted in hashes.items():
        if hashlib.sha256((folder / name).read_bytes()).hexdigest() != wanted:
            raise InputError(f"{folder / name} is not the file that {LOCK} lists; {_advice()}")
    return [folder / name for name in (*CORE, *hashes)]


def _advice() -> str:
    return f"unpack pyodide-{VERSION}.tar.bz2 from https://github.com/pyodide/pyodide/releases"
