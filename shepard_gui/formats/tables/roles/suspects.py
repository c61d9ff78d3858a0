"""Columns of numbers that could be the value, but look like something else by their names or numbers."""

from __future__ import annotations

import re

import numpy as np

from ....model.arrays import Floats
from ....model.column_role import ColumnRole
from ....model.units.column_names import split_unit
from ..names import VERTICALS, folded, is_element, is_flag, is_layer, is_zone, kind_of, mentions
from .assignment import Assignment
from .bookkeeping import head, is_distinct, is_whole
from .places import LEAST_PLACES

_COUNT = re.compile(
    r"(n|num|nb|nr|no|number|count|anzahl|aantal|liczba|nombre|numero) (of )?[a-z]{2,}.*|"
    r"n(obs|pts|points|samples?|sat|st)|.* (count|cnt|n)"
)
_OBSERVATIONS = re.compile(r"obs|sampl|p(oin)?ts|sat|st$|station|read|meas|mess|mesur|rec|rep|days|valid")
_MEASURED = re.compile(
    r"\b(temp|rain|precip|intens|conc|grade|pres|sal|speed|thick|humid|level|signal|rssi|dose|yield|dens)"
    r"|\b(ph|mag|u|t|f)\b"
)
_ABOUT_THE_SURVEY = re.compile(
    r"\b(sats|satellites|[hpv]dop|t[hv]u|accuracy|uncertainty|batt(ery)?|heading)\b"
)
_HOLE = re.compile(
    r"hole|\b(bh|dh|ddh)( ?id)?\b|\bwell|collar|sond(age|eo|aggio|aje)|forage|furo|bohrung|boring|otwor"
)
_HOLE_LENGTH = re.compile(r"\b(max(imum)?|total|tot|final|end|hole|drilled) ?(depth|length)|\b(eoh|td)\b")
_LENGTH = r"(length|longueur|largo|lunghezza|comprimento|prof\w* (final|total)e?)( m| ft)?"
_ORIENTATION = re.compile(r"\b(dip|az|azi|azim|azimuth|bearing|incl|inclination|plunge)\b")
#: A spreadsheet's days and modified Julian days, Julian days, years, and seconds and milliseconds since 1970.
_DATE_RANGES = ((25_569, 70_000), (2.43e6, 2.47e6), (1900, 2040), (1e8, 2.2e9), (1e11, 2.2e12))


def suspicion(roles: Assignment, index: int) -> ColumnRole | None:
    """What the column seems to be, if not a measurement.

    A measurement is alike at neighbouring places, and a code or a date is not. Whole numbers that show
    nothing more than that are a guessed "count", which is the weakest of suspicions.
    """
    column = roles.table.columns[index]
    if not roles.asks_numbers or not roles.table.named:
        return None
    numbers, name = head(column.numbers), folded(column.meaning)
    whole = is_whole(numbers)

    def seems(role: str, reason: str, sure: bool = False) -> ColumnRole:
        return ColumnRole(column.name, role, reason, sure)

    # A larger "air quality" or "level" is measured.
    if whole and (is_flag(name, strictly=True) or (is_flag(name) and numbers.max() <= 9)):
        return seems("flag", "its name, over a few codes", True)
    if whole and ((is_layer(name) and numbers.max() <= 30) or is_zone(name)):
        # With one row at each place, a "level" may be the water's.
        is_sure = (
            is_zone(name) or is_layer(name, storey=True) or "y" not in roles.chosen or roles.stations.repeat
        )
        return seems("qualifier", "its name, over a few codes", is_sure)
    if whole and _COUNT.fullmatch(name) and not split_unit(column.name)[1]:
        is_sure = _OBSERVATIONS.search(name) is not None
        # A count of birds may be what was measured, and "Total N" is nitrogen.
        if is_sure or not roles.is_coherent(index):
            return seems("count", "its name, over whole numbers", is_sure)
    if _ABOUT_THE_SURVEY.search(name):
        return seems("qualifier", "its name is that of an error, or of an instrument's state", True)
    if _describes_a_hole(roles, index):
        return seems("unused", "it describes the hole below a collar", kind_of(column.meaning) != "depth")
    if is_named_as_measured(roles, index) or len(numbers) < LEAST_PLACES:
        return None
    is_early = index < roles.chosen.get("x", 0)
    if whole and is_early and is_distinct(numbers) and 10 <= numbers.max() / 20 < numbers.min():
        return seems("identifier", "whole numbers, all different, before the position")
    is_dated = _could_be_dates(numbers)
    if is_dated and whole and 2 * len(np.unique(numbers)) <= len(numbers):
        return seems("time", "a few numbers that fit dates")
    # Along a track, neighbours were measured at nearly the same time.
    if is_dated and np.ptp(numbers) > 0 and np.mean(np.diff(numbers) >= 0) > 0.95:
        return seems("time", "numbers that fit dates, and rise from row to row")
    if is_dated and numbers.min() > max(1e8, 100 * np.ptp(numbers)):
        return seems("time", "numbers that fit the seconds of a few months")
    if not (is_dated or whole) or roles.is_coherent(index) is not False:
        return None
    if is_dated:
        return seems("time", "numbers that fit dates, and are not alike at neighbouring places")
    return seems("count", "whole numbers that are not alike at neighbouring places")


def is_surely_unmeasured(roles: Assignment, index: int) -> bool:
    suspected = suspicion(roles, index)
    return suspected is not None and suspected.sure


def is_weak(suspected: ColumnRole | None) -> bool:
    return suspected is not None and suspected.role == "count" and not suspected.sure


def is_named_as_measured(roles: Assignment, index: int) -> bool:
    """Whether a unit, an element or a common quantity stands in the column's name."""
    column = roles.table.columns[index]
    name = column.meaning
    if column.unit or split_unit(column.name)[1] or kind_of(name) == "value" or is_element(name):
        return True
    return any(mentions(name, kind) for kind in VERTICALS) or _MEASURED.search(folded(name)) is not None


def _could_be_dates(numbers: Floats) -> bool:
    """As a spreadsheet's days, as years, as seconds since 1970, or as digits like 190403 and 03042019."""
    low, high = numbers.min(), numbers.max()
    if any(a <= low and high <= b for a, b in _DATE_RANGES):
        return True
    if not is_whole(numbers, 10_100, 31_122_100):
        return False
    return any(is_whole(numbers // scale % 100, 1, 12) for scale in (100, 10_000) if low > 100 * scale)


def _describes_a_hole(roles: Assignment, index: int) -> bool:
    """Whether it is a hole's length or direction, in a table with one row and one height for each hole."""

    def is_part(other: int) -> bool:
        name = folded(roles.meanings[other])
        is_length = _HOLE_LENGTH.search(name) or re.fullmatch(_LENGTH, name)
        return bool(is_length or _ORIENTATION.search(name) or kind_of(name) == "depth")

    if not is_part(index) or "y" not in roles.chosen or roles.stations.repeat:
        return False
    heights = [i for i in roles.numeric if kind_of(roles.meanings[i]) in ("z", "height")]
    if _HOLE_LENGTH.search(folded(roles.meanings[index])):
        return bool(heights)
    # Beside another measurement, a plain depth may be that of the sample.
    rest = [i for i in roles.measured() if i not in heights]
    has_holes = any(_HOLE.search(folded(name)) for name in roles.names)
    has_length = any(not _ORIENTATION.search(folded(roles.meanings[i])) for i in rest)
    return bool(heights) and has_holes and has_length and all(map(is_part, rest))
