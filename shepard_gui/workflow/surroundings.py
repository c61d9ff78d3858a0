"""What lies around a project's data, as plain geometry in its coordinates. Files are read once."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..fields.masks.ground import Ground
from ..fields.masks.regions import Region, masked
from ..model.arrays import Floats
from ..model.earth.crs import crs_of
from ..model.earth.map_marks import has_one_scale, north_angle
from ..model.earth.space import Space
from ..model.errors import DataError
from ..model.field import Field
from ..model.notes import Note, Setting
from ..model.points import Points
from ..model.settings.surroundings import Surroundings
from ..model.units.lengths import metres_in

if TYPE_CHECKING:
    import shapely

    from ..datasets.geography.overlays import MapImage, SitePlan
    from ..project.document import Project
    from .prepared import PreparedField

#: In km. On a narrower map the coast's own error of about 1 km would show.
NARROWEST_WITH_COASTS = 100
SHADING_PIXELS = 500


def within_surroundings(field: Field, surroundings: Surroundings, points: Points) -> Field:
    """`field`, NaN on masked land or sea, above the ground and below the floor."""
    if surroundings.mask_land or surroundings.mask_sea:
        from ..datasets.geography.coasts import land_around

        crs = _required_crs(points, "mask_land" if surroundings.mask_land else "mask_sea")
        on_land = land_around(points.xyz[:, :2], crs)
        field = masked(field, [Region(lambda xyz: on_land(xyz[:, :2]) == surroundings.mask_sea, flat=True)])
    bounds = filter(None, (_ground(surroundings, points), _floor(surroundings, points)))
    return masked(field, [each.region_below() for each in bounds]) if points.dimensions == 3 else field


def box_of(model: PreparedField) -> Space:
    """The grid's x and y, which stay the same while time plays."""
    grid = model.grid
    return Space(model.source_points.labels, (*grid.lower[:2], 0), (*grid.upper[:2], 0))


def ground_of(model: PreparedField) -> Ground | None:
    """The project's terrain in the points' coordinates, or None."""
    return _ground(model.project.surroundings, model.fit.points)


def floor_of(model: PreparedField) -> Ground | None:
    """The project's floor in the points' coordinates; None without one, and for a map."""
    return _floor(model.project.surroundings, model.fit.points)


def has_coasts(model: PreparedField) -> bool:
    """Whether coasts are drawn: as asked, or else if the box is on the Earth and wide enough."""
    wanted, box = model.project.surroundings.show_coasts, box_of(model)
    if wanted is False or crs_of(box.labels) is None:
        return False
    from ..datasets.geography.coasts import width_in_km

    return wanted or width_in_km(box) >= NARROWEST_WITH_COASTS


def coasts_of(model: PreparedField) -> dict[str, list[Floats]]:
    """Lines (n, 2) within the grid by kind, the least important first: "state", "country", "coast"."""
    if not has_coasts(model):
        return {}
    from ..datasets.geography.coasts import coasts_within

    return coasts_within(box_of(model))


def border_lines_of(model: PreparedField) -> list[Floats]:
    """The outlines (n, 2) of the border's parts and holes within the grid."""
    if model.project.mask.border is None:
        return []
    from ..spatial.polygons import border_lines

    return border_lines(model.project.mask.border, model.fit.points, box_of(model))


def border_area_of(project: Project, points: Points) -> shapely.Geometry | None:
    """What the project's border keeps, in the points' coordinates."""
    if project.mask.border is None:
        return None
    import shapely

    from ..spatial.polygons import border_areas

    kept, blanked = border_areas(project.mask.border, points)
    return shapely.difference(shapely.box(-1e12, -1e12, 1e12, 1e12) if kept is None else kept, blanked)


def plans_of(model: PreparedField) -> list[SitePlan]:
    """One for each overlay. A file that cannot be read raises `DataError`."""
    if not model.project.surroundings.overlays:
        return []
    from ..datasets.geography.overlays import read_plan

    return [read_plan(path, box_of(model)) for path in model.project.surroundings.overlays]


def has_scale_bar(model: PreparedField) -> bool:
    """By default if the unit is known, and the scale is about the same all over the map."""
    wanted, box = model.project.surroundings.show_scale_bar, box_of(model)
    is_length = box.in_degrees or metres_in(box.length_unit) is not None
    return is_length and has_one_scale(box) if wanted is None else wanted


def north_of(model: PreparedField) -> float | None:
    """The north arrow's direction in degrees clockwise from y; None for no arrow."""
    return north_angle(box_of(model)) if has_scale_bar(model) else None


def shading_of(model: PreparedField) -> MapImage | None:
    """For a map, the terrain as shadows and lights from the north-west, to lay over the field."""
    ground, box = ground_of(model), box_of(model)
    if ground is None or model.fit.points.dimensions == 3:
        return None
    from ..datasets.geography.overlays import MapImage
    from ..datasets.geography.rasters import lattice_of

    (west, south, _), (east, north, _) = box.lower, box.upper
    shares = (np.arange(SHADING_PIXELS) + 0.5) / SHADING_PIXELS
    x, y = west + shares * (east - west), south + shares * (north - south)
    heights = ground.z_at(lattice_of(x, y)).reshape(len(y), len(x))
    lengths = np.maximum(box.unit_lengths(y), 1e-9)
    steps = np.array([east - west or 1, north - south or 1]) / SHADING_PIXELS
    rise_north, rise_east = np.gradient(heights)
    lit = np.nan_to_num(rise_east / (steps[0] * lengths[:, :1]) - rise_north / (steps[1] * lengths[:, 1:2]))
    # As on printed maps, the relief is exaggerated until it shows.
    lit = np.tanh(lit / (np.quantile(np.abs(lit[lit != 0]), 0.95) if lit.any() else 1))
    white = 255 * (lit > 0)
    rgba = np.stack([white, white, white, np.abs(lit) * np.where(lit > 0, 60, 100)], axis=-1)
    return MapImage(rgba.astype(np.uint8), (west, east, south, north))


def _ground(surroundings: Surroundings, points: Points) -> Ground | None:
    if surroundings.terrain is None:
        return None
    from ..datasets.geography.terrain import read_ground

    return read_ground(surroundings.terrain, points)


def _floor(surroundings: Surroundings, points: Points) -> Ground | None:
    if surroundings.floor is None or points.dimensions == 2:
        return None
    from ..datasets.geography.terrain import read_floor

    return read_floor(surroundings.floor, points)


def _required_crs(points: Points, keyword: str) -> str:
    if (crs := crs_of(points.labels)) is None:
        template = "{option} needs the points' place on the Earth; state their system with {fix}."
        raise DataError(Note("no-crs", template, fix=Setting("crs"), option=Setting(keyword, True)))
    return crs
