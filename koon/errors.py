"""The errors that koon raises on purpose."""


class KoonError(Exception):
    """Base of every error that koon raises on purpose."""


class InputError(KoonError, ValueError):
    """An input is not allowed. The message names the field, the value and what is allowed."""


class TooLargeError(InputError):
    """A problem is past a stated limit. The message gives its size and what to do instead."""


class UnreachableTargetError(InputError):
    """No stock meets the target. ``best`` is the most that unlimited stock would give."""

    def __init__(self, message: str, best: float) -> None:
        super().__init__(message, best)  # both in args, so that it survives pickling
        self.best = best

    def __str__(self) -> str:
        return str(self.args[0])


class ConvergenceError(KoonError, ArithmeticError):
    """A solver did not reach its accuracy, so there is no result."""


class TableError(InputError):
    """A parts table cannot be used. ``problems`` lists everything that is wrong with it."""

    def __init__(self, source: str, problems: list[str]) -> None:
        super().__init__(source, problems)
        self.problems = problems

    def __str__(self) -> str:
        count = "1 problem" if len(self.problems) == 1 else f"{len(self.problems):,} problems"
        return "\n  ".join([f"{self.args[0]} has {count}:", *self.problems])


class BuildError(KoonError):
    """A notebook or a page failed. Earlier output is left as it was."""
