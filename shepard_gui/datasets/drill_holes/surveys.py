"""The directions of holes, from a table of surveys or from the collars' own azimuth and dip."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...formats.tables.names import words_of
from ...formats.tables.parsing.sentinels import clean_numbers
from ...model.arrays import Floats, Integers
from ...model.errors import DataError
from ...model.notes import Answer, Note, Setting
from ...text.names import quoted
from ..preparation.other_tables import Other
from .columns import named
from .desurvey import directions
from .reports import report

_CONVENTIONS = {
    "positive-down": "positive downward",
    "negative-down": "negative downward",
    "from-vertical": "measured from the vertical",
}
#: The share of holes that may go up before it is doubtful which way is down.
RISING_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class SurveyStations:
    holes: Integers
    depths: Floats
    tangents: Floats
    convention: str


def survey_columns(surveys: Other, hole: int) -> tuple[tuple[int, int, int], list[Note]]:
    """Depth, azimuth and dip."""
    table = surveys.table
    found = [named(table, role, [hole]) for role in ("depth", "azimuth", "dip")]
    free = [i for i, column in enumerate(table.columns) if i not in (hole, *found) and column.is_numeric]
    guesses = found.count(None)
    if guesses > len(free) or (guesses > 1 and guesses != len(free)):
        text = "{name} needs the columns hole, depth, azimuth and dip, but has {names}"
        raise DataError(Note("no-survey-columns", text, name=surveys.name, names=quoted(table.names)))
    depth, azimuth, dip = (free.pop(0) if index is None else index for index in found)
    if found[1:] == [None, None] and np.nanmax(np.abs(table.columns[dip].numbers)) > 90:
        azimuth, dip = dip, azimuth
    text = "In {name}, {names} were taken for depth, azimuth and dip; give them those names to be sure."
    names = quoted(table.names[index] for index in (depth, azimuth, dip))
    guessed = Note("survey-columns", text, doubt=True, name=surveys.name, names=names)
    return (depth, azimuth, dip), [guessed] * bool(guesses)


def stations_of(
    other: Other, hole: int, holes: Integers, depths: Floats, angles: tuple[int, int], convention: str | None
) -> tuple[SurveyStations, list[Note]]:
    """`holes` numbers each row's hole, or is -1; `angles` are the columns of azimuth and dip."""
    table = other.table
    azimuths, dips = (clean_numbers(table.columns[index], None, coordinate=True)[0] for index in angles)
    is_given = (holes >= 0) & (np.isfinite(dips) | np.isfinite(azimuths))
    usable = is_given & np.isfinite(dips) & (depths >= 0)
    order = np.flatnonzero(usable)[np.lexsort((depths[usable], holes[usable]))]
    at_collars = dips[order[np.diff(holes[order], prepend=-1) != 0]]
    convention, notes = _convention(at_collars, table.names[angles[1]], other.name, convention)
    plunges = {"positive-down": dips, "negative-down": -dips, "from-vertical": 90 - dips}[convention]
    azimuths = np.where(np.abs(plunges) == 90, 0, azimuths)
    usable &= (np.abs(plunges) <= 90) & (np.abs(azimuths) <= 360)
    text = "In {name}, left out {count} without a possible depth, azimuth and dip: {places}."
    notes += report("impossible-survey", text, table, hole, is_given & ~usable, "direction", name=other.name)
    rows = np.flatnonzero(usable)
    return SurveyStations(
        holes[rows], depths[rows], directions(azimuths[rows], plunges[rows]), convention
    ), notes


def _convention(dips: Floats, column: str, name: str, stated: str | None) -> tuple[str, list[Note]]:
    """From each hole's first dip: most holes go down."""
    if stated or not len(dips):
        return stated or "positive-down", []
    positive, negative = int(np.count_nonzero(dips > 0)), int(np.count_nonzero(dips < 0))
    found = "negative-down" if negative > positive else "positive-down"
    is_doubtful = min(positive, negative) > RISING_SHARE * len(dips) or not positive + negative
    # Wells are surveyed by their inclination, which is 0 straight down; some mines use the word for dip.
    if not negative and any(word.startswith("inc") for word in words_of(column)):
        found = "from-vertical" if np.median(dips) < 45 else found
        is_doubtful = bool(15 < np.median(dips) < 75)
    others = [each for each in _CONVENTIONS if each != found]
    note = Note(
        "dip-convention",
        "{column!r} in {name} was taken as {words}, judging by its {holes:,} holes{option:aside}.",
        doubt=is_doubtful,
        answers=[
            Answer(f"Dip is {_CONVENTIONS[each]}", (Setting("dip_convention", each),))
            for each in (found, *others)
            if is_doubtful
        ],
        column=column,
        name=name,
        words=_CONVENTIONS[found],
        holes=len(dips),
        option=Setting("dip_convention", found),
    )
    return found, [note]
