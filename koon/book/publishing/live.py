"""JupyterLite, which runs the reader's notebooks in the browser."""

import json
import shutil
from collections.abc import Mapping, Sequence
from importlib.metadata import distribution
from pathlib import Path

from koon.book.publishing import runtime
from koon.book.publishing.execution import run_tool
from koon.book.publishing.sources import TEMPLATES, render
from koon.book.publishing.wheels import OUR_WHEEL, repacked, with_requirements

APPS = "notebooks", "tree", "edit", "lab"
BESIDE_KOON = "ipython", "ipywidgets", "markdown-it-py"
# By the package that carries each. Any others on this machine stay out of the site.
EXTENSIONS = {
    "jupyterlite-pyodide-kernel": "@jupyterlite/pyodide-kernel-extension",
    "jupyterlab-widgets": "@jupyter-widgets/jupyterlab-manager",
}
# Pyodide looks for a wheel from the kernel's own script, in live/extensions/@*/*/static.
FROM_KERNEL = "../../../../"


def served_packages() -> list[str]:
    front_ends = "widgetsnbextension", "jupyterlab-widgets"
    return with_requirements(BESIDE_KOON, (*runtime.PACKAGES, *front_ends), runtime.PYTHON)


def build_live(folder: Path, title: str, bundled: Sequence[Path]) -> Path:
    """The application around the notebooks in ``folder / "files"``, and any ``bundled`` Pyodide."""
    wheels = dict(map(repacked, served_packages()))
    address = "./pyodide/" if bundled else runtime.ADDRESS
    _configure(folder, title, address, wheels)
    command = ["build", "--output-dir=out", "--no-sourcemaps", "--no-unused-shared-packages"]
    command += [f"--apps={app}" for app in APPS] + ["--ignore-sys-prefix"]
    command.append(f"--FederatedExtensionAddon.extra_labextensions_path={folder / 'chosen'}")
    run_tool("from jupyterlite_core.app import main; main()", command, folder, "JupyterLite")
    live = folder / "out"
    (live / "wheels").mkdir()
    for name, wheel in wheels.items():
        (live / "wheels" / name).write_bytes(wheel)
    for path in bundled:
        (live / "pyodide").mkdir(exist_ok=True)
        shutil.copyfile(path, live / "pyodide" / path.name)
    for state in ("notebook", "busy-1"):  # the tab asks for these whenever a cell starts or ends
        (live / "static" / "favicons").mkdir(parents=True, exist_ok=True)
        shutil.copyfile(live / "lab/favicon.ico", live / f"static/favicons/favicon-{state}.ico")
    (live / "run.html").write_text(render("run.html", runtime=address, title=title), "utf-8")
    shutil.copyfile(TEMPLATES / "live.js", live / "live.js")
    for page in (live / app / "index.html" for app in ("notebooks", "lab")):
        script = b'<script type="module" src="../live.js"></script></body>'
        page.write_bytes(page.read_bytes().replace(b"</body>", script))
    return live


def _configure(folder: Path, title: str, address: str, wheels: Mapping[str, bytes]) -> None:
    for package, name in EXTENSIONS.items():
        files = distribution(package).files or ()
        marker = next(f for f in files if f.as_posix().endswith(f"extensions/{name}/package.json"))
        shutil.copytree(Path(marker.locate()).parent, folder / "chosen" / name)
    ours = [*(f"wheels/{name}" for name in wheels), f"../downloads/{OUR_WHEEL}"]
    kernel = {
        "pyodideUrl": f"{address}pyodide.mjs",
        "disablePyPIFallback": address != runtime.ADDRESS,
        # Loaded as the kernel starts, so that an uploaded notebook needs no line to install them.
        "loadPyodideOptions": {"packages": [*runtime.PACKAGES, *(FROM_KERNEL + w for w in ours)]},
    }
    settings = {
        "appName": title,
        "appUrl": "./tree",
        "exposeAppInBrowser": True,
        "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": kernel},
    }
    config = {"jupyter-lite-schema-version": 0, "jupyter-config-data": settings}
    (folder / "jupyter-lite.json").write_text(json.dumps(config), encoding="utf-8")
    shutil.copyfile(TEMPLATES / "overrides.json", folder / "overrides.json")
