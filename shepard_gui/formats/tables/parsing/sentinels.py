"""Numbers that stand for a missing value."""

from __future__ import annotations

import re

import numpy as np

from ....model.arrays import Array, Floats
from ....model.errors import ParameterError
from ....model.notes import Note, Setting
from ..cells import is_missing
from ..names import is_mass
from ..table import GUESS_ROWS, Column

_NINES = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999, 99999999)
COORDINATE_SENTINELS = (*(-nines for nines in _NINES), -999.25, -32767, -32768, -1e21)
SENTINELS = (*COORDINATE_SENTINELS, -99, -99.9, -99.99, *_NINES, 1e20)
#: GSLIB's 1E31, NetCDF's fill value and the ends of float32 all lie beyond this.
HUGE = 1e30
MOST_HUGE_MARKS = 3


def clean_numbers(column: Column, nodata: str | None, coordinate: bool = False) -> tuple[Floats, str | None]:
    """The column's numbers with NaN for marks like -999, and a note if any were taken for missing.

    `nodata` is the user's list of such marks, or "none". A `coordinate` has fewer of them.
    """
    numbers, stated = column.numbers, stated_marks(nodata)
    low, high = np.fmin.reduce(numbers, initial=np.inf), np.fmax.reduce(numbers, initial=-np.inf)
    if not stated and max(-low, high) < HUGE and not _at_ends(low, high, SENTINELS):
        return numbers, None
    missing = ~np.isfinite(numbers)
    if stated != ():
        sizes = np.abs(numbers)
        huge = sizes >= HUGE
        # Particles often weigh the same, and in grams that is a huge number.
        are_masses = huge.all() and is_mass(column.name)
        if huge.any() and not are_masses and _are_marks(numbers[huge & ~missing], sizes[~huge & ~missing]):
            missing |= huge
    note = None
    if stated and not coordinate:
        missing |= _among(numbers, stated)
    elif stated != () and not missing.all():
        suspects = (*COORDINATE_SENTINELS, *(stated or ())) if coordinate else SENTINELS
        if found := _far_outside(numbers[~missing], suspects, coordinate):
            marked = _among(numbers, found)
            missing |= marked
            spelled = " and ".join(f"{number:.10g}" for number in found)
            note = Note(
                "sentinel",
                "{numbers} in {name!r} was taken for a missing value (in {count:,} of the rows);"
                " {fix} keeps it.",
                numbers=spelled,
                name=column.name,
                count=np.count_nonzero(marked),
                fix=Setting("nodata", "none"),
            )
    return (np.where(missing, np.nan, numbers) if missing.any() else numbers), note


def _are_marks(huge: Floats, other_sizes: Floats) -> bool:
    """Marks are few, or stand among everyday numbers. The masses of stars vary, and are all large."""
    marks, others = (len(np.unique(each[:GUESS_ROWS])) for each in (huge, other_sizes))
    largest = other_sizes.max(initial=0)
    if marks <= MOST_HUGE_MARKS:
        return bool(largest < HUGE / 1000)
    return others > MOST_HUGE_MARKS and bool(largest < HUGE**0.5)


def stated_marks(nodata: str | None) -> tuple[float, ...] | None:
    if nodata is None:
        return None
    try:
        return tuple(float(word) for word in re.split(r"[,;\s]+", nodata) if not is_missing(word))
    except ValueError:
        text = "No data{option:aside} must be numbers or none, not {value!r}."
        raise ParameterError(Note("invalid-setting", text, option=Setting("nodata"), value=nodata)) from None


def _among(numbers: Floats, wanted: tuple[float, ...]) -> Array:
    """Also as float32 holds them."""
    with np.errstate(over="ignore"):
        return np.isin(numbers, np.concatenate([wanted, np.array(wanted, np.float32)]))


def _far_outside(numbers: Floats, suspects: tuple[float, ...], coordinate: bool) -> tuple[float, ...]:
    # Peel suspects off both ends, as a file may use several.
    peeled: list[float] = []
    while len(numbers):
        low, high = numbers.min(), numbers.max()
        ends = _at_ends(low, high, suspects)
        if not ends or not (found := _among(numbers, ends)).any():
            return tuple(s for s in peeled if _is_far(s, low, high, coordinate))
        peeled += ends
        numbers = numbers[~found]
    return tuple(s for s in peeled if s <= -999 and not coordinate)


def _at_ends(low: float, high: float, suspects: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(s for s in suspects if s and min(abs(low - s), abs(high - s)) <= 1e-7 * abs(s))


def _is_far(suspect: float, low: float, high: float, coordinate: bool) -> bool:
    gap = max(low - suspect, suspect - high)
    if suspect < 0 and low >= suspect / 10 and not coordinate:
        return True
    return gap > abs(suspect) / 2 and gap > (high - low) * (1 if suspect < 0 else 3)
