"""Runs notebooks' code cells in this Python, each afresh, and prints what they showed as JSON."""

import json
import os
import sys
from pathlib import Path

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

shell, found, home = InteractiveShell.instance(), {}, Path.cwd()
for path in sys.argv[1:]:
    shell.reset()
    os.chdir(home)
    cells = json.loads(Path(path).read_bytes())["cells"]
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        with capture_output() as shown:
            result = shell.run_cell("".join(cell["source"]))
        error = result.error_before_exec or result.error_in_exec
        texts = [o.data.get("text/html") or o.data.get("text/plain", "") for o in shown.outputs]
        found.setdefault(Path(path).stem, []).append(
            {
                "tags": cell["metadata"].get("tags", []),
                "error": repr(error) if error else "",
                "shown": shown.stdout + "".join(texts),
            }
        )
print(json.dumps(found))
