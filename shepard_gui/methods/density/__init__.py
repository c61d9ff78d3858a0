"""Mass, or a count, for each unit of volume."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...model.arrays import Floats
from ...model.errors import DataError
from ...model.field import Field
from ...model.labels import Labels
from ...model.notes import Note, Setting
from ...model.parameters import parameter
from ...model.points import Points
from ...model.task import Task
from ...model.units.column_names import split_unit
from ..base import DirectMethod

#: The automatic radius holds about this many points where they are typically dense, as in SPH.
NEIGHBOURS = 48
#: Gadget's name for the radius of a particle's support.
SMOOTHING_LENGTH = "SmoothingLength"


@dataclass(frozen=True)
class Density(DirectMethod):
    """Spreads each point's value, its mass, with the cubic spline kernel, and sums what arrives.

    On a grid each point's shares add up to its mass, however small its radius is beside a voxel.

    Parameters
    ----------
    radius : float, optional
        Where the kernel ends. By default it typically holds 48 points.
    radius_column : str, optional
        The column that gives each point its own radius; without either, Gadget's ``SmoothingLength``.
    scale : tuple of 3 floats, optional
        Factors on the distances along x, y and z.
    angles : tuple of 3 floats, optional
        They have no effect.

    References
    ----------
    Monaghan, J. J. and Lattanzio, J. C. (1985). A refined particle method for astrophysical problems.
    Astronomy and Astrophysics, 149, 135-143.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> volume = sg.interpolate(sg.Points([(0, 0, 0), (1, 2, 1)], [2, 3]), sg.Density(0.5), res=16)
    >>> round(float(volume.values.sum() * volume.grid.spacing.prod()), 3)
    5.0
    """

    name = "density"
    title = "Density"
    summary = "Mass, or the number of points, for each unit of volume; it suits particles and events."
    sums = True

    radius: float | None = parameter(
        None,
        label="Radius R",
        help="How far each point's mass is spread.",
        flag="--R",
        positive=True,
        span=(0.005, 0.5),
        length=1,
        logarithmic=True,
    )
    radius_column: str | None = parameter(
        None,
        label="Radius column",
        help="For the density, the column that says how far each point's own kernel reaches.",
        flag="--radius-column",
        kind="text",
        metavar="COL",
    )

    def idle_parameters(self) -> set[str]:
        return {"angles", *["radius"] * bool(self.radius_column)}

    def resolved(self, points: Points, task: Task | None = None) -> Self:
        if self.radius_column or self.radius:
            return self
        if SMOOTHING_LENGTH in points.columns:
            return replace(self, radius_column=SMOOTHING_LENGTH)
        weights = self._weights(points)
        return replace(
            self, radius=points.kept("radius", (*weights,), lambda: _usual_radius(points, weights))
        )

    def reach(self, points: Points) -> Floats:
        weights = self._weights(points)
        return self._radii(points)[:, None] * np.divide(1, weights, np.zeros(3), where=weights > 0)

    def labelled(self, labels: Labels, dimensions: int) -> Labels:
        noun, power = ("area", "²") if dimensions == 2 else ("volume", "³")
        lengths, name = {labels.axis_unit(axis) for axis in range(dimensions)}, split_unit(labels.value)[0]
        is_known = len(lengths) == 1 and all(lengths) and (labels.value_unit or name == "count")
        unit = f"{labels.value_unit or 1}/{lengths.pop()}{power}".replace("°", "deg") if is_known else ""
        value = f"{name if is_known else labels.value} per {noun}"
        return replace(labels, value=value, units=(*labels.units[:3], unit), calculated=True)

    def fit(self, points: Points, task: Task | None = None) -> Field:
        from .field import DensityField

        def fitted() -> Field:
            text = (
                "The density is for each square degree, which shrinks towards the poles; {fix} projects it."
            )
            notes = (Note("density-in-degrees", text, fix=Setting("to_crs")),) * points.space.in_degrees
            method = self.resolved(points)
            return DensityField(method, points, method._radii(points), self._weights(points), notes)

        return (task or Task()).run(fitted)

    def _weights(self, points: Points) -> Floats:
        return np.multiply(self.scale or points.space.plane_scale, (1, 1, points.dimensions == 3))

    def _radii(self, points: Points) -> Floats:
        method, option = self.resolved(points), Setting("radius_column")
        if not (wanted := method.radius_column):
            return np.full(len(points), method.radius)
        found = [name for name in points.columns if wanted.casefold() in _spellings(name)]
        if not found:
            text = "There is no column {name!r}{option:aside} beside position and mass, only: {names}."
            names = ", ".join(map(repr, points.columns)) or "none"
            raise DataError(Note("no-radius-column", text, name=wanted, option=option, names=names))
        radii = points.columns[wanted if wanted in found else found[0]]
        if radii.dtype.kind not in "iuf" or not (np.isfinite(radii) & (radii >= 0)).all():
            text = (
                "Each point needs a radius of 0 or more in {name!r}{option:aside}; {fix} leaves others out."
            )
            fix = Setting("where", f"{found[0]} >= 0")
            raise DataError(Note("bad-radius", text, name=found[0], option=option, fix=fix))
        return radii.astype(np.float64)


def _spellings(name: str) -> tuple[str, str]:
    return name.casefold(), split_unit(name)[0].casefold()


def _usual_radius(points: Points, weights: Floats) -> float:
    """To two digits. Of many times, it suits the first, and of a series of files the fullest."""
    from scipy.spatial import KDTree

    if points.steps is not None:
        points = points.steps.read(int(points.steps.counts.argmax()))
    xyz = (points.xyz if points.times is None else points.xyz[points.times == points.times.min()]) * weights
    tree = KDTree(xyz, balanced_tree=False, compact_nodes=False)
    probes = xyz[np.argsort(xyz[:, 0])[:: 1 + len(xyz) // 1000]]
    distances = tree.query(probes, [min(NEIGHBOURS, 1 + len(xyz) // 4)])[0]
    return float(f"{np.median(distances) or np.ptp(xyz, axis=0).max() / 10 or 1:.2g}")
