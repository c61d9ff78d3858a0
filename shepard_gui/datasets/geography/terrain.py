"""The ground, from a raster of heights or from the tops of the holes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...fields.masks.ground import Ground
from ...formats.stamps import stamp_of
from ...methods.rbf import RadialBasis
from ...model.arrays import Floats
from ...model.earth.crs import system_of, transformed
from ...model.errors import DataError
from ...model.holes import hole_names
from ...model.notes import Note, Setting
from ...model.points import Points
from ...model.settings.surroundings import COLLARS
from ...model.task import Task
from ...model.units.lengths import metres_in, unit_of_height
from .rasters import PlacedRaster

#: Among a drill hole table's columns, where each sample's hole starts, in the file's own system.
COLLAR_COLUMNS = ("collar x", "collar y", "collar z")
PROBES = 5000


def read_ground(terrain: str, points: Points) -> Ground:
    """Return the ground around these points, from a raster's path or the word "collars"."""
    return points.kept(
        "ground",
        (terrain, stamp_of(terrain)),
        lambda: _through_collars(points) if terrain == COLLARS else _of_raster(terrain, points),
    )


def read_floor(path: str, points: Points) -> Ground:
    """Return the surface of a raster under these points, as a `Ground` that keeps what lies over it."""
    return points.kept("floor", (path, stamp_of(path)), lambda: _floor(path, points))


def _floor(path: str, points: Points) -> Ground:
    ground, some = _surface(path, points, "floor"), _probes(points)
    floor, z = replace(ground, up=-ground.up), ground.z_at(some[:, :2])
    below, if_depths = (1 - floor.is_below(some[:, 2], each).mean() for each in (z, -z))
    # Charts give depths, which as heights would put the sea floor over all the points.
    if below > 0.5 > if_depths and np.nanmedian(ground.up * z) > 0:
        note = Note(
            "floor-of-depths", "The floor's numbers were taken as depths below 0, and not as heights."
        )
        floor, below = Ground(lambda xy: -ground.z_at(xy), floor.up, (*floor.notes, note)), if_depths
    template = "{share:.0%} of the points lie below the floor; is z measured from the same level?"
    return replace(
        floor, notes=(*floor.notes, *[Note("below-floor", template, share=below)] * bool(below > 0.1))
    )


def _of_raster(path: str, points: Points) -> Ground:
    ground, some = _surface(path, points, "terrain"), _probes(points)
    above = 1 - ground.is_below(some[:, 2], ground.z_at(some[:, :2])).mean()
    if points.dimensions == 2 or above <= 0.1:
        return ground
    template = "{share:.0%} of the points lie above the terrain; is z measured from the same level?"
    template += " A sea floor belongs in {fix}."
    return replace(
        ground, notes=(*ground.notes, Note("above-terrain", template, share=above, fix=Setting("floor")))
    )


def _probes(points: Points) -> Floats:
    return points.xyz[:: max(1, len(points) // PROBES)]


def _surface(path: str, points: Points, what: str) -> Ground:
    space, placed = points.space, PlacedRaster.of(path, points.space)
    raster, solid = placed.raster, points.dimensions == 3
    up = -1 if solid and points.labels.depth else 1
    # Heights without a unit are in that of the raster's own system, which for degrees means metres.
    system = system_of(raster.crs) if raster.crs else None
    stated = raster.units.get(next(iter(raster.bands)), "") or (system.units[1] if system else "")
    own = metres_in(
        unit_of_height(stated)
        or stated
        or ("" if system is None else "m" if system.geographic else system.units[0])
    )
    across = metres_in(space.length_unit)
    z_length = space.z_length or 1.0
    factor = up * (own / across / z_length if own and across else 1.0)

    def z_at(xy: Floats) -> Floats:
        return factor * placed.predict(xy)

    heights = z_at(_probes(points)[:, :2])
    if np.isnan(heights).all() and placed.extent_within(space) is None:
        unknown = ", whose system is unknown{fix:aside}" * bool(raster.crs and not points.labels.crs)
        template = f"The {what} {{path}} lies wholly beside the points" + unknown + "."
        raise DataError(Note("terrain-beside", template, path=path, fix=Setting("crs")))
    notes = []
    if solid and abs(abs(factor) - 1) > 1e-9:
        template = f"The {what}'s heights were multiplied by {{factor:.6g}} to be in the unit of z."
        notes.append(Note("terrain-converted", template, factor=abs(factor)))
    if solid and (uncovered := np.isnan(heights).mean()) > 0.005:
        template = f"The {what} has no height at {{share:.0%}} of the points; nothing is removed there."
        notes.append(Note("terrain-partial", template, share=uncovered))
    return Ground(z_at, up, tuple(notes))


def collars_of(points: Points) -> Floats | None:
    """Where each point's hole starts, in the points' own system; None without a table of collars."""
    if not all(name in points.columns for name in COLLAR_COLUMNS):
        return None
    collars = np.column_stack([points.columns[name] for name in COLLAR_COLUMNS])
    if points.labels.source_crs and points.labels.crs:
        collars[:, :2] = transformed(collars[:, :2], points.labels.source_crs, points.labels.crs)
    collars[:, 0] = points.space.same_turn(collars[:, 0])
    return collars


def _through_collars(points: Points) -> Ground:
    up = -1 if points.labels.depth else 1
    if (collars := collars_of(points)) is not None:
        tops = np.unique(collars, axis=0)
        notes: tuple[str, ...] = ()
    else:
        tops = _highest_samples(points, up)
        template = "Without collars, the ground passes through the highest samples of {count:,} holes."
        notes = (Note("ground-from-samples", template, count=len(tops)),)
    # The linear kernel passes through every top and hardly overshoots between them.
    surface = RadialBasis().fit(Points(tops[:, :2], tops[:, 2], labels=points.labels), Task(threads=1))
    low, high = tops[:, 2].min(), tops[:, 2].max()
    return Ground(lambda xy: surface.predict(xy, Task(threads=1)).clip(low, high), up, notes)


def _highest_samples(points: Points, up: int) -> Floats:
    if (groups := hole_names(points)) is None:
        holes = np.unique(points.xyz[:, :2], axis=0, return_inverse=True)[1].ravel()
    else:
        holes = np.unique(groups, return_inverse=True)[1]
    if points.dimensions == 2 or 2 * (holes.max() + 1) > len(points):
        template = (
            "A terrain through the collars needs holes in 3D; {fix} names the column that tells them apart."
        )
        raise DataError(Note("no-holes", template, fix=Setting("group")))
    order = np.lexsort((-up * points.xyz[:, 2], holes))
    return points.xyz[order[np.unique(holes[order], return_index=True)[1]]]
