"""The part of the scene that is cut away: a half or a corner, bounded by the slices."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkPlane
from vtkmodules.vtkFiltersCore import vtkAppendPolyData, vtkClipPolyData

from ...model.arrays import Array, Triple
from ...model.settings.appearance import Appearance
from .polydata import filtered

# The sides that face the default camera.
_NEAR = (1, -1, 1)


@dataclass(frozen=True)
class Cut:
    """Removes what lies beyond `corner` on each axis whose side is not 0. In the scene's coordinates."""

    corner: Triple
    sides: tuple[int, ...]

    @classmethod
    def of(cls, appearance: Appearance, corner: Triple) -> Cut | None:
        if appearance.cutaway == "none":
            return None
        sign = -1 if appearance.cut_far_side else 1
        sides = (
            sign * near * (appearance.cutaway in (name, "box"))
            for name, near in zip("xyz", _NEAR, strict=True)
        )
        return cls(corner, tuple(sides))

    @property
    def axes(self) -> list[int]:
        return [axis for axis, side in enumerate(self.sides) if side]

    def removes(self, xyz: Array, besides: int | None = None) -> Array:
        axes = [axis for axis in self.axes if axis != besides]
        return np.asarray(((xyz - self.corner) * self.sides > 0)[..., axes].all(axis=-1))

    def kept(self, data: Any) -> Any:
        pieces = vtkAppendPolyData()
        for axis in self.axes:
            data, outside = self._split(data, axis)
            pieces.AddInputData(outside)
        pieces.Update()
        return pieces.GetOutput()

    def face(self, plane: Any, across: int) -> Any:
        """The part of a slice that the cut lays bare."""
        for axis in self.axes:
            plane = plane if axis == across else self._split(plane, axis)[0]
        return plane

    def cropping_flags(self) -> int:
        """Which of a volume mapper's 27 regions stay, when both planes of each axis pass the corner."""
        regions = np.array(list(itertools.product((-1, 1, 1), repeat=3)))[:, ::-1]
        return sum(1 << int(region) for region in np.flatnonzero(~self.removes(regions + self.corner)))

    def _split(self, data: Any, axis: int) -> tuple[Any, Any]:
        plane, clip = vtkPlane(), vtkClipPolyData()
        plane.SetOrigin(*self.corner)
        plane.SetNormal(*np.eye(3)[axis] * self.sides[axis])
        clip.SetClipFunction(plane)
        clip.GenerateClippedOutputOn()
        return filtered(clip, data), clip.GetClippedOutput()
