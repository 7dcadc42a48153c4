"""Working a notebook in JupyterLite through Playwright, as a reader does."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from koon.book.publishing import runtime
from koon.cli.serving import book_server

PATIENCE = 600_000  # milliseconds
NOTEBOOK = "window.jupyterapp?.shell.currentWidget"
TYPES = {".mjs": "text/javascript", ".wasm": "application/wasm"}


@contextmanager
def served(book: Path) -> Iterator[str]:
    with book_server(book, 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def closed_context(browser: Any, pyodide: Path | None) -> Any:
    """A new profile with no network. A folder may stand in for Pyodide's own distribution.

    Its ``outside`` lists every other request that would have left this machine.
    """
    context = browser.new_context(viewport={"width": 1280, "height": 900})
    context.set_default_timeout(PATIENCE)
    context.outside = []

    def answer(route: Any) -> None:
        name = route.request.url.removeprefix(runtime.ADDRESS)
        if pyodide and "/" not in name and (file := pyodide / name).is_file():
            kind = TYPES.get(file.suffix, "application/octet-stream")
            route.fulfill(
                path=file, content_type=kind, headers={"Access-Control-Allow-Origin": "*"}
            )
        else:
            context.outside.append(route.request.url)
            route.abort()

    context.route(lambda url: url.startswith("http") and "//127.0.0.1:" not in url, answer)
    return context


def wait_for_kernel(tab: Any) -> None:
    """Until it has answered a request, and so has finished whatever it was asked before."""
    tab.wait_for_function(f"{NOTEBOOK}?.sessionContext?.session?.kernel?.status === 'idle'")
    ask = "requestExecute({code: '', silent: true}).done"
    tab.evaluate(f"async () => void await {NOTEBOOK}.sessionContext.session.kernel.{ask}")


def press(tab: Any, button: str) -> None:
    tab.locator(".jp-NotebookPanel-toolbar").get_by_text(button, exact=True).click()


def cells(tab: Any) -> list[dict[str, Any]]:
    return tab.evaluate(f"{NOTEBOOK}.model.toJSON().cells")


def run_all(tab: Any) -> list[str]:
    """Press the button, and wait. Gives the errors and warnings that the cells showed."""
    press(tab, "Run all")
    tab.wait_for_function(
        f"""() => {{
          const code = [...{NOTEBOOK}.model.cells].filter((cell) => cell.type === "code");
          const failed = (cell) => cell.outputs.toJSON().some((o) => o.output_type === "error");
          return code.every((cell) => cell.executionCount) || code.some(failed);
        }}""",
        polling=250,
    )
    outputs = [output for cell in cells(tab) for output in cell.get("outputs", ())]
    problems = [f"{o['ename']}: {o['evalue']}" for o in outputs if o["output_type"] == "error"]
    return problems + [o["text"] for o in outputs if "Warning" in o.get("text", "")]
