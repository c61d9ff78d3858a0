"""Points that lie absurdly far from the rest, as those of a GPS without a fix do."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ....model.arrays import Array, Floats
from ....model.notes import Answer, Note, Setting

#: In diagonals of the box that holds the bulk of the places.
ABSURDLY_FAR = 30
#: For 0, 0, which is suspect in itself.
SUSPICIOUSLY_FAR = 4
SAMPLED_ROWS = 2000
#: Fewer places than this have no bulk.
LEAST_PLACES = 5
_STAND_INS = (9.9, 9.99, 9.999, 9.9999, 90, 99, 99.9, 99.99, 99.999, 99.9999, 999, 9999, 99999, 999999)
_KEEP, _SKIP = Setting("far_points", "keep"), Setting("far_points", "skip")
_ANSWERS = (Answer("Keep them", (_KEEP,)), Answer("Leave them out", (_SKIP,)))


def false_positions(
    x: Floats,
    y: Floats,
    in_degrees: bool,
    stated: str | None,
    names: tuple[str, str],
    place: Callable[[Array], str],
) -> tuple[Array, list[Note]]:
    """The few points far from the rest that are swapped, lack a sign or have a stand-in like −9.999.

    Returns a mask of them, and a doubt. `place` says where in the file some of them stand.
    """
    false, step = np.zeros(len(x), bool), 1 + len(x) // SAMPLED_ROWS
    places = np.unique(x[::step] + 1j * y[::step])
    if stated == "keep" or len(places) < 2 * LEAST_PLACES:
        return false, []
    low, middle, high = np.quantile([places.real, places.imag], [0.25, 0.5, 0.75], axis=1)
    reach = 2 * math.dist(low, high)
    # Plain lengths near their origin may be equal, or look swapped, by chance.
    if not reach or not (in_degrees or np.abs(middle).min() > 5 * reach):
        return false, []

    def is_near(u: Floats, v: Floats, reaches: float) -> Array:
        return np.asarray(np.hypot(u - middle[0], v - middle[1]) < reaches * reach)

    rows = np.flatnonzero(~is_near(x, y, 1.5) & ((x != 0) | (y != 0)))
    u, v = x[rows], y[rows]
    is_stand_in = (
        (np.abs(u) == np.abs(v))
        | (u * v == 0)
        | np.isin(np.abs(u), _STAND_INS)
        | np.isin(np.abs(v), _STAND_INS)
    )
    false[rows] = is_stand_in | is_near(v, u, 0.7) | is_near(-u, v, 0.7) | is_near(u, -v, 0.7)
    # Where many others lie as far out, the survey simply reaches there.
    if not 0 < false.sum() <= len(x) / 4 or 2 * false.sum() < len(rows):
        return np.zeros_like(false), []
    first = false.argmax()
    text = (
        "Skipped {where}: {example} in {x!r} and {y!r} lies far from the rest, and looks swapped, mis-signed"
        " or like a stand-in; {keep} keeps it."
    )
    facts = {
        "where": place(false),
        "example": f"{x[first]:.8g}, {y[first]:.8g}",
        "x": names[0],
        "y": names[1],
    }
    answers = _ANSWERS[::-1] * (not stated)
    return false, [Note("false-positions", text, doubt=not stated, answers=answers, keep=_KEEP, **facts)]


def far_points(
    x: Floats, y: Floats, in_degrees: bool, stated: str | None, place: Callable[[Array], str]
) -> tuple[Array, list[Note]]:
    """Which points to leave out, and what to say. `place` says where in the file some of them stand."""
    left_out, notes = np.zeros(len(x), bool), []
    if stated == "keep":
        return left_out, []
    at_origin = (x == 0) & (y == 0)
    step = 1 + len(x) // SAMPLED_ROWS
    places = np.unique((x[::step] + 1j * y[::step])[~at_origin[::step]])
    if len(places) < LEAST_PLACES:
        return left_out, []
    sides = np.sort(places.real), np.sort(places.imag)
    trimmed = max(1, len(places) // 10)
    lower, upper = ([side[end] for side in sides] for end in (trimmed, -1 - trimmed))
    reach = math.dist(lower, upper)
    if not reach:
        return left_out, []
    if at_origin.any():
        gap = math.hypot(*(max(low, -high, 0) for low, high in zip(lower, upper, strict=True))) / reach
        # On Earth, 0, 0 is open sea, and only a lattice has a point exactly there.
        is_null_island = in_degrees and bool((places.real % 0.125).any())
        is_outside = not all(side[0] <= 0 <= side[-1] for side in sides)
        facts = {"where": place(at_origin), "keep": _KEEP, "skip": _SKIP}
        is_suspect = is_null_island or (gap > SUSPICIOUSLY_FAR and len(places) >= 2 * LEAST_PLACES)
        if gap > ABSURDLY_FAR or (is_null_island and is_outside) or (is_suspect and stated):
            left_out |= at_origin
            text = (
                "Skipped {where}: 0, 0 lies far from the rest, and stands for no position; {keep} keeps it."
            )
            notes.append(Note("no-fix", text, **facts))
        elif is_suspect:
            text = "The position 0, 0 in {where} may stand for none. It was kept; {skip} leaves it out."
            # Amid points all round the globe it stretches no box, and spoils only the sea around it.
            notes.append(Note("maybe-no-fix", text, doubt=is_outside, answers=_ANSWERS * is_outside, **facts))
    margin = ABSURDLY_FAR * reach
    far = (
        (x < lower[0] - margin) | (x > upper[0] + margin) | (y < lower[1] - margin) | (y > upper[1] + margin)
    )
    far &= ~at_origin
    if far.any():
        first = far.argmax()
        facts = {"where": place(far), "example": f"{x[first]:.8g}, {y[first]:.8g}", "skip": _SKIP}
        if stated:
            left_out |= far
            notes.append(Note("far-skipped", "Skipped {where}: {example} lies far from the rest.", **facts))
        else:
            text = (
                "{example} in {where} lies very far from the other points. It was kept; {skip} leaves it out."
            )
            notes.append(Note("far-points", text, doubt=True, answers=_ANSWERS, **facts))
    return left_out, notes
