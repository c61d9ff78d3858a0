"""Errors whose text is fit to show to a user as it is: one line that names the cause."""


class ShepardError(Exception):
    """Something that the user can put right. Its one argument is a `Note`, or plain text."""


class ParameterError(ShepardError, ValueError):
    """A wrong call: a setting is out of range or contradicts another."""


class DataError(ShepardError, ValueError):
    """A file cannot be read, or its points do not suit what was asked."""


class OutputError(ShepardError):
    """A result cannot be written."""


class Cancelled(ShepardError):
    """The work was cancelled before it finished."""

    def __init__(self, message: str = "Cancelled.") -> None:
        super().__init__(message)
