"""The order of the book's pages, from _toc.yml."""

from pathlib import Path
from typing import Any

import yaml

from koon.errors import InputError


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        content = yaml.safe_load(path.read_bytes())
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold a YAML mapping")
    return content


def parts(source: Path) -> dict[str, list[str]]:
    """The pages under each caption, without suffixes. The front page has the caption ""."""
    toc = read_yaml(source / "_toc.yml")

    def pages(entries: list[dict[str, Any]]) -> list[str]:
        found = []
        for entry in entries:
            if "file" in entry:
                found.append(entry["file"].removesuffix(".ipynb").removesuffix(".md"))
            found += pages(entry.get("sections", []))
        return found

    try:
        found = {"": pages([{"file": toc["root"]}])}
        for part in toc.get("parts", [toc]):
            found.setdefault(part.get("caption", ""), []).extend(pages(part.get("chapters", [])))
    except (KeyError, TypeError, AttributeError):
        raise InputError("_toc.yml needs a 'root', and chapters as lines '- file: NAME'") from None
    return found


def chapter_names(source: Path) -> list[str]:
    """The notebooks in the order of the book."""
    pages = [page for listed in parts(source).values() for page in listed]
    names = [page.removeprefix("notebooks/") for page in pages if page.startswith("notebooks/")]
    return [name for name in names if not (source / "notebooks" / f"{name}.md").exists()]
