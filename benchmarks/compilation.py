"""What the first call costs, with an empty compiler cache and with a full one."""

import os
import subprocess
import sys
import tempfile

from benchmarks.measuring import markdown_table, timed

CALLS = {
    "approximate": "evaluate(plant, 1, 'approximate')",
    "exact": "evaluate(plant, 0, 'exact')",
    "optimize": "optimize(plant, 0.9)",
    "simulate": "simulate(plant, horizon=1)",
}


def run() -> str:
    rows = []
    for name, call in CALLS.items():
        command = [sys.executable, "-c", f"import koon; plant = koon.case_study(3); koon.{call}"]
        with tempfile.TemporaryDirectory() as cache:
            environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
            seconds = [
                timed(lambda c=command, e=environment: subprocess.run(c, env=e, check=True))[1]
                for _ in range(2)
            ]
        rows.append([name, *(f"{s:.1f}" for s in seconds)])
    return markdown_table(
        ["First call in a new process", "Compiling (s)", "From the cache (s)"], rows
    )
