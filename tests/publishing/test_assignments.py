import csv
import json

import nbformat
import pytest

import koon
from koon.book.publishing.assignments import assign, plant_for
from koon.book.publishing.execution import execute
from koon.book.publishing.sources import notebook_defaults

STUDENTS = ["s1001", "Zoë", "../../out", '"); import os', "=1+1"]


def test_each_student_gets_a_solvable_plant_and_no_answers(run, tmp_path):
    (tmp_path / "class.txt").write_text("\n".join(STUDENTS) + "\n\n", encoding="utf-16")
    run("assign", "--students", "class.txt", "--seed", 987654321)
    with (tmp_path / "assignments/answer-key.csv").open(encoding="utf-8-sig") as file:
        keys = list(csv.DictReader(file))
    assert keys[-1]["student"] == "'=1+1"
    plants = set()
    for student, key in zip(STUDENTS, keys, strict=True):
        path = tmp_path / "assignments/students" / key["notebook"]
        text, scope = path.read_text(encoding="utf-8"), {}
        for secret in ("987654321", key["2 exact"], key["5 optimal cost"], key["5 optimal stock"]):
            assert secret not in text
        for cell in nbformat.reads(text, 4).cells:
            if cell.cell_type == "code":
                exec(cell.source, scope)
        assert scope["student"] == student
        plan = koon.optimize(scope["system"], scope["target"])
        assert plan.cost == float(key["5 optimal cost"]) < float(key["4 greedy cost"])
        plants.add(json.dumps(scope["parts"]))
    assert len(plants) == len(STUDENTS)
    outputs = [out for cell in execute(path, {}).cells for out in cell.get("outputs", [])]
    assert len(outputs) == 1 and notebook_defaults(path)["student"] == "=1+1"


def test_a_plant_depends_on_seed_and_student_alone(tmp_path):
    assign(["a", "b"], 1, tmp_path / "first")
    assign(["b"], 1, tmp_path / "second")
    (late,) = (tmp_path / "second" / "students").iterdir()
    assert late.read_bytes() == (tmp_path / "first" / "students" / late.name).read_bytes()
    assert plant_for("b", 1) != plant_for("b", 2)


@pytest.mark.parametrize("students, words", [([], "no students"), (["Ann", "ann "], "twice")])
def test_a_bad_class_list(tmp_path, students, words):
    with pytest.raises(koon.InputError, match=words):
        assign(students, 1, tmp_path / "out")
