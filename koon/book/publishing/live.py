"""JupyterLite, which runs the reader's notebooks in the browser."""

import hashlib
import json
import shutil
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from koon.book.publishing import runtime
from koon.book.publishing.execution import run_tool
from koon.book.publishing.sources import TEMPLATES, render
from koon.book.publishing.wheels import installed_files, repacked, with_requirements
from koon.files import write_files

APPS = "notebooks", "tree", "edit", "lab"
BESIDE_KOON = "ipython", "ipywidgets", "markdown-it-py"
# By the package that carries each. Any others on this machine stay out of the site.
EXTENSIONS = {
    "jupyterlite-pyodide-kernel": "@jupyterlite/pyodide-kernel-extension",
    "jupyterlab-widgets": "@jupyter-widgets/jupyterlab-manager",
}
# Pyodide looks for a wheel from the kernel's own script, in live/extensions/@*/*/static.
FROM_KERNEL = "../../../../"


class LiveSite:
    """Refuses at once if an installed package, or the copy of Pyodide to bundle, will not do."""

    def __init__(self, title: str, our_wheel: str, pyodide: Path | None) -> None:
        self.title, self.our_wheel = title, our_wheel
        self.bundled = runtime.runtime_files(pyodide) if pyodide else []
        self.address = "./pyodide/" if pyodide else runtime.ADDRESS
        front_ends = "widgetsnbextension", "jupyterlab-widgets"
        self.packages = with_requirements(
            BESIDE_KOON, (*runtime.PACKAGES, *front_ends), runtime.PYTHON
        )
        for name in (*self.packages, *EXTENSIONS, "jupyterlite-core"):
            installed_files(name)

    @property
    def inputs(self) -> str:
        """It changes whenever the same notebooks would give another site."""
        versions = [version(name) for name in (*self.packages, *EXTENSIONS)]
        copies = [hashlib.sha256(path.read_bytes()).hexdigest() for path in self.bundled]
        return hashlib.sha256(repr([versions, copies]).encode()).hexdigest()

    def build(self, folder: Path) -> Path:
        """The application around the notebooks in ``folder / "files"``."""
        wheels = dict(map(repacked, self.packages))
        self._configure(folder, list(wheels))
        command = ["build", "--contents=files", "--output-dir=out", "--ignore-sys-prefix"]
        command += ["--no-sourcemaps", "--no-unused-shared-packages"]
        command += [f"--apps={app}" for app in APPS]
        command.append(f"--FederatedExtensionAddon.extra_labextensions_path={folder / 'chosen'}")
        run_tool("from jupyterlite_core.app import main; main()", command, folder, "JupyterLite")
        live = folder / "out"
        files = {f"wheels/{name}": wheel for name, wheel in wheels.items()}
        files |= {f"pyodide/{path.name}": path.read_bytes() for path in self.bundled}
        files["run.html"] = render("run.html", runtime=self.address, title=self.title).encode()
        files["live.js"] = (TEMPLATES / "live.js").read_bytes()
        script = b'<script type="module" src="../live.js"></script></body>'
        for page in ("notebooks/index.html", "lab/index.html"):
            files[page] = (live / page).read_bytes().replace(b"</body>", script)
        for state in ("notebook", "busy-1"):  # a tab asks for these whenever a cell starts or ends
            files[f"static/favicons/favicon-{state}.ico"] = (live / "lab/favicon.ico").read_bytes()
        write_files(live, files)
        return live

    def _configure(self, folder: Path, wheels: Sequence[str]) -> None:
        for package, name in EXTENSIONS.items():
            marker = f"extensions/{name}/package.json"
            found = next(f for f in installed_files(package) if f.as_posix().endswith(marker))
            shutil.copytree(Path(found.locate()).parent, folder / "chosen" / name)
        ours = [*(f"wheels/{name}" for name in wheels), f"../downloads/{quote(self.our_wheel)}"]
        # Loaded as the kernel starts, so that an uploaded notebook needs no line to install them.
        packages = [*runtime.PACKAGES, *(FROM_KERNEL + wheel for wheel in ours)]
        kernel = {
            "pyodideUrl": f"{self.address}pyodide.mjs",
            "disablePyPIFallback": bool(self.bundled),
            "loadPyodideOptions": {"packages": packages},
        }
        settings = {
            "appName": self.title,
            "appUrl": "./tree",
            # By title, so that notebooks saved with their solutions stay out of a student edition.
            "contentsStorageName": f"koon: {self.title}",
            "exposeAppInBrowser": True,
            "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": kernel},
        }
        config = {"jupyter-lite-schema-version": 0, "jupyter-config-data": settings}
        (folder / "jupyter-lite.json").write_text(json.dumps(config), encoding="utf-8")
        shutil.copyfile(TEMPLATES / "overrides.json", folder / "overrides.json")
