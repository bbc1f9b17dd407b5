"""Exceptions and warnings."""

import inspect
import os
import warnings


class Error(Exception):
    """A method, a solver or dapbench itself has failed."""


class InputError(Error, ValueError):
    """A name, file, setting or value is wrong, or past a limit."""


class Regression(AssertionError):
    """`check` has found results that are worse than the baseline."""


class DapbenchWarning(UserWarning):
    """What the command line would print as a warning."""


class CrashWarning(DapbenchWarning):
    """A run has crashed. The message holds the end of its log, such as a traceback."""


def warn(message: str, category: type[Warning] = DapbenchWarning) -> None:
    """Warns at the first line of the call stack that is outside this package."""
    package = os.path.dirname(__file__) + os.sep
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
