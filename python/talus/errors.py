"""What Talus raises, and how it warns. Each error stands for an exit status of the program."""

from __future__ import annotations

import inspect
import os
import warnings


class Error(Exception):
    """The work failed."""

    status = 1


class InputError(Error):
    """A case, a file or an argument is wrong. Nothing was written."""

    status = 2


class Interrupted(Error):
    """`walltime` or a signal stopped the work, and `resume=True` continues it."""

    status = 75


class TalusWarning(UserWarning):
    """A doubt about the input or the result."""


def warn(message: str) -> None:
    """In the name of the line that called this package."""
    frame, level = inspect.currentframe(), 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, TalusWarning, stacklevel=level)
