"""One height for each place is a surface, and no third axis: soundings, stations on the ground, collars."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ....model.notes import Setting
from ..names import folded, kind_of
from .assignment import NONE, Assignment
from .bookkeeping import head
from .places import LEAST_PLACES
from .suspects import is_weak, suspicion

#: The ground's relief is less than this share of a survey's width.
MOST_RELIEF = 0.15
#: Among fewer points, a smooth field may not show itself.
LEAST_FOR_SMOOTHNESS = 30
_ON_THE_GROUND = re.compile(
    r"\b(m? ?a ?m?s ?l|stations?|sites?|stn|gauge|estacion|stazione|stacja|ground|terrain)\b"
)
_MAGNITUDE = re.compile(r"mag(nitud[eo]?)?( \w+)?|m[lwbsd]?")


_TEXTS = {
    "value": "{name!r} is one number for each place, so it is the value, not {other!r}; {fix} makes it z.",
    "attribute": "{name!r} is one height for each place, so {other!r} is mapped in 2D; {fix} makes it 3D.",
    "z": "{name!r} is one height for each place, but {other!r} was read in 3D; {fix} maps it in 2D.",
}


@dataclass(frozen=True)
class SurfaceReading:
    """What a column with one height for each place is taken for, and the column beside it."""

    #: "value", "attribute" or "z".
    role: str
    height: int
    other: int
    is_sure: bool = False

    def apply(self, roles: Assignment) -> None:
        """Give the height its role. Unless that is sure, a doubt offers the other two readings."""
        name, other = roles.names[self.height], roles.names[self.other]
        answers = {
            "attribute": roles.answer(f"{other}, in 2D", z=NONE, value=self.other),
            "z": roles.answer(f"3D, z is {name}", z=self.height, value=self.other),
            "value": roles.answer(f"{name}, in 2D", z=NONE, value=self.height),
        }
        offered = [] if self.is_sure else [answers.pop(self.role), *answers.values()]
        if self.role != "attribute":
            roles.chosen[self.role] = self.height
        fix = Setting("z", NONE if self.role == "z" else roles.spelled(self.height))
        roles.note(f"surface-as-{self.role}", _TEXTS[self.role], *offered, name=name, other=other, fix=fix)


def surface_reading(roles: Assignment, height: int, width: float) -> SurfaceReading | None:
    """How to read a column of heights or depths that looks like a surface; None if it does not.

    It holds only if the points do not lie above one another. `width` is the survey's, in the heights' unit.
    """
    others = [i for i in roles.measured() if i != height] if roles.lacks_value else [roles.chosen["value"]]
    if not roles.table.named:
        return _without_names(roles, height, others[0])
    kind, names = kind_of(roles.meanings[height]), [folded(name) for name in roles.names]
    suspects = {i: found for i in others[:50] if roles.lacks_value and (found := suspicion(roles, i))}
    measured = [index for index in others if index not in suspects]
    other, heights = (measured or others)[0], head(roles.numbers(height))
    is_flat = len(heights) > 0 and 0 < np.ptp(heights) < MOST_RELIEF * width
    # Places that have names, degrees and heights above 0 are stations too.
    is_named_place = len(roles.numeric) < len(names) and kind_of(roles.meanings[roles.chosen["x"]]) == "lon"
    is_ground = is_flat and kind != "depth"
    is_ground = is_ground and (
        any(map(_ON_THE_GROUND.search, names)) or (is_named_place and np.median(heights) > 0)
    )
    is_collar = any(found.role == "unused" for found in suspects.values())
    # Earthquakes may lie along a slab, and x, y, z, value says what it is.
    is_cloud = any(_MAGNITUDE.fullmatch(names[index]) for index in others) and kind == "depth"
    if is_cloud or (kind == "z" and kind_of(roles.meanings[other]) == "value" and not is_ground):
        return None
    is_surface = roles.is_surface(height)
    if not measured:
        is_named = not any(map(is_weak, suspects.values()))
        is_alike = is_surface or (is_flat and roles.is_coherent(height))
        if is_collar or (is_alike and (is_named or not is_ground)) or (is_named and kind == "depth"):
            is_sure = all(found.sure for found in suspects.values()) and bool(is_alike or is_collar)
            return SurfaceReading("value", height, other, is_sure)
    if kind == "height":
        # One that follows the terrain is an attribute by its name alone.
        return SurfaceReading("attribute", height, other, True) if is_collar or is_ground else None
    if is_collar or is_ground or (is_surface and (is_flat or kind == "depth")):
        return SurfaceReading("attribute", height, other)
    return SurfaceReading("z", height, other) if is_surface else None


def _without_names(roles: Assignment, third: int, other: int) -> SurfaceReading | None:
    """x y u v looks like x y z value. But u is smooth on the map, and is more like v than like x and y."""
    x, y, u, v = map(head, (*roles.position, roles.numbers(third), roles.numbers(other)))
    if not roles.lacks_value or not min(map(len, (x, y, u, v))) or not np.ptp(u):
        return None
    columns, rows = len(np.unique(x)), len(np.unique(y))
    if min(columns, rows) > 2 and columns * rows <= 1.2 * len(x):
        return SurfaceReading("value", third, other)
    spread_alike = _are_alike(float(np.std(u)), float(np.std(v)))
    if roles.is_surface(third):
        return SurfaceReading("value" if spread_alike else "z", third, other)
    if not spread_alike or not _are_alike(np.abs(u).max(), np.abs(v).max()):
        return None
    # Components go both ways, and so may all the axes of a cloud round its origin.
    x_signed, y_signed, u_signed, v_signed = (each.min() < 0 < each.max() for each in (x, y, u, v))
    is_like_a_side = any(_are_alike(np.abs(u).max(), np.abs(side).max()) for side in (x, y))
    if u_signed and v_signed and not (x_signed and y_signed and is_like_a_side):
        # A handful of signs cannot overrule the usual order.
        return SurfaceReading("value" if len(u) >= LEAST_PLACES else "z", third, other)
    is_open = len(u) < LEAST_FOR_SMOOTHNESS and not is_like_a_side
    return SurfaceReading("z", third, other) if is_open else None


def _are_alike(first: float, second: float) -> bool:
    return bool(first / 5 <= second <= 5 * first)
