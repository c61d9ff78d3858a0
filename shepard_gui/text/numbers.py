"""Numbers as people read them, with as many digits as matter."""

from __future__ import annotations

import math
from datetime import timedelta

import numpy as np

from .times import EPOCH, format_time


def format_number(value: float, digits: int = 4) -> str:
    """Write a value with about `digits` significant digits, but whole numbers in full up to 1e10."""
    return f"{value:.0f}" if 10**digits - 0.5 <= abs(value) < 1e10 else f"{value + 0.0:.{digits}g}"


def format_exactly(value: float, dates: bool = False) -> str:
    """The shortest text that is read back as this very number, or date."""
    if dates and -6.2e10 < value < 2.5e11:
        moment = (EPOCH + timedelta(seconds=value)).isoformat(" ").removesuffix("+00:00")
        return moment.rstrip("0") if "." in moment else format_time(value, True)
    if value and not 1e-7 <= abs(value) < 1e16:
        return repr(float(value))
    return np.format_float_positional(float(value) + 0.0, trim="-")


def digits_for(value: float, step: float) -> int:
    """How many significant digits tell `value` from its neighbours `step` away."""
    if not value or not step or not math.isfinite(value):
        return 4
    return min(15, max(1, math.floor(math.log10(abs(value))) - math.floor(math.log10(step) + 1e-9) + 1))


def rounded(value: float, step: float) -> float:
    """`value` without the digits that are finer than `step`."""
    return round(float(value), -math.floor(math.log10(step))) + 0.0 if step > 0 else float(value)


def format_within(value: float, extent: float) -> str:
    """A number to about a ten-thousandth of the extent that it varies over."""
    return format_number(value, max(4, digits_for(value, extent / 1e3)))


def format_among(value: float, spread: float, digits: int = 4) -> str:
    """Write a value with `digits` digits, or more if needed among values that differ by `spread`."""
    is_needed = math.isfinite(spread) and spread > 1e-14 * abs(value) > 0
    return format_number(value, max(digits, digits_for(value, spread / 100)) if is_needed else digits)
