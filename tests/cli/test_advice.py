"""Python and the command line give the same advice, each in its own words."""

import json
import pickle
from dataclasses import replace

import pytest
from click.testing import CliRunner

import koon
from koon.analysis.study import Study
from koon.cli import commands
from koon.cli.output import worded
from koon.io.logs.reading import read_log
from koon.report import sections
from koon.report.page import make_report
from tests.io.test_reading import CLEAN

NOTE = "nothing could check this plan for <i>seal</i>"


@pytest.mark.parametrize(
    "text, argument, flag",
    [
        (CLEAN + "shaft", "skip_rows=[4]", "--skip-rows 4"),
        (CLEAN.replace("stock", "Qty"), "columns={'Qty': 'stock'}", '--column "Qty=stock"'),
    ],
)
def test_an_error_names_the_argument_or_the_flag(run, tmp_path, text, argument, flag):
    (tmp_path / "parts.csv").write_text(text, encoding="utf-8")
    with pytest.raises(koon.TableError) as raised:
        koon.read_parts(tmp_path / "parts.csv")
    error = pickle.loads(pickle.dumps(raised.value))
    assert argument in str(error) and argument in error.problems[0] and "--" not in str(error)
    assert flag in worded(error.message)
    shown = run("check", "parts.csv", status=2).stderr
    assert flag in shown and argument not in shown


def test_a_note_does_too(run, tmp_path):
    (path := tmp_path / "parts.csv").write_text(CLEAN, encoding="cp1252")
    assert koon.read_parts(path).notes[0].endswith("give `encoding`")
    assert json.loads(run("check", path, "--json").stdout)["notes"][0].endswith("give --encoding")
    (path := tmp_path / "log.csv").write_text("date,machine,part\n2021-04-03,a,b", encoding="utf-8")
    assert "`start` and `end` set it" in read_log(path).notes[0]
    assert "--from and --to set it" in run("fit", path, "--running", 1).stderr


def test_a_users_words_are_never_taken_for_an_option(tmp_path):
    (path := tmp_path / "parts.csv").write_text(CLEAN.replace("84", "`sheet`"), encoding="utf-8")
    with pytest.raises(koon.TableError) as raised:
        koon.read_parts(path)
    assert "'`sheet`' is not a number" in worded(raised.value.message)


def test_a_study_names_the_flags(run):
    run("example", "plant.toml")
    refusal = run("report", "plant.toml", "--confidence", "90%", status=2).stderr
    assert "--confidence is the chance of meeting a target, so give --target too" in refusal


@pytest.mark.parametrize("note", [NOTE, ""])
def test_optimize_leads_with_a_plans_note(tmp_path, monkeypatch, note):
    plan = replace(koon.optimize(koon.tiny_plant(), 0.9), note=note)
    monkeypatch.setattr(koon, "optimize", lambda *_, **__: plan)
    koon.write_parts(path := tmp_path / "parts.csv", koon.tiny_plant())
    command = ["optimize", str(path), "--required=1", "--component-price=20000", "--target=90%"]
    first_line = CliRunner().invoke(commands, command).stdout.splitlines()[0]
    assert first_line.startswith("Warning" if note else "Components") and note in first_line
    done = CliRunner().invoke(commands, [*command, "--json"])
    assert json.loads(done.stdout)["note"] == note
    assert ("Warning" in done.stderr) == bool(note) and note in done.stderr


def test_a_report_shows_a_plans_note_under_its_recommendation(monkeypatch):
    study = Study(koon.tiny_plant(), (0, 0), 0.9)
    vars(study)["plan"] = replace(study.plan, note=NOTE)
    shown = []
    monkeypatch.setattr("IPython.display.display", lambda data, raw: shown.append(data))
    page = make_report(study, "Plant", [])
    warning = "<b>Warning:</b> nothing could check this plan for &lt;i&gt;seal&lt;/i&gt;."
    assert page.index("The aim is") < page.index(warning) < page.index("<table>")
    assert not shown and "<!--" not in page and "&lt;!--" not in page
    sections.decision(study)  # as a notebook calls it
    assert warning in shown[1]["text/html"]
