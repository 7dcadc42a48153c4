"""Wheels made from what is installed, so that the site serves the very code that built it."""

import base64
import hashlib
import io
import re
import tomllib
import zipfile
from collections.abc import Iterable, Mapping
from importlib.metadata import PackageNotFoundError, distribution, requires
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import koon
from koon.book.publishing.sources import SOURCES
from koon.errors import BuildError

PACKAGE = Path(koon.__file__).parent
OUR_WHEEL = f"koon_book-{koon.__version__}-py3-none-any.whl"
PURE = b"Wheel-Version: 1.0\nGenerator: koon\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
# What an installer adds speaks of its machine. So does compiled code, which in these packages only
# speeds up the Python beside it.
LITTER = re.compile(r"^\.\.|__pycache__|-info/(RECORD|INSTALLER|REQUESTED|direct_url)|\.(so|pyd)$")

Files = Mapping[str, bytes]


def zipped(files: Files) -> bytes:
    """The same files always give the same bytes."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def our_wheel(source: Path, student: bool) -> bytes:
    """A student's has no sources, which hold the solutions, and no maker of answer keys."""
    files = _read(PACKAGE, [p for p in PACKAGE.iterdir() if p.name != "_sources"], "koon")
    if student:
        files = {name: data for name, data in files.items() if "/publishing/" not in name}
    else:
        files |= _read(source, [source / name for name in SOURCES], "koon/_sources")
    return _wheel(files | _our_metadata())[1]


def repacked(name: str) -> tuple[str, bytes]:
    """The file name and the wheel of an installed package that runs as pure Python."""
    if not (paths := distribution(name).files):
        raise BuildError(f"{name} was installed with no list of its files; install it with pip")
    wanted = (path for path in paths if not LITTER.search(path.as_posix()))
    return _wheel({path.as_posix(): path.read_binary() for path in wanted})


def with_requirements(names: Iterable[str], but: Iterable[str], python: str) -> list[str]:
    """These packages, and all that they and koon need in a browser, but for some."""
    browser = {"sys_platform": "emscripten", "platform_system": "Emscripten", "extra": ""}
    browser |= {"python_version": python, "python_full_version": f"{python}.0"}
    ours = next(text for name, text in _our_metadata().items() if name.endswith("/METADATA"))
    wanted, found = [*names, *re.findall("^Requires-Dist: (.+)", ours.decode(), re.M)], list[str]()
    for requirement in map(Requirement, wanted):
        name, marker = canonicalize_name(requirement.name), requirement.marker
        if name not in (*found, *but) and (not marker or marker.evaluate(browser)):
            found.append(name)
            wanted += requires(name) or ()
    return found


def _read(root: Path, entries: Iterable[Path], folder: str) -> dict[str, bytes]:
    paths = (path for entry in entries for path in (entry, *entry.rglob("*")) if path.is_file())
    names = sorted(path.relative_to(root).as_posix() for path in paths)
    visible = (name for name in names if not re.search(r"(^|/)(\.|__pycache__)", name))
    return {f"{folder}/{name}": (root / name).read_bytes() for name in visible}


def _our_metadata() -> dict[str, bytes]:
    try:
        text = distribution("koon-book").read_text("METADATA") or ""
    except PackageNotFoundError:  # a checkout that is not installed
        project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text("utf-8"))["project"]
        lines = ["Metadata-Version: 2.1", "Name: koon-book", f"Version: {koon.__version__}"]
        lines += [f"Requires-Dist: {line}" for line in project["dependencies"]]
        for extra, needs in project["optional-dependencies"].items():
            lines.append(f"Provides-Extra: {extra}")
            lines += [f"Requires-Dist: {line}; extra == '{extra}'" for line in needs]
        text = "\n".join(lines) + "\n"
    folder = f"koon_book-{koon.__version__}.dist-info"
    script = b"[console_scripts]\nkoon = koon.cli:main\n"
    return {f"{folder}/METADATA": text.encode(), f"{folder}/entry_points.txt": script}


def _wheel(files: Files) -> tuple[str, bytes]:
    (info,) = (n.partition("/")[0] for n in files if re.fullmatch(r"[^/]+-info/METADATA", n))
    files, record = {**files, f"{info}/WHEEL": PURE}, f"{info}/RECORD,,\n"
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        record += f'"{name}",sha256={digest},{len(content)}\n'
    name = info.removesuffix(".dist-info") + "-py3-none-any.whl"
    return name, zipped({**files, f"{info}/RECORD": record.encode()})
