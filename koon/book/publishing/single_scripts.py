"""A Sphinx extension that keeps one copy of each script in a page.

Sphinx 7 adds twice any script that an extension registers late, and the second copy of one that
declares a constant is an error in the browser.
"""

from typing import Any


def _drop_repeats(app: Any, name: str, template: str, context: Any, tree: Any) -> None:
    scripts = context["script_files"]
    scripts[:] = {(s.filename or "", s.attributes.get("body")): s for s in scripts}.values()


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", _drop_repeats, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
