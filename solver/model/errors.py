"""The one family of errors that the package raises."""


class SensorLabError(ValueError):
    """Bad input. The message names the cause and is fit to show to a user as it is."""


class FormatError(SensorLabError):
    """A file or link that cannot be read."""


class LimitError(SensorLabError):
    """Valid input that is past a stated limit of size or memory."""
