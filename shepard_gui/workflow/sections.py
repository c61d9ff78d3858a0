"""A fitted project on a plane or along a line. The values come from the fit, and not from the voxels."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..analysis.planes import AxisPlane, Plane, SectionPlane, TiltedPlane, plan_scale
from ..fields import engine
from ..model.arrays import Floats, Integers
from ..model.errors import DataError, ParameterError
from ..model.grid import Grid, at_levels
from ..model.holes import hole_names
from ..model.notes import Note, Setting
from ..model.points import Points
from ..model.settings.sections import Section, Sections, Vertex
from ..model.task import Task
from .prepared import PreparedField

#: A section, the slice across an axis (across z, a map), the tilted slice, or the virtual borehole.
Subject = Section | Literal["x", "y", "z", "tilted", "borehole"]


@dataclass(frozen=True, eq=False)
class PlaneValues:
    """A field's values on a plane, at each pair of its coordinates `u` and `v`."""

    plane: Plane
    u: Floats
    v: Floats
    #: Indexed [v, u], as are the values.
    xyz: Floats
    values: Floats


@dataclass(frozen=True, eq=False)
class Nearby:
    """The points within `corridor` of a plane, the farthest first."""

    indices: Integers
    u: Floats
    v: Floats
    #: None if the plane is a map that all the points lie on.
    corridor: float | None


def is_flat(model: PreparedField) -> bool:
    """Whether the grid is a map, with one node along z."""
    return model.grid.resolution[2] == 1


def usual_subject(model: PreparedField) -> Subject:
    """What a figure shows unless it is told: the first thing that the project cuts, or else a map."""
    sections, slices = model.project.sections, model.project.appearance.slices
    thin = [axis for axis in (2, 1, 0) if model.grid.resolution[axis] == 1]
    if not thin and sections.vertical:
        return sections.vertical[0]
    if not thin and sections.dip is not None:
        return "tilted"
    if not thin and sections.borehole is not None:
        return "borehole"
    names: tuple[Subject, ...] = ("x", "y", "z")
    return names[(*thin, *(axis for axis in (2, 1, 0) if slices[axis].visible), 2)[0]]


def plane_of(model: PreparedField, subject: Subject) -> Plane:
    """The plane of a vertical section, of the tilted slice, or of the slice across "x", "y" or "z"."""
    grid, labels, sections = model.grid, model.labels, model.project.sections
    if isinstance(subject, Section):
        return _section_plane(model, subject)
    if subject != "z":
        require_depth(model)
    if subject == "tilted":
        return TiltedPlane(grid, labels, sections.dip or 0, sections.dip_direction, sections.through)
    axis = "xyz".index(subject)
    low, high, stated = grid.lower[axis], grid.upper[axis], model.project.appearance.slices[axis].position
    free = stated is None or grid.resolution[axis] == 1
    return AxisPlane(grid, labels, axis, (low + high) / 2 if free else float(np.clip(stated or 0, low, high)))


def require_slice_within(model: PreparedField, axis: int, position: float) -> None:
    """For one that is asked for. A stored position that the box has left is brought to its side."""
    grid, margin = model.grid, model.grid.extents[axis] / 100
    if grid.resolution[axis] > 1 and not grid.lower[axis] - margin <= position <= grid.upper[axis] + margin:
        text = "The slice misses the box, where {axis} is {low:.10g} to {high:.10g}."
        facts = {"axis": "xyz"[axis], "low": grid.lower[axis], "high": grid.upper[axis]}
        raise ParameterError(Note("outside-the-box", text, **facts))


def require_depth(model: PreparedField) -> None:
    """Raise a `DataError` if the grid is a map."""
    if is_flat(model):
        text = "The result is a map, so it has no slices and no borehole; {option} gives a profile across it."
        raise DataError(Note("needs-depth", text, option=Setting("section")))


def sample_plane(model: PreparedField, plane: Plane, u: Floats, v: Floats, task: Task) -> PlaneValues:
    """The field on a plane. `u` and `v` rise, on a slice across an axis evenly, unless along z."""
    xyz = plane.positions(u, v[:, None])
    # A gradient that is filled in bricks would lack its part across the slice.
    if isinstance(plane, AxisPlane) and not model.project.quantity.kind.needs_grid:
        counts = np.ones(3, int)
        counts[plane.indices] = len(u), len(v)
        grid = Grid(tuple(xyz[0, 0]), tuple(xyz[-1, -1]), tuple(counts))
        grid = grid if plane.axis == 2 else at_levels(grid, v)
        values = engine.sample(model.field, grid, task).values.astype(np.float64)
    else:
        values = model.field.predict(xyz.reshape(-1, 3), task)
    return PlaneValues(plane, u, v, xyz, values.reshape(len(v), len(u)))


def section_values(model: PreparedField, section: Section, task: Task) -> PlaneValues:
    """At the grid's levels, and along the path as closely as the grid's nodes lie, with every bend."""
    plane, grid = _section_plane(model, section), model.grid
    spacings = grid.spacing[:2] * plan_scale(model.points.space, float(plane.path[:, 1].mean()))
    step = min(spacings[spacings > 0], default=plane.u.extent)
    columns = min(math.ceil(plane.u.extent / step - 1e-9), 4 * max(grid.resolution) * len(plane.path)) + 1
    return sample_plane(model, plane, plane.nodes(columns, 1)[0], grid.axis(2), task)


def nearby(model: PreparedField, plane: Plane) -> Nearby:
    """The model's points that are near enough to a plane to be drawn on it."""
    u, v, offsets = plane.project(model.points.xyz)
    is_map = isinstance(plane, AxisPlane) and plane.axis == 2
    corridor = None if is_map and model.points.dimensions == 2 else corridor_of(model, is_map)
    kept = np.full(len(u), True) if corridor is None else offsets <= corridor + 1e-9 * plane.u.extent
    for along, axis in ((u, plane.u), (v, plane.v)):
        # A hole that an end was put on, or nearly so, belongs to the section.
        margin = 0.005 * axis.extent
        kept &= (along >= axis.low - margin) & (along <= axis.high + margin) | (axis.extent == 0)
    indices = np.flatnonzero(kept)[np.argsort(-offsets[kept], kind="stable")]
    return Nearby(indices, u[indices].clip(plane.u.low, plane.u.high), v[indices], corridor)


def corridor_of(model: PreparedField, level: bool = False) -> float:
    """As stated; or under half the usual gap between holes, or for a `level` slice a thin layer."""
    if (stated := model.project.sections.corridor) is not None:
        return stated
    points = model.points
    extents = np.ptp(points.bounds, axis=0)
    if level:
        return float(f"{extents[2] / 50:.1g}")
    sides = extents[:2] * plan_scale(model.points.space, float(np.mean(points.bounds, axis=0)[1]))
    # Cells, since every sample of a slanting hole has a place of its own.
    cells = (
        (points.xyz[:, :2] - points.bounds[0][:2]) / np.where(extents[:2], extents[:2], 1) * 63.9
    ).astype(int)
    gap = math.sqrt(sides.prod() / np.count_nonzero(np.bincount(cells @ (64, 1))))
    return float(f"{max(0.4 * gap, sides.max() / 200):.1g}")


def collars(points: Points) -> dict[str, Vertex]:
    """Where each named hole or station lies in plan: at its highest point."""
    if (groups := hole_names(points)) is None:
        return {}
    order = np.argsort(points.xyz[:, 2] * (1 if points.labels.depth else -1), kind="stable")
    names, first = np.unique(groups[order], return_index=True)
    return {
        str(name): (x, y) for name, (x, y, _) in zip(names, points.xyz[order[first]].tolist(), strict=True)
    }


def place_of(text: str, points: Points) -> Vertex:
    """The x and y of a hole's name, or of the text x,y."""
    if (collar := collars(points).get(text)) is not None:
        return collar
    try:
        x, y = map(float, text.replace(",", " ").split())
    except ValueError:
        raise ParameterError(f"A place is a hole's name, or x,y as in 50,20; not {text!r:.80}.") from None
    return x, y


def section_of(wanted: Any, points: Points, known: Sections) -> Section:
    """A section from its name among the `known`, the names of holes in order, or its path.

    Text may begin with a name for it, as in "North: 0,0 50,20".
    """
    if isinstance(wanted, Section):
        return wanted
    if isinstance(wanted, str) and (stored := known.named(wanted)):
        return stored
    if isinstance(wanted, str) and (titled := re.fullmatch(r"(.+?): +(.+)", wanted)):
        return Section(section_of(titled[2], points, Sections()).path, titled[1].strip())
    if isinstance(wanted, str):
        names = [name.strip() for name in wanted.split("," if "," in wanted else None)]
    else:
        names = [name for name in wanted if isinstance(name, str)] if hasattr(wanted, "__len__") else []
    places = collars(points)
    missing = [name for name in names if name not in places]
    if names and not missing:
        wanted = [places[name] for name in names]
    elif places and len(names) > 1 and (len(missing) < len(names) or re.search(r"[^\d\s.eE+-]", names[0])):
        text = "No hole is named {name!r}; the names are like {example!r}."
        raise ParameterError(Note("no-such-hole", text, name=missing[0], example=next(iter(places))))
    section = Section(wanted, known.next_name)
    return next((each for each in known.vertical if each.path == section.path), section)


def _section_plane(model: PreparedField, section: Section) -> SectionPlane:
    import shapely

    plane, grid = SectionPlane(model.grid, model.labels, section), model.grid
    if not shapely.intersects(shapely.LineString(plane.path), shapely.box(*grid.lower[:2], *grid.upper[:2])):
        raise outside_error(f"Section {section.title}", grid)
    return plane


def outside_error(what: str, grid: Grid) -> ParameterError:
    """The error that says that `what`, such as "The borehole", misses the box."""
    text = "{what} misses the box, where x is {x[0]:.7g} to {x[1]:.7g} and y is {y[0]:.7g} to {y[1]:.7g}."
    x, y, _ = zip(grid.lower, grid.upper, strict=True)
    return ParameterError(Note("outside-the-box", text, what=what, x=x, y=y))
