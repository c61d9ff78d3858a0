"""NumPy's, pandas' and Python's dates and durations as the seconds that Shepard counts in."""

from __future__ import annotations

from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np

from ..text.times import SECONDS
from .arrays import Array

_SECOND = np.timedelta64(1, "s")


def holds_dates(values: Array) -> bool:
    return values.dtype.kind == "M" or (values.size > 0 and isinstance(values.flat[0], date | np.datetime64))


def as_seconds(value: Any) -> Any:
    """Dates as seconds since 1970 in UTC, durations as seconds, and anything else as it is."""
    if isinstance(value, datetime):
        if value != value:  # pandas' NaT
            return np.nan
        return (value if value.tzinfo else value.replace(tzinfo=UTC)).timestamp()
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, date):
        value = np.datetime64(value)
    if not isinstance(value, np.ndarray | np.generic):
        return value
    if value.dtype.kind == "O":
        return np.frompyfunc(as_seconds, 1, 1)(value)
    if value.dtype.kind == "M":
        return (value.astype("M8[us]") - np.datetime64(0, "us")) / _SECOND
    if value.dtype.kind == "m" and np.datetime_data(value.dtype.str)[0] in ("M", "Y"):
        return np.divide(value, np.timedelta64(1, "M")) * SECONDS["mo"]
    return np.divide(value, _SECOND) if value.dtype.kind == "m" else value


def as_datetimes(seconds: Array) -> Array:
    """Convert seconds since 1970 in UTC to NumPy's datetime64, to the microsecond."""
    return np.rint(seconds * 1e6).astype(np.int64).astype("M8[us]")
