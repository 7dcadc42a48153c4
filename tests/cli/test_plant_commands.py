import csv
import io
import json
import re
import shlex
import signal
import subprocess
import sys
from dataclasses import fields

import pytest
from pypdf import PdfReader

import koon
from tests.io.test_reading import HOSTILE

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
    assert "Total to pay" in (tmp_path / "report.html").read_text(encoding="utf-8")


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
    code = "from koon import cli, workers; workers.LOG_SECONDS = 1; cli.main()"
    command = [sys.executable, "-c", code, *map(str, arguments)]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        assert process.stderr.readline()  # how long it will take, or how far it is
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
    assert all(cells.count(part.name) >= 3 for part in made)
    assert page.locator("script, link, i").count() == 0 and not page.problems
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 3
    drawing = page.evaluate("fetch(document.images[1].src).then(response => response.text())")
    assert ">$x_1$</text>" in drawing and "<script" not in drawing
    assert [p.name for p in koon.read_parts(tmp_path / "list.csv")] == [p.name for p in made]


OWNED = """Part no,Description,Qty per pump,MTBF (h),MTTR (h),Lead time (days),Price (EUR),On hand
A-1,seal,2,17520,14,84,5000,0
A-2,bearing,1,17520,8,56,1200,1
A-3,rotor,1,175200,24,140,90000,4
Total,,,,,,96200,5
"""


def test_check_shows_the_table_as_understood(run, parts):
    parts.write_text(OWNED.replace("Lead time (days)", "Frist").replace("17520,8", "4,8"), "utf-8")
    assert '--column "HEADER=lead time (days)"' in run("check", "parts.csv", status=2).stderr
    shown = run("check", "parts.csv", "--column", "Frist=lead time (weeks)").stdout
    assert re.search(r"A-1 seal +2 +0.5 +14 +588 +5,000 +0", shown)
    assert "left out row 5, as a total" in shown and "fitting takes longer" in shown


def test_the_first_page_and_the_saved_order_agree(run, parts, tmp_path, page):
    parts.write_text(OWNED, encoding="utf-8")
    options = ["parts.csv", "--required", 2, "--component-price", 100_000, "--target", "99.9%"]
    run("report", *options, "--installed", 2, "--save", "order.csv")
    owned = ["--held", "table", "--held-components", 2, "--json"]
    plan = json.loads(run("optimize", *options, *owned).stdout)
    with (tmp_path / "order.csv").open(encoding="utf-8") as file:
        saved = list(csv.DictReader(file))
    assert sum(float(line["to pay"]) for line in saved) == plan["to_pay"] == 115_000
    assert (saved[0]["part number"], saved[-1]["to buy"]) == ("A-1", "1")

    page.goto((tmp_path / "report.html").as_uri())
    first, second, *rest = (p.extract_text() for p in PdfReader(io.BytesIO(page.pdf())).pages)
    first = " ".join(first.split())
    for words in ("parts.csv", "Left out row 5", "Whole machine 1", "A-1 seal 3 5,000 84 days"):
        assert words in first
    assert "Total to pay 115,000" in first and "Next cheaper" in first and "Next safer" in first
    assert not re.search("rotor|exact|refined|approximate|saving", first)
    assert second.startswith("The reasons") and "Surplus" in "".join(rest)


def test_no_machine_is_bought_for_nothing(run):
    run("example", "some.csv")
    command = ["optimize", "some.csv", "--required", 3, "--installed", 4, "--budget", 20_000]
    refusal = run(*command, "--held", "table", "--held-components", 3, status=2)
    assert "--component-price" in refusal.stderr
    assert "machine" not in run(*command, "--held", "table").stdout
