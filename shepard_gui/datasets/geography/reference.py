"""Places the points in their reference system."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...formats.tables.roles.places import unwrapped
from ...model.earth.crs import (
    WGS84,
    ReferenceSystem,
    crs_of,
    require_places,
    same_system,
    system_of,
    transformed,
)
from ...model.earth.map_marks import stretches
from ...model.earth.sphere import could_be_degrees
from ...model.errors import DataError, ParameterError
from ...model.notes import Answer, Note, Setting
from ...model.points import Points
from ...model.settings.reference import NO_SYSTEM, Reference
from ...model.units.lengths import metres_in
from ..reading import Reading

_NOWHERE = ReferenceSystem("", "", False, ("", ""), on_earth=False)


def referenced(reading: Reading, reference: Reference) -> Reading:
    """Return the reading with its points in the system, and with the distances, that `reference` asks for."""
    notes: list[str] = []
    points, grid = reading.points, reading.grid
    system = _own_system(points, reference.crs, notes)
    if system is not None:
        points = _labelled(points, system)
    # Everything else takes angles for degrees from Greenwich.
    target = reference.to_crs or (WGS84 if system and not system.ordinary else None)
    if target is not None:
        moved = _moved(points, system_of(target), notes)
        points, grid = moved, grid if moved is points else None
    points = _measured(points, reference.distance)
    across, up = points.labels.units[0], points.labels.units[2]
    is_projected_3d = points.labels.crs and points.dimensions == 3 and not points.space.in_degrees
    if is_projected_3d and up and metres_in(up) != metres_in(across):
        template = "z stays in {up} while x and y are in {across}; {fix} weighs them against each other."
        notes.append(Note("mixed-units", template, up=up, across=across, fix=Setting("scale")))
    if (stretch := stretches(points.space)[0]) != 1 and points.labels.crs and np.isfinite(stretch):
        template = "{name} shows lengths here {stretch:.3g} times their size; measure in another{fix:aside}."
        name = system_of(points.labels.crs).name
        notes.append(Note("stretched", template, name=name, stretch=stretch, fix=Setting("to_crs")))
    return replace(reading, points=points, grid=grid, notes=(*reading.notes, *notes))


def _own_system(points: Points, stated: str | None, notes: list[str]) -> ReferenceSystem | None:
    if stated and stated.strip().lower() == NO_SYSTEM:
        return _NOWHERE
    labels, (x, y, _) = points.labels, points.xyz.T
    system = system_of(stated) if stated else _file_system(points, notes)
    if system is None:
        return None
    if system.geographic and system.ordinary and not could_be_degrees(x, y):
        text = "{x!r} and {y!r} cannot be longitude and latitude, which {name} asks for"
        facts = {"x": labels.axes[0], "y": labels.axes[1], "name": system.name, "fix": Setting("crs")}
        if stated:
            swapped = "; are they swapped?" if could_be_degrees(y, x) else "{fix:aside}."
            raise DataError(Note("not-degrees", text + swapped, **facts))
        notes.append(Note("not-degrees", text + "; their system is unknown{fix:aside}.", **facts))
        return _NOWHERE
    if stated and points.space.in_degrees and not system.geographic:
        instead = Answer("They are degrees", (Setting("crs", "EPSG:4326"), Setting("to_crs", stated)))
        template = "x and y look like degrees, but were taken as {name}; to work in that system, use {fix}."
        fix = Setting("to_crs", stated)
        notes.append(
            Note("degrees-as-projected", template, name=system.name, fix=fix, doubt=True, answers=[instead])
        )
    return system


def _file_system(points: Points, notes: list[str]) -> ReferenceSystem | None:
    try:
        return system_of(crs) if (crs := crs_of(points.labels)) else None
    except ParameterError:
        template = "The file's reference system was not understood, and is ignored{fix:aside}."
        notes.append(Note("unreadable-crs", template, fix=Setting("crs")))
        return system_of(WGS84) if points.space.in_degrees else _NOWHERE


def _labelled(points: Points, system: ReferenceSystem) -> Points:
    old, xyz = points.labels, points.xyz
    across, up = system.units
    across = "" if system.geographic else across
    x, y = (across, across) if system.wkt else old.units[:2]
    labels = replace(
        old,
        crs=system.wkt if system.on_earth else None,
        geographic=system.geographic,
        units=(x, y, old.units[2] or ("" if old.axis_unit(2) else up), old.units[3]),
    )
    if system.geographic and system.ordinary and not points.space.in_degrees:
        xyz = np.column_stack([unwrapped(xyz[:, 0]), xyz[:, 1:]])
    return points if labels == old else replace(points, xyz=xyz, labels=labels)


def _moved(points: Points, target: ReferenceSystem, notes: list[str]) -> Points:
    old = points.labels
    if old.crs is None:
        template = "The points have no reference system to be transformed from; state it with {fix}."
        raise DataError(Note("no-crs", template, fix=Setting("crs")))
    if not (target.ordinary and target.on_earth):
        template = "Cannot work in {name}: choose a projected system, or degrees from Greenwich{fix:aside}."
        raise ParameterError(Note("unusable-crs", template, name=target.name, fix=Setting("to_crs")))
    if same_system(old.crs, target.wkt):
        return points
    source, xy = system_of(old.crs), transformed(points.xyz[:, :2], old.crs, target.wkt)
    require_places(xy, points.xyz, target.name)
    if target.geographic:
        xy[:, 0] = unwrapped(xy[:, 0])
    across = "" if target.geographic else target.units[0]
    # z is left as it is, so a unit that went without saying must now be said.
    up = old.axis_unit(2) or ("m" if source.geographic else source.units[0]) if points.dimensions == 3 else ""
    notes.append(Note("transformed", "Transformed from {old} to {new}.", old=source.name, new=target.name))
    x, y = ("longitude", "latitude") if target.geographic else ("easting", "northing")
    labels = replace(
        old,
        axes=(x, y, old.axes[2]),
        crs=target.wkt,
        source_crs=old.crs,
        geographic=target.geographic,
        units=(across, across, up, old.units[3]),
    )
    return replace(points, xyz=np.column_stack([xy, points.xyz[:, 2]]), labels=labels, mesh=None)


def _measured(points: Points, distance: str) -> Points:
    space = points.space
    if distance == "sphere" and not space.in_degrees:
        template = "The sphere needs x and y in degrees. State their system with {crs}, or work in {to}."
        facts = {"crs": Setting("crs"), "to": Setting("to_crs", "EPSG:4326")}
        raise DataError(Note("sphere-needs-degrees", template, **facts))
    sphere = distance == "sphere" or (distance == "auto" and space.is_wide_or_polar)
    return (
        points
        if sphere == points.labels.sphere
        else replace(points, labels=replace(points.labels, sphere=sphere))
    )
