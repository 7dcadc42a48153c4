import json
import shlex
import signal
import subprocess
import sys
from dataclasses import fields

import pytest

import koon
from tests.plant.test_reading import HOSTILE

PLANT = ["parts.csv", "--installed", 6, "--required", 3]
PRICED = ["parts.csv", "--required", 3, "--component-price", 1_500_000]


@pytest.fixture(autouse=True)
def parts(tmp_path):
    koon.write_parts(tmp_path / "parts.csv", koon.case_study())
    return tmp_path / "parts.csv"


def test_the_manuals_example_runs_as_written(run, root, parts, tmp_path):
    parts.unlink()
    page = (root / "book/manual/commands.md").read_text(encoding="utf-8")
    printed = [
        run(*shlex.split(line)[1:]).stdout for line in page.splitlines() if line[:5] == "koon "
    ]
    assert "99.822%" in printed[1] and "hours a year" in printed[1]
    assert "6,066,020" in printed[2]
    read_back = json.loads(printed[3])
    assert read_back["stock"] == [3, 2, 2, 2, 1, 1, 1, 0, 0, 0] and read_back["availability"] > 0.99
    assert "saving of 2,933,980" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_json_keys_are_the_python_attributes(run):
    commands = {
        koon.Evaluation: ["evaluate", *PLANT, "--stock", "unlimited"],
        koon.Plan: ["optimize", *PRICED, "--target", 0.99],
        koon.Simulation: ["simulate", *PLANT, "--horizon", 0.01],
    }
    for kind, command in commands.items():
        text = run(*command, "--json").stdout
        assert set(json.loads(text)) - {"cost"} == {field.name for field in fields(kind)} - {"cost"}
        assert "Infinity" not in text


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["evaluate", "absent.csv", *PLANT[1:]], "cannot read absent.csv"),
        (["evaluate", *PLANT, "--stock", 2, "--method", "exact"], "past the limit"),
        (["evaluate", *PLANT, "--method", "refined", "--max-states", 5], "only method 'exact'"),
        (["evaluate", *PLANT, "--warm-factor", 0.2], "no effect"),
        (["optimize", *PRICED, "--target", 99], "0.99 or 99%"),
        (["optimize", *PRICED, "--target", "95%", "--installed", 3], "93.46%"),
        (["optimize", *PRICED[:3], "--target", "95%"], "--component-price"),
        (["optimize", *PRICED, "--target", "95%", "--save", "./parts.csv"], "would overwrite"),
        (["optimize", *PRICED, "--target", "95%", "--save", "list.doc"], ".xlsx"),
        (["report", *PRICED, "--installed", 6, "--output", "parts.csv"], "would overwrite"),
        (["simulate", *PLANT, "--horizon", "1e15"], "past the limit"),
        (["simulate", *PLANT, "--lifetime", "weibull"], "gamma:0.5"),
        (["example", "parts.csv"], "exists"),
    ],
)
def test_refusals(run, parts, arguments, words):
    before = parts.read_bytes()
    done = run(*arguments, status=2)
    assert words in done.stderr and not done.stdout and parts.read_bytes() == before


def test_names_print_on_a_terminal_without_utf_8(run, parts):
    koon.write_parts(parts, koon.System([koon.Part("泵", 1, 0.01, 0.1)], 1, 1))
    assert "\\u6cf5" in run("evaluate", *PLANT, PYTHONIOENCODING="cp1252").stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ["simulate", *PLANT, "--horizon", 5e6, "--replications", 20],
        ["evaluate", *PLANT[:2], 5, *PLANT[3:], "--stock", 1, "--method", "exact"],
    ],
)
def test_long_work_shows_progress_and_ctrl_c_stops_it(tmp_path, arguments):
    command = [sys.executable, "-m", "koon", *map(str, arguments)]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        assert process.stderr.read(1) == b"\r"  # the progress bar
        process.send_signal(signal.SIGINT)
        rest = process.stderr.read()
    assert process.returncode == 130 and b"Stopped." in rest and b"Traceback" not in rest


def test_hostile_names_stay_text_in_the_report(run, parts, tmp_path, page):
    made = [koon.Part(name, 0.5, 0.002, 0.1, 100) for name in [*HOSTILE, "{x} `a` *b*\\"]]
    koon.write_parts(parts, koon.System(made, 1, 1), 1)
    options = ["--target", "99%", "--title", "<i>Plant</i>", "--save", "list.csv"]
    run("report", *PRICED, "--installed", 4, *options)
    page.goto((tmp_path / "report.html").as_uri())
    cells = page.locator("td:first-child").all_inner_texts()
    assert all(cells.count(part.name) == 3 for part in made)
    assert page.locator("script, link, i").count() == 0 and not page.problems
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 3
    drawing = page.evaluate("fetch(document.images[1].src).then(response => response.text())")
    assert ">$x_1$</text>" in drawing and "<script" not in drawing
    assert [p.name for p in koon.read_parts(tmp_path / "list.csv")] == [p.name for p in made]
