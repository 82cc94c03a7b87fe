"""The one family of errors that the package raises, and its warnings."""

import inspect
import warnings


class SensorLabError(ValueError):
    """Bad input. The message names the cause and is fit to show to a user as it is."""


class FormatError(SensorLabError):
    """A file or link that cannot be read."""


class LimitError(SensorLabError):
    """Valid input that is past a stated limit of size or memory."""


def warn(message: str) -> None:
    """Say how ambiguous input was read, at the caller's own line."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(("solver.", "dataclasses")):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
