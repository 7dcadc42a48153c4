"""What a user waits for, each time in a new process: first calls, reports, and no numba."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import koon
from benchmarks.measuring import markdown_table, timed
from koon.book.experiments.random_systems import random_plant

PUMPS = "parts.csv --required 3 --component-price 1500000 --target 99%"
FIRST_CALLS = {
    "approximate": "evaluate(plant, 1, 'approximate')",
    "refined": "evaluate(plant, 1, 'refined')",
    "exact, a small chain": "evaluate(plant, 0, 'exact')",
    "exact, a large chain": "evaluate(plant, 1, 'exact')",
    "optimize": "optimize(plant, 0.9)",
    "simulate": "simulate(plant, horizon=1)",
}
WITHOUT_NUMBA = """
import sys
sys.modules["numba"] = None
import koon
from koon.book.experiments.instances import table_1_case

plant = koon.case_study()
koon.evaluate(plant, stock=0)
plan = koon.optimize(plant, target=0.99)
koon.evaluate(plant, 1, "refined")
print(koon.evaluate(*table_1_case(5, 5), "exact").states, plan.cost)
"""


def python(folder: str, *arguments: str, **environment: str) -> tuple[str, float]:
    """What it prints, and the seconds that it takes."""
    command = [sys.executable, *arguments]
    options = {"cwd": folder, "env": os.environ | environment, "encoding": "utf-8"}
    return timed(lambda: subprocess.check_output(command, **options))


def command(folder: str, line: str, **environment: str) -> tuple[str, float]:
    return python(folder, "-m", "koon", *line.split(), **environment)


def first_calls() -> str:
    rows = []
    for name, call in FIRST_CALLS.items():
        code = f"import koon; plant = koon.case_study(3); koon.{call}"
        with TemporaryDirectory() as cache:
            runs = [python(cache, "-c", code, NUMBA_CACHE_DIR=cache) for _ in range(2)]
        rows.append([name, *(f"{seconds:.1f}" for _, seconds in runs)])
    return markdown_table(["First call in a new process", "Empty cache (s)", "Again (s)"], rows)


def new_install() -> str:
    with TemporaryDirectory() as folder:
        command(folder, "example parts.csv")
        line = f"optimize {PUMPS} --json"
        (plan, first), (_, again) = (
            command(folder, line, NUMBA_CACHE_DIR=folder) for _ in range(2)
        )
    row = ["`koon optimize`", f"{first:.1f}", f"{again:.1f}", f"{json.loads(plan)['cost']:,.0f}"]
    return markdown_table(["Command", "Empty cache (s)", "Again (s)", "Cost"], [row])


def without_numba() -> str:
    printed, seconds = python(".", "-c", WITHOUT_NUMBA)
    states, cost = map(float, printed.split())
    task = f"The README's lines, the refined case study, and a chain of {states:,.0f} states"
    return markdown_table(["Task", "Seconds", "Cost"], [[task, f"{seconds:.1f}", f"{cost:,.0f}"]])


def example_report() -> str:
    with TemporaryDirectory() as folder:
        command(folder, "example plant.toml")
        return _report(folder, "The example plant, 99.8%", "plant.toml --target 99.8%")


def large_report() -> str:
    with TemporaryDirectory() as folder:
        koon.write_parts(Path(folder, "parts.csv"), random_plant(5000), 0)
        return _report(folder, "5,000 parts, 99%", f"{PUMPS} --installed 6")


def _report(folder: str, name: str, options: str) -> str:
    koon.simulate(koon.case_study(), horizon=1)  # compiles
    _, seconds = command(folder, f"report {options} --save list.csv")
    with open(Path(folder, "list.csv"), encoding="utf-8-sig", newline="") as file:
        lines = list(csv.DictReader(file))
    bought, paid = (sum(float(line[key] or 0) for line in lines) for key in ("to buy", "to pay"))
    row = [name, f"{seconds:.1f}", f"{bought:,.0f}", f"{paid:,.0f}"]
    return markdown_table(["`koon report`", "Seconds", "Things to buy", "To pay"], [row])
