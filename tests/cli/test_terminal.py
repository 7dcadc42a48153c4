"""Commands from a notebook, and what makes them bearable where nothing is compiled."""

import signal
import sys
from types import SimpleNamespace

import pytest

import koon
from koon import terminal
from koon.cli import waiting

PLANT = "--installed 4 --required 3"
AIM = "--component-price 1500000 --target 99%"


@pytest.fixture
def shown(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    koon.write_parts(
        "my parts.csv", koon.case_study().replace(parts=koon.case_study().parts[:3]), 1
    )

    def shown(command):
        terminal.run(command)
        output = capsys.readouterr()
        assert not output.err
        return output.out

    return shown


@pytest.mark.parametrize(
    "arguments, status",
    [
        (["evaluate", "my parts.csv", *PLANT.split()], 0),
        (["evaluate", "my parts.csv", "--installed", "2", "--required", "3"], 2),
        (["report", "my parts.csv", *PLANT.split(), *AIM.split()[:2], "--confidence", "0.9"], 2),
        (["check", "absent.csv"], 2),
        (["check", "--unknown"], 2),
        (["--version"], 0),
    ],
)
def test_it_shows_what_a_terminal_does(shown, run, arguments, status):
    command = "koon " + " ".join(f'"{word}"' for word in arguments)
    handlers = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
    done = run(*arguments, status=status)
    assert shown(command) == f"$ {command}\n\n{done.stderr}{done.stdout}\n"
    assert handlers == (signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM))


def test_an_output_that_swallows_bytes_gets_text(shown, monkeypatch):
    """As JupyterLite's does."""
    written = []
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", SimpleNamespace(write=written.append, flush=lambda: None))
        terminal.run("koon check 'my parts.csv'")
    assert "holds 3 parts" in "".join(written)


def test_a_command_may_span_lines(shown):
    assert "Availability" in shown(f"koon evaluate 'my parts.csv' \\\n  {PLANT}")


@pytest.mark.parametrize("command", ["", "check parts.csv", "koon check 'parts.csv"])
def test_other_text_is_refused(command):
    with pytest.raises(koon.InputError):
        terminal.run(command)


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_interrupt_or_a_fault_stops_the_notebook(shown, monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(koon, "evaluate", fail)
    with pytest.raises(error):
        shown(f"koon evaluate 'my parts.csv' {PLANT}")


@pytest.mark.parametrize("crews", ["", "--crews 1"])
def test_no_check_simulates_nothing_and_says_so(shown, monkeypatch, tmp_path, crews):
    monkeypatch.setattr("koon.methods.chooser.SECOND_OPINIONS", ())  # as if no chain were small
    monkeypatch.setattr("koon.simulation.engine.run", None)
    monkeypatch.setattr(waiting, "can_compile", lambda: False)
    given = f"'my parts.csv' {PLANT} {AIM} {crews} --no-check"
    text = shown(f"koon optimize {given}") + shown(f"koon report {given}")
    assert "Check         none" in text and "Wrote report.html" in text
    assert "Simulating" not in text and "numba" not in text
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "no simulation has checked it" in page and "agrees" not in page


def test_a_doubtful_plant_can_do_without_simulation_too(shown, monkeypatch):
    shown("koon example plant.toml")
    monkeypatch.setattr(waiting, "can_compile", lambda: False)
    text = shown("koon evaluate plant.toml")
    assert "--method refined avoids it" in text and "Method        simulation" in text
    monkeypatch.setattr("koon.simulation.engine.run", None)
    assert "numba" not in shown("koon evaluate plant.toml --method refined")
    assert "Wrote report.html" in shown("koon report plant.toml --no-check")


def test_without_numba_the_wait_is_announced_and_the_plan_is_the_same(shown, monkeypatch):
    command = f"koon optimize 'my parts.csv' {PLANT} {AIM}"
    monkeypatch.setattr(waiting, "can_compile", lambda: True)
    plain, with_crew = shown(command), shown(f"{command} --crews 1")
    monkeypatch.setattr(waiting, "can_compile", lambda: False)
    assert shown(command) == plain  # the paper's model is checked by its chains
    lines = shown(f"{command} --crews 1").splitlines()
    (notice,) = (line for line in lines if "numba" in line)
    assert "3 minutes" in notice and "--no-check" in notice
    assert [line for line in lines if line != notice] == with_crew.splitlines()


def test_a_browser_is_told_its_own_wait_and_way_to_stop(monkeypatch, capsys):
    monkeypatch.setattr(waiting, "can_compile", lambda: True)
    compiled = waiting.for_simulation(koon.case_study(), 1e6)
    monkeypatch.setattr(waiting, "can_compile", lambda: False)
    assert waiting.for_simulation(koon.case_study(), 1e6) > 40 * compiled
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "emscripten")
        waiting.announce(120)
    assert "5 minutes. Restarting the kernel stops it" in capsys.readouterr().err
