"""What goes wrong on other people's machines."""

import os
import shutil
import stat
import subprocess
import sys
import threading
import time

import pytest

from koon import compiling, files, workers
from koon.book.publishing.execution import execute
from koon.cli import stopping
from tests.small_books import write_chapter

HEAD = "from koon.compiling import compiled, inlined\n"


@pytest.fixture
def package(root, tmp_path):
    """A package with the real compiling.py, and one compiled function that calls another."""
    (folder := tmp_path / "koon").mkdir()
    shutil.copy(root / "koon/compiling.py", folder)
    (folder / "__init__.py").touch()
    outer = "from koon.inner import inner\n@compiled\ndef outer(): return inner()"
    (folder / "outer.py").write_text(HEAD + outer, encoding="utf-8")

    def call(value, before="", **environment):
        inner = f"@inlined\ndef inner(): return {value}"
        (folder / "inner.py").write_text(HEAD + inner, encoding="utf-8")
        hits = "sum(outer.load().stats.cache_hits.values())"
        code = f"{before}from koon.outer import outer; print(outer(), {hits})"
        environment = {**os.environ, "NUMBA_CACHE_DIR": "", **environment}
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    return call


def test_a_change_in_a_called_file_is_never_hidden_by_the_cache(package):
    assert [package(1), package(1), package(2)] == [["1", "0"], ["1", "1"], ["2", "0"]]


def test_with_nowhere_to_write_it_compiles_each_time(package, tmp_path):
    (
        blocked := tmp_path / "koon/__pycache__"
    ).touch()  # a file stops even root from making a folder
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], str(blocked))
    assert package(3, **homes) == ["3", "0"]


def test_a_numba_without_its_private_option_still_compiles(package):
    options = "numba.core.cpu.CPUTargetOptions"
    remove = f"import numba; delattr(next(c for c in {options}.mro() if '_nrt' in vars(c)), '_nrt')"
    assert package(4, before=remove + "; ") == ["4", "0"]


@pytest.mark.parametrize("error", ["ImportError", "OSError"])
def test_an_installed_but_broken_numba_cannot_compile(error, monkeypatch, tmp_path):
    (tmp_path / "numba.py").write_text(f"raise {error}", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    assert not compiling.can_compile()


def test_a_numba_that_cannot_be_imported_leaves_plain_python(monkeypatch):
    halve = compiling.compiled(lambda x: x / 2)
    monkeypatch.setitem(sys.modules, "numba", None)
    assert halve(3) == 1.5 and not compiling.is_compiled(halve) and not compiling.can_compile()


def test_without_threads_a_pool_still_gives_results_and_errors(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    with workers.thread_pool(2) as pool:
        assert list(pool.map(abs, [-1, 2])) == workers.run_all(abs, [-1, 2], pool, True) == [1, 2]
        assert isinstance(pool.submit(int, "x").exception(), ValueError)


def test_a_librarys_message_does_not_stop_a_notebook(small_book, monkeypatch):
    source = small_book(a="")
    write_chapter(source, "a", code="import matplotlib")
    (source / "matplotlibrc").write_text("no.such.key: 1", encoding="utf-8")
    monkeypatch.setenv("MATPLOTLIBRC", str(source / "matplotlibrc"))
    assert "no.such.key" in execute(source / "notebooks/a.ipynb", {}).metadata.messages[0]


def test_the_hint_for_a_missing_extra_works_from_any_folder():
    hint = stopping._explain(ModuleNotFoundError(name="papermill"))
    assert hint.endswith(' -m pip install "koon-book[book]"') and sys.executable in hint


def test_a_log_gets_a_few_plain_lines(capsys, monkeypatch):
    monkeypatch.setattr(workers, "LOG_SECONDS", 0.2)
    workers.run_all(time.sleep, [0.005] * 100, None, True, "naps")
    log = capsys.readouterr().err
    assert "naps" in log and "\r" not in log and log.count("\n") < 50


@pytest.mark.skipif(sys.platform == "win32", reason="the rights are not in the mode there")
def test_a_scratch_folder_has_ordinary_rights(tmp_path):
    (tmp_path / "plain").mkdir()
    with files.scratch_beside(tmp_path / "out") as folder:
        assert stat.filemode(folder.stat().st_mode) == stat.filemode(
            (tmp_path / "plain").stat().st_mode
        )
    assert not folder.exists()
