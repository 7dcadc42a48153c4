"""A notebook with a plant of its own for each student, and the answer key."""

import hashlib
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from papermill.iorw import load_notebook_node
from papermill.parameterize import parameterize_notebook

from koon.book.experiments.instances import part_in_years
from koon.book.publishing.execution import has_tag, normalised, notebook_bytes
from koon.book.publishing.sources import TEMPLATES
from koon.errors import InputError, TooLargeError
from koon.files import new_folder
from koon.io.spreadsheets.saving import write_rows
from koon.io.tables.values import read_name
from koon.limits import MAX_STUDENTS
from koon.methods.evaluate import evaluate
from koon.methods.transient import mean_time_to_failure
from koon.model.calendar import HOURS_PER_YEAR
from koon.model.system import UNLIMITED, System
from koon.optimization.optimize import optimize
from koon.workers import run_all

PART_NAMES = ("bearing", "seal", "sensor", "valve")


def assign(students: Sequence[str], seed: int, output: Path, progress: bool = False) -> None:
    """Write ``students/*.ipynb`` to hand out, and ``answer-key.csv`` to keep."""
    names = _checked_names(students)
    with new_folder(output) as folder:
        (folder / "students").mkdir()

        def write(name: str) -> dict[str, Any]:
            plant, key = plant_for(name, seed)
            file = _file_name(name)
            (folder / "students" / file).write_bytes(_notebook({"student": name, **plant}))
            return {"student": name, "notebook": file, **key}

        keys = run_all(write, names, None, progress, "students")
        write_rows(folder / "answer-key.csv", [list(keys[0]), *(list(k.values()) for k in keys)])


def plant_for(student: str, seed: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """The notebook's parameters and the answers. They depend on the seed and this name alone."""
    rng = np.random.default_rng([seed, int(_digest(student), 16)])
    while True:
        required = int(rng.integers(2, 4))
        plant = {
            "parts": [
                [name, int(rng.integers(20, 150)) / 100, *rng.integers([4, 10], [97, 91]).tolist()]
                + [100 * int(rng.integers(2, 120))]
                for name in PART_NAMES
            ],
            "installed": required + 1,
            "required": required,
            "stock": rng.integers(0, 2, len(PART_NAMES)).tolist(),
            "component_price": 10_000 * int(rng.integers(8, 40)),
            "target": float(rng.choice([0.98, 0.99, 0.995, 0.999])),
        }
        key = answers(**plant)
        # A plant on which greedy is optimal, or that is on target already, teaches less.
        if key["5 optimal cost"] < key["4 greedy cost"] and key["2 exact"] < plant["target"]:
            return plant, key


def answers(
    parts: list[list[Any]],
    installed: int,
    required: int,
    stock: list[int],
    component_price: float,
    target: float,
) -> dict[str, Any]:
    made = [part_in_years(*row) for row in parts]
    system = System(made, installed, required, component_price=component_price)
    exact = evaluate(system, stock, "exact")
    key: dict[str, Any] = {
        "1 no stock": round(evaluate(system, 0).availability, 6),
        "2 exact": round(exact.availability, 6),
        "2 approximate": round(evaluate(system, stock, "approximate").availability, 6),
        "3 ceiling": round(evaluate(system.replace(installed=required), UNLIMITED).availability, 6),
    }
    for question, method in ((4, "greedy"), (5, "optimal")):
        plan = optimize(system, target, method, evaluator="approximate", check=False)
        key[f"{question} {method} N"] = plan.installed
        key[f"{question} {method} stock"] = str(plan.stock)
        key[f"{question} {method} cost"] = plan.cost
    key["6 years to first outage"] = round(mean_time_to_failure(system, stock), 4)
    key["6 outage length (hours)"] = round(exact.mean_outage_length * HOURS_PER_YEAR, 1)
    return key


def _notebook(parameters: dict[str, Any]) -> bytes:
    template = load_notebook_node(str(TEMPLATES / "assignment.ipynb"))
    injected = parameterize_notebook(template, parameters, kernel_name="python3", language="python")
    # Papermill's cell takes the place of the template's, whose example would only confuse.
    injected.cells = [cell for cell in injected.cells if not has_tag(cell, "parameters")]
    for cell in injected.cells:
        if has_tag(cell, "injected-parameters"):
            cell.metadata.tags = ["parameters"]
    return notebook_bytes(normalised(injected))


def _checked_names(students: Sequence[str]) -> list[str]:
    if len(students) > MAX_STUDENTS:
        raise TooLargeError(f"there are {len(students):,} students; the limit is {MAX_STUDENTS:,}")
    names: dict[str, str] = {}
    for number, student in enumerate(students, 1):
        try:
            name = read_name(student)
        except InputError as error:
            raise InputError(f"student {number}: {error}") from None
        if name.casefold() in names:
            raise InputError(f"student {name!r} is listed twice; add something to tell them apart")
        names[name.casefold()] = name
    if not names:
        raise InputError("there are no students; give their names, or a file with one on each line")
    return list(names.values())


def _digest(student: str) -> str:
    return hashlib.sha256(student.casefold().encode()).hexdigest()


def _file_name(student: str) -> str:
    plain = unicodedata.normalize("NFKD", student).encode("ascii", "ignore").decode()
    slug = re.sub("[^a-z0-9]+", "-", plain.lower())[:40].strip("-") or "student"
    return f"{slug}-{_digest(student)[:8]}.ipynb"
