"""The meshes of several files as one: side by side, or one after the other in time."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ...model.arrays import Array, Floats, Integers, Triple
from ...model.errors import DataError
from ...model.mesh import Mesh
from ...model.points import Points, as_xyz
from ...model.steps import Steps

Box = tuple[Triple, Triple]


class TiledMesh(Mesh):
    """Each part has the rows from its start up to its end."""

    def __init__(self, parts: Sequence[tuple[Mesh, int, int]]) -> None:
        self._parts, self.is_flat = parts, all(mesh.is_flat for mesh, _, _ in parts)
        self.bounds = box_around([mesh.bounds for mesh, _, _ in parts])

    def of_rows(self, rows: Integers, xyz: Floats) -> Mesh | None:
        parts = []
        for mesh, start, end in self._parts:
            if (own := (rows >= start) & (rows < end)).any():
                if (part := mesh.of_rows(rows[own] - start, xyz[own])) is None:
                    return None
                parts.append((part, start, end))
        return TiledMesh(parts)

    def contains(self, xyz: Floats) -> Array:
        return np.asarray(np.any([mesh.contains(xyz) for mesh, _, _ in self._parts], axis=0))

    def interpolant(self, rows: Integers, values: Floats) -> Callable[[Floats], Floats]:
        owned = ((mesh, start, (rows >= start) & (rows < end)) for mesh, start, end in self._parts)
        fields = [mesh.interpolant(rows[own] - start, values[own]) for mesh, start, own in owned if own.any()]
        return lambda xyz: np.fmax.reduce([field(xyz) for field in fields])


class MeshInTime(Mesh):
    """The flat meshes of a series in a volume whose z is time. Of solid ones it has only the bounds."""

    is_flat = False

    def __init__(self, steps: Steps[Points], bounds: Box | None) -> None:
        self._steps, self.bounds = steps, bounds

    def of_rows(self, rows: Integers, xyz: Floats) -> Mesh | None:
        return None

    def contains(self, xyz: Floats) -> Array:
        times, inside = self._steps.times, np.ones(len(xyz), bool)
        nearest = np.searchsorted((times[1:] + times[:-1]) / 2, xyz[:, 2])
        for step in np.unique(nearest).tolist():
            points, rows = self._steps.read(step), nearest == step
            if points.mesh is not None:
                inside[rows] = points.mesh.contains(as_xyz(xyz[rows, :2], points.xyz[0, 2]))
        return inside

    def interpolant(self, rows: Integers, values: Floats) -> Callable[[Floats], Floats]:
        raise DataError("The steps of a series each have a mesh of their own; choose a moment.")


def box_around(boxes: Sequence[Box | None]) -> Box | None:
    if not (known := [box for box in boxes if box is not None]):
        return None
    return tuple(np.min(known, axis=(0, 1)).tolist()), tuple(np.max(known, axis=(0, 1)).tolist())
