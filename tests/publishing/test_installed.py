"""The package as others get it: installed away from the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from koon.book.publishing.cache import fingerprint
from tests.small_books import write_book


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_holds_the_book(route, root, tmp_path):
    def python(*arguments, **options):
        subprocess.run([sys.executable, *map(str, arguments)], cwd=tmp_path, check=True, **options)

    if route == "wheel":
        python("-m", "build", "--no-isolation", "--outdir", tmp_path, root, capture_output=True)
        (package,) = tmp_path.glob("*.whl")
    elif (root / ".git").exists():
        package = f"git+{root.as_uri()}"
    else:
        pytest.skip("this is no git checkout")
    site = tmp_path / "site"
    python(
        "-m",
        "pip",
        "install",
        "-q",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        site,
        package,
    )
    installed = {"env": {**os.environ, "PYTHONPATH": str(site)}}
    (site / "koon/_sources/book/marker.md").touch()
    python("-m", "koon", "sources", "copy", **installed)
    assert (tmp_path / "copy/book/marker.md").exists()
    assert len(list((tmp_path / "copy/notebooks").glob("*.ipynb"))) >= 18
    if route == "git":  # it holds the last commit, which may differ from the working tree
        return
    assert fingerprint(site / "koon", ["_sources"]) == fingerprint(root / "koon")
    assert fingerprint(tmp_path / "copy/notebooks") == fingerprint(root / "notebooks")

    # A small book in their place shows that the build finds and runs its own sources.
    shutil.rmtree(site / "koon/_sources")
    write_book(site / "koon/_sources", a="")
    python("-m", "koon", "build", "--output", "out", **installed)
    assert "result 222" in (tmp_path / "out/notebooks/a.html").read_text(encoding="utf-8")
    python("-m", "koon", "slides", "--output", "decks", **installed)
    assert (tmp_path / "decks/assets/deck.js").exists()
