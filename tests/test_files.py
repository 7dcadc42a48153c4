import os
from pathlib import Path

import pytest

from koon import InputError
from koon.files import check_destination, new_folder, replace_folder, write_atomically


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError("no space")

    (tmp_path / "out").write_bytes(b"old")
    monkeypatch.setattr(os, "replace", full_disk)
    with pytest.raises(OSError):
        write_atomically(tmp_path / "out", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_the_input_is_recognised_under_any_name(tmp_path):
    (tmp_path / "parts").touch()
    (tmp_path / "soft").symlink_to("parts")
    (tmp_path / "hard").hardlink_to(tmp_path / "parts")
    for name in ("parts", "soft", "hard"):
        with pytest.raises(InputError, match="would overwrite"):
            check_destination(tmp_path / name, tmp_path / "parts")


def test_a_failed_swap_puts_the_old_folder_back(tmp_path):
    (tmp_path / "book" / "page").mkdir(parents=True)
    with pytest.raises(OSError):
        replace_folder(tmp_path / "book", tmp_path / "missing")
    assert (tmp_path / "book" / "page").exists()


def test_a_folder_appears_only_when_complete(tmp_path):
    with pytest.raises(KeyboardInterrupt), new_folder(tmp_path / "out") as folder:
        Path(folder, "half").touch()
        raise KeyboardInterrupt
    assert not list(tmp_path.iterdir())
