"""The largest chains, each in a process of its own so that its peak memory shows."""

import json
from pathlib import Path

import koon
from benchmarks.measuring import in_fresh_process, markdown_table, peak_gigabytes, timed

RECORD = Path(__file__).parents[1] / "koon" / "book" / "experiments" / "large_case.json"
CASES = [(4, (3, 2, 2, 2, 1, 1, 1, 0, 0, 0)), (6, (1,) * 10)]


def solve(installed: int, stock: tuple[int, ...]) -> dict[str, object]:
    koon.evaluate(koon.case_study(3), 1, "exact")  # loads the compiled code
    system = koon.case_study(installed)
    result, seconds = timed(lambda: koon.evaluate(system, stock, "exact", progress=True))
    return {
        "installed": installed,
        "stock": stock,
        "states": result.states,
        "availability": result.availability,
        "unavailability": result.unavailability,
        "seconds": round(seconds, 1),
        "gigabytes": round(peak_gigabytes(), 2),
    }


def run() -> str:
    rows = []
    for installed, stock in CASES:
        found = in_fresh_process(solve, installed, stock)
        case = f"N = {installed}, S = {stock}"
        figures = [f"{found['states']:,}", f"{found['availability']:.10f}"]
        rows.append([case, *figures, found["seconds"], found["gigabytes"]])
    del found["seconds"], found["gigabytes"]
    RECORD.write_text(json.dumps(found, indent=1) + "\n", encoding="utf-8")
    header = ["Case study", "States", "Availability", "Seconds", "Peak GB"]
    return markdown_table(header, rows)
