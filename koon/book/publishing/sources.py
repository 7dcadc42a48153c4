"""Where the book's sources are, and which runs they declare."""

import ast
import difflib
import shutil
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import jinja2

import koon
from koon import moves
from koon.book.publishing.contents import chapter_names, read_yaml
from koon.book.publishing.execution import has_tag, read_notebook
from koon.book.publishing.numbering import has_generated_numbers
from koon.errors import InputError
from koon.files import new_folder

TEMPLATES = Path(__file__).parent / "templates"
SOURCES = ("book", "notebooks", "_config.yml", "_toc.yml", "runs.yml")
RUNS_FORMAT = 2
LITTER = shutil.ignore_patterns(".*", "__pycache__")
_JINJA = jinja2.Environment(
    loader=jinja2.FileSystemLoader(TEMPLATES),
    autoescape=jinja2.select_autoescape(),
    trim_blocks=True,
)

Runs = dict[str, dict[str, Any]]  # by notebook, its parameters


def render(template: str, **values: Any) -> str:
    """One of the TEMPLATES, filled in. In a web page the values are escaped."""
    return _JINJA.get_template(template).render(values).strip()


def shipped_sources() -> Path:
    """Inside the installed package, or else the checkout that it runs from."""
    package = Path(koon.__file__).parent
    return package / "_sources" if (package / "_sources").is_dir() else package.parent


def find_sources(given: Path | None) -> Path:
    if given is None:
        return Path.cwd() if all(Path(name).exists() for name in SOURCES) else shipped_sources()
    if missing := [name for name in SOURCES if not (given / name).exists()]:
        raise InputError(f"{given} lacks {', '.join(missing)}; `koon sources` makes a full copy")
    return given


def copy_sources(source: Path, folder: Path) -> None:
    for name in SOURCES:
        if (source / name).is_dir():
            shutil.copytree(
                source / name, folder / name, ignore=LITTER, copy_function=shutil.copyfile
            )
        else:
            shutil.copyfile(source / name, folder / name)


def renew_checks(copy: Path) -> None:
    """So that a copy of an earlier release's sources still builds."""
    for name, (old, new) in moves.CHECKS.items():
        if (path := copy / "notebooks" / f"{name}.ipynb").exists():
            path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


def export_sources(destination: Path) -> None:
    with new_folder(destination) as folder:
        copy_sources(shipped_sources(), folder)


def moved_notebooks(source: Path, names: Collection[str]) -> dict[str, str]:
    """Old names for these notebooks, unless the sources still have a notebook of the old name."""
    return {
        old: new
        for old, new in moves.NOTEBOOKS.items()
        if new in names and not (source / "notebooks" / f"{old}.ipynb").exists()
    }


def notebook_defaults(path: Path) -> dict[str, Any]:
    """The values in a notebook's parameters cell."""
    cells = [cell for cell in read_notebook(path).cells if has_tag(cell, "parameters")]
    if len(cells) != 1:
        raise InputError(f"{path.name} has {len(cells)} cells tagged 'parameters'; it needs one")
    try:
        lines: list[Any] = ast.parse(cells[0].source).body
        return {line.targets[0].id: ast.literal_eval(line.value) for line in lines}
    except (SyntaxError, ValueError, AttributeError):
        raise InputError(f"{path.name}: each parameter must be a line 'name = value'") from None


def declared_runs(source: Path, overrides: Mapping[str, str], profile: str = "") -> Runs:
    """Every notebook's parameters: its own, those of runs.yml, a profile's, and then the overrides.

    An override NAME reaches every notebook that has it, and NOTEBOOK.NAME only that one.
    """
    folder = source / "notebooks"
    moved = moved_notebooks(source, [path.stem for path in folder.glob("*.ipynb")])
    declared, profiles = _read_runs(source / "runs.yml")
    if twice := [old for old, new in moved.items() if old in declared and new in declared]:
        raise InputError(f"runs.yml has both {twice[0]} and its new name, {moved[twice[0]]}")
    declared = {moved.get(name, name): values for name, values in declared.items()}
    if has_generated_numbers(source):
        declared = dict.fromkeys(chapter_names(source)) | declared
    runs = {name: notebook_defaults(folder / f"{name}.ipynb") for name in declared}
    _apply(declared, runs)
    _apply(profiles.get(profile, {}), runs)
    for full_name, text in sorted(overrides.items(), key=lambda pair: "." in pair[0]):
        notebook, _, key = full_name.rpartition(".")
        notebook = moved.get(notebook, notebook)
        takers = [run for name, run in runs.items() if key in run and notebook in ("", name)]
        if not takers:
            known = {f"{n}.{k}" if notebook else k for n, run in runs.items() for k in run}
            raise _unknown(full_name, full_name, sorted(known))
        for run in takers:
            run[key] = _like(run[key], key, text)
    return runs


def _read_runs(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The notebooks' entries and the profiles. In format 1, which is unmarked, all are entries."""
    declared = read_yaml(path)
    if isinstance(declared.get("format"), dict | None):
        if "profiles" in declared and not (path.parent / "notebooks" / "profiles.ipynb").exists():
            raise InputError(f"runs.yml has profiles, so it needs the line 'format: {RUNS_FORMAT}'")
        return declared, {}
    if (version := declared.pop("format")) != RUNS_FORMAT:
        raise InputError(f"runs.yml has format {version!r}; this koon reads {RUNS_FORMAT}, or none")
    profiles = declared.pop("profiles", None) or {"browser": {}}
    if not isinstance(profiles, dict) or [*profiles] != ["browser"]:
        raise InputError("runs.yml: 'profiles' must hold 'browser', and no other profile")
    if not isinstance(browser := profiles["browser"] or {}, dict):
        raise InputError("runs.yml: the profile 'browser' must list notebooks and their parameters")
    return declared, {"browser": browser}


def _apply(declared: Mapping[str, Any], runs: Runs) -> None:
    for name, values in declared.items():
        if name not in runs:
            raise InputError(
                f"a profile in runs.yml names {name}, and the book has no such notebook"
            )
        if not isinstance(values, dict | None):
            raise InputError(f"runs.yml: {name} must be followed by lines 'parameter: value'")
        for key, value in (values or {}).items():
            if key not in runs[name]:
                raise _unknown(f"{name}.{key} in runs.yml", str(key), list(runs[name]))
            runs[name][key] = _like(runs[name][key], key, value)


def _like(default: Any, name: str, value: Any) -> Any:
    """The value, as the same kind of thing as the default."""
    if isinstance(value, str) and not isinstance(default, str):
        with suppress(SyntaxError, ValueError):
            value = ast.literal_eval(value)
    kinds = (int, float) if type(default) in (int, float) else (type(default),)
    if default is not None and type(value) not in kinds:
        raise InputError(f"parameter {name} is {value!r}; it must be a value like {default!r}")
    return value


def _unknown(shown: str, name: str, known: list[str]) -> InputError:
    close = difflib.get_close_matches(name, known, 1)
    hint = f"did you mean {close[0]}?" if close else f"there are: {', '.join(known)}"
    return InputError(f"there is no parameter {shown}; {hint}")
