"""The `koon` command from a notebook, also where no other process can start, as in a browser."""

import io
import shlex
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

import click

from koon.cli import commands
from koon.cli.stopping import show_error
from koon.errors import InputError

__all__ = ["run"]


class _Screen(io.TextIOBase):
    """JupyterLite's own output accepts bytes and shows none, so click must not find it."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self._output = sys.stdout

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError("only text can be shown")
        self._output.write(text)
        self._output.flush()
        return len(text)


def run(command: str) -> None:
    """Run a command in this process, and print it with all that a terminal would show.

    A command that fails prints its error, and raises nothing.

    Args:
        command: As typed in a terminal, such as ``"koon check parts.csv"``. Quote a file name
            that holds spaces or backslashes. There is no shell, so ``>`` and ``*`` mean nothing.
    """
    try:
        words = shlex.split(command.replace("\\\n", " "))
    except ValueError as error:
        raise InputError(f"{command!r} cannot be split into words: {str(error).lower()}") from None
    if words[:1] != ["koon"]:
        raise InputError(f"{command!r} is no koon command; type it like 'koon check parts.csv'")
    print(f"$ {command.strip()}\n", flush=True)
    screen: Any = _Screen()  # for both streams, whose order a notebook would mix
    with redirect_stdout(screen), redirect_stderr(screen):
        try:
            commands(words[1:], prog_name="koon", standalone_mode=False)
        except click.Abort:  # click's name for an interrupt, which must stop the later cells too
            raise KeyboardInterrupt from None
        except Exception as error:
            show_error(error)
    print()
