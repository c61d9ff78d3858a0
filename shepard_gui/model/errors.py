"""Errors whose text is fit to show to a user as it is: one line that names the cause."""


class ShepardError(Exception):
    """The base of the errors that a user can put right. Its text is one line that names the cause.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> try:
    ...     sg.ModifiedShepard(radius=-1)
    ... except sg.ShepardError as error:
    ...     print(error)
    Radius R (radius=) must be positive, not -1.
    """


class ParameterError(ShepardError, ValueError):
    """A wrong call: a setting is out of range or contradicts another."""


class DataError(ShepardError, ValueError):
    """A file cannot be read, or its points do not suit what was asked."""


class NoPointsError(DataError):
    """A file, or what the filters leave of it, is empty. Among several files that is no fault."""


class OutputError(ShepardError):
    """A result cannot be written."""


class ShepardWarning(UserWarning):
    """A doubt: the data may have been misread. It says what was assumed, and which keyword settles it.

    Examples
    --------
    >>> import warnings
    >>> import shepard_gui as sg
    >>> with warnings.catch_warnings(action="error", category=sg.ShepardWarning):
    ...     points = sg.read_points("sample:franke")  # A doubt would raise.
    """


class Cancelled(ShepardError):
    """The work was cancelled before it finished.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> try:
    ...     sg.interpolate(sg.Points([(0, 0), (1, 1)], [1, 2]), cancel=lambda: True)
    ... except sg.Cancelled as error:
    ...     print(error)
    Cancelled.
    """

    def __init__(self, message: str = "Cancelled.") -> None:
        super().__init__(message)
