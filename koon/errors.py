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
