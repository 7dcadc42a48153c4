"""A browser has no numba, threads or subprocesses; and ordinary work needs no compiler anywhere."""

import json
import subprocess
import sys

import pytest

from tests.everything import CASES

LIKE_A_BROWSER = """
import json, os, subprocess, sys, threading

def refuse(error):
    def start(*_, **__):
        raise error
    return start

sys.modules["numba"] = None
threading.Thread.start = refuse(RuntimeError("can't start new thread"))
subprocess.Popen.__init__ = os.fork = refuse(OSError("emscripten does not support processes"))

from tests.everything import CASES
print(json.dumps({name: case() for name, case in CASES.items()}))
"""
ORDINARY_WORK = """
import sys, koon
koon.evaluate(koon.case_study(), 1, "refined")
koon.evaluate(koon.tiny_plant().replace(crews=1), 1, "exact")
koon.optimize(koon.case_study(), target=0.99)
print("numba" in sys.modules)
"""


def printed_by(code, root):
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", code]
    return subprocess.check_output(command, cwd=root, text=True)


def test_every_function_gives_the_same_numbers_without_numba_or_threads(root):
    found = json.loads(printed_by(LIKE_A_BROWSER, root))
    for name, case in CASES.items():
        expected = case()
        if not isinstance(expected, str):  # a large chain has two solvers, which stop differently
            expected = pytest.approx(expected, rel=1e-8, abs=0)
        assert found[name] == expected, name


def test_ordinary_work_does_not_import_numba(root):
    assert printed_by(ORDINARY_WORK, root).strip() == "False"
