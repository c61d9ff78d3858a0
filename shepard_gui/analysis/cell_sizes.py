"""The true sizes of the cells between a grid's nodes, and their unit."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..model.arrays import Floats
from ..model.earth.map_scale import true_shares
from ..model.earth.sphere import EARTH_RADIUS_KM, KM_PER_DEGREE
from ..model.grid import Grid
from ..model.labels import Labels
from ..model.notes import Note
from ..model.units.lengths import metres_in

#: A length with the level that it counts from, as in "m AOD", "mAHD" and "ft bgs".
_LENGTH_FROM_DATUM = re.compile(r"([a-z]+?)[ _.,-]?(?:[A-Z]{2,}\d*|[ab](?:m?sl|g[ls]|od|hd|sf))|(\w+)[ _,].*")
#: Brackets also hold the names of datums and grids, as in "Elevation (NAVD88)".
_DATUM = re.compile(r"(?!PSU|PVU|HPA|MBAR|DBAR)[A-Z]{2,}.*|local.*|[ab](?:m?sl|g[ls])")
_POWERS = {1: "", 2: "²", 3: "³"}


@dataclass(frozen=True, eq=False)
class CellSizes:
    """Of the axes that have a size: those with several nodes that are not time. All is in array order."""

    #: 0 for x.
    axes: list[int]
    #: Along each of them. Where values are at the cells' centres, the box's faces are nodes too.
    nodes: list[Floats]
    widths: list[Floats]
    #: What the product of the widths must be multiplied by, broadcast against the cells.
    scale: Floats
    #: Of each of the widths; empty where it is not known.
    units: list[str]
    notes: tuple[Note, ...]

    @property
    def unit(self) -> str:
        """Such as m³, or km²·hPa."""
        counts = Counter(self.units[::-1])
        return "" if "" in counts else "·".join(unit + _POWERS[count] for unit, count in counts.items())

    @property
    def other_unit(self) -> str:
        """That of an axis which is known to be no length."""
        return next((unit for unit in self.units if unit and metres_in(unit) is None), "")

    def in_layers(self, layers: slice) -> Floats:
        """The sizes of the cells in some layers of the first axis."""
        scale = np.broadcast_to(self.scale, [len(each) for each in self.widths])[layers]
        return reduce(np.multiply.outer, [self.widths[0][layers], *self.widths[1:]]) * scale

    def of(self, cells: np.ndarray) -> Floats:
        """The sizes of cells that are numbered in the order of their array."""
        shape = [len(each) for each in self.widths]
        indices = np.unravel_index(cells, shape)
        widths = (each[index] for each, index in zip(self.widths, indices, strict=True))
        return reduce(np.multiply, widths, np.broadcast_to(self.scale, shape)[indices])


def measured_axes(grid: Grid, labels: Labels) -> list[int]:
    """The axes that have a length (0 for x), z first: neither time nor one with a single node."""
    in_space = 2 if labels.third_axis == "time" else 3
    return [axis for axis in reversed(range(in_space)) if grid.resolution[axis] > 1]


def length_unit_of(labels: Labels) -> str:
    """The unit in which true lengths are given for these labels; empty if it is not known."""
    unit = "km" if labels.geographic else _stated_unit(labels, 0)
    return unit if metres_in(unit) else ""


def cell_sizes(grid: Grid, labels: Labels, length_unit: str | None = None) -> CellSizes:
    """`length_unit` is that of x and y, where the labels state none."""
    axes = measured_axes(grid, labels)
    nodes = [_nodes(grid, axis, axis in axes) for axis in range(3)]
    widths, notes = [np.diff(each) for each in nodes], []
    units = [_stated_unit(labels, axis) for axis in range(3)]
    if labels.geographic:
        widths[:2], units[:2] = _on_sphere(*nodes[:2]), ("km", "km")
        if 0 in axes and np.ptp(nodes[0]) > 360 + 1e-6:
            notes.append(Note("overlap", "The box spans more than 360°, and its overlap counts once."))
        if 2 in axes and not units[2]:
            text = (
                "{name} has no known unit, and is taken to be in metres; a name such as {example} states it."
            )
            name, units[2] = labels.axes[2], "m"
            notes.append(Note("z-unit-assumed", text, name=name, example=f"'{name} (ft)'"))
    elif length_unit and not length_unit_of(labels):
        units[:2] = length_unit, units[1] or length_unit
    for axis in (1, 2):
        own, common = metres_in(units[axis]), metres_in(units[0])
        if not units[axis] or (own and common):
            widths[axis], units[axis] = widths[axis] * (own / common if own and common else 1), units[0]
    scale = true_shares(labels.crs, *nodes[:2]) if not labels.geographic else None
    if scale is not None:
        text = "Sizes are those on the Earth, where the box has {share:.1%} of its area on the map."
        notes.append(Note("true-sizes", text, share=float(scale.mean())))
        scale = scale.reshape([len(widths[axis]) for axis in axes if axis < 2])
    for axis in axes:
        if units[axis] and not metres_in(units[axis]) and units[axis] not in units[:axis]:
            text = "{name} is in {unit}, which is no length, so the sizes are not true volumes or areas."
            notes.append(Note("axis-not-length", text, name=labels.axes[axis], unit=units[axis]))
    return CellSizes(
        axes,
        [nodes[axis] for axis in axes],
        [widths[axis] for axis in axes],
        np.ones(()) if scale is None else scale,
        [units[axis] for axis in axes],
        tuple(notes),
    )


def _nodes(grid: Grid, axis: int, is_measured: bool) -> Floats:
    if not is_measured:
        return grid.origin[[axis]]
    nodes = grid.axis(axis)
    return np.r_[grid.lower[axis], nodes, grid.upper[axis]] if grid.registration == "cell" else nodes


def _on_sphere(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Widths in km, whose products are areas. A vertical section runs along a meridian or a parallel."""
    middle, y = (x[0] + x[-1]) / 2, y.clip(-90, 90)
    east = KM_PER_DEGREE * np.diff(x.clip(middle - 180, middle + 180))
    if len(x) == 1 or len(y) == 1:
        return east * np.cos(np.radians(y[0])), KM_PER_DEGREE * np.diff(y)
    return east, EARTH_RADIUS_KM * np.diff(np.sin(np.radians(y)))


def _stated_unit(labels: Labels, axis: int) -> str:
    unit = labels.axis_unit(axis)
    if metres_in(unit):
        return unit
    if (match := _LENGTH_FROM_DATUM.fullmatch(unit)) and metres_in(length := match[1] or match[2]):
        return length
    return "" if _DATUM.fullmatch(unit) else unit
