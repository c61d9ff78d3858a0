"""How a mesh's coordinates become glTF's metres, and what to say where they keep the data's units."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats
from ...model.earth.cf_attributes import is_rotated
from ...model.earth.crs import crs_of
from ...model.earth.space import Space
from ...model.earth.sphere import KM_PER_DEGREE
from ...model.notes import Note, Setting
from ...model.units.lengths import metres_in
from ...text.numbers import rounded
from .safe_text import date_texts


@dataclass(frozen=True, eq=False)
class Conversion:
    """Metres are (coordinates − origin) × scale."""

    origin: Floats
    scale: Floats
    #: What the file states about its place.
    details: dict[str, object]
    notes: tuple[Note, ...]


def in_metres(space: Space) -> Conversion:
    """About the middle of the space, so that all surfaces of one grid fit together. Unknown units stay."""
    labels, lower, sides = space.labels, np.array(space.lower), np.subtract(space.upper, space.lower)
    origin, metres, notes = np.zeros(3), metres_in(space.length_unit) or 1.0, []
    scale = metres * np.array([1, 1, space.z_length])
    if space.in_degrees or metres != 1:
        origin[:2] = [rounded(middle, (sides[:2].max() or 1) / 100) for middle in (lower + sides / 2)[:2]]
        text = "glTF is in metres, so x and y are the metres east and north of {x:.10g}, {y:.10g}."
        notes.append(Note("mesh-in-metres", text, x=origin[0], y=origin[1]))
    if space.in_degrees:
        scale = metres * space.unit_lengths(origin[1])
    if not _is_z_a_length(space):
        origin[2], scale[2] = lower[2], (sides * scale)[:2].max() / sides[2] if sides[2] else 1
        is_date = labels.third_axis == "time" and labels.dates
        start = date_texts(origin[2:])[0] if is_date else f"{origin[2]:.10g}"
        text = (
            "{z} is no length, so it counts from {start}, times {factor:.6g}, and the box is as tall as wide."
        )
        name = "Time in seconds" if is_date else labels.axes[2]
        notes.append(Note("mesh-height", text, z=name, start=start, factor=scale[2]))
    elif not math.isclose(scale[2], 1):
        text = "{z} was multiplied by {factor:.6g}, to be in metres."
        notes.append(Note("mesh-height", text, z=labels.axes[2], factor=scale[2]))
    details: dict[str, object] = {"crs": crs_of(labels)}
    if notes:
        details |= {"origin": origin.tolist(), "scale": scale.tolist()}
    if space.in_degrees:
        (lon, lat, _), radius = origin.tolist(), math.degrees(1000 * KM_PER_DEGREE)
        plate_carree = f"+proj=eqc +lon_0={lon} +lat_0={lat} +lat_ts={lat} +R={radius:.1f} +type=crs"
        details["crs"] = None if is_rotated(labels) else plate_carree
    return Conversion(origin, scale, details, tuple(notes))


def unequal_units(space: Space) -> tuple[Note, ...]:
    """Why a viewer would distort a mesh in the data's own coordinates, if it would."""
    if space.in_degrees:
        text = (
            "x and y are degrees and z is not, so a viewer shows a needle; a .glb is in metres, or use {fix}."
        )
        return (Note("mesh-in-degrees", text, fix=Setting("to_crs")),)
    if _is_z_a_length(space) and space.z_length == 1:
        return ()
    text = "{z} is not in the unit of x and y, so a viewer distorts the shape; a .glb is in proportion."
    return (Note("mesh-in-two-units", text, z=space.labels.axes[2]),)


def _is_z_a_length(space: Space) -> bool:
    """A unit that is unknown, but the same as that of x, is one."""
    unit = space.labels.axis_unit(2)
    return space.labels.third_axis == "space" and (unit in ("", space.length_unit) or bool(metres_in(unit)))
