"""The errors that koon raises on purpose, and the advice that errors and notes give."""

from typing import Any, NamedTuple, Self


class Option(NamedTuple):
    """An argument that a user is advised to give, by its name in Python."""

    name: str
    value: Any = None

    def __str__(self) -> str:
        return f"`{self.name}`" if self.value is None else f"{self.name}={self.value!r}"


class Message(str):
    """Text whose ``pieces`` keep its options as data, so that the command line can word them.

    Join messages with ``+``. An f-string keeps only the words for Python.
    """

    pieces: list[Any]

    def __new__(cls, *pieces: Any) -> Self:
        message = super().__new__(cls, "".join(map(str, pieces)))
        message.pieces = [x for piece in pieces for x in getattr(piece, "pieces", [piece])]
        return message

    def __add__(self, other: str) -> "Message":
        return Message(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message(other, self)


def option(name: str, value: Any = None, *others: Any) -> Message:
    """Names an argument, with any values to choose from.

    >>> "give " + option("decimal", "point", "comma")
    "give decimal='point' or decimal='comma'"
    """
    return Message(Option(name, value), *(" or " + option(name, other) for other in others))


class KoonError(Exception):
    """Base of every error that koon raises on purpose."""

    @property
    def message(self) -> Message:
        return Message(*self.args[:1])

    def __str__(self) -> str:
        return str(self.message)


class InputError(KoonError, ValueError):
    """An input is not allowed. The message names the field, the value and what is allowed."""


class TooLargeError(InputError):
    """A problem is past a stated limit. The message gives its size and what to do instead."""


class UnreachableTargetError(InputError):
    """No stock meets the target. ``best`` is the most that unlimited stock would give."""

    def __init__(self, message: str, best: float) -> None:
        super().__init__(message, best)  # both in args, so that it survives pickling
        self.best = best


class ConvergenceError(KoonError, ArithmeticError):
    """A solver did not reach its accuracy, so there is no result."""


class TableError(InputError):
    """A parts table cannot be used. ``problems`` lists everything that is wrong with it."""

    def __init__(self, source: str, problems: list[str]) -> None:
        super().__init__(source, problems)
        self.problems = problems

    @property
    def message(self) -> Message:
        count = "1 problem" if len(self.problems) == 1 else f"{len(self.problems):,} problems"
        return Message(f"{self.args[0]} has {count}:", *("\n  " + text for text in self.problems))


class BuildError(KoonError):
    """A notebook or a page failed. Earlier output is left as it was."""
