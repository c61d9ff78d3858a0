"""The VTK props of a scene. Each is made once and then given new data, so that nothing is rebuilt."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cache
from typing import Any

import numpy as np
import vtkmodules.vtkRenderingOpenGL2
import vtkmodules.vtkRenderingVolumeOpenGL2  # noqa: F401  (Importing them registers the OpenGL classes.)
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkLookupTable
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPiecewiseFunction
from vtkmodules.vtkRenderingCore import vtkActor, vtkColorTransferFunction, vtkPolyDataMapper, vtkVolume
from vtkmodules.vtkRenderingVolume import vtkGPUVolumeRayCastMapper

from ..colours import OPACITY_DEPTH, Rgb, colour_table, colours_at, opacity_at, unit_colour
from ..picture import Picture

_PLACES = np.linspace(0, 1, 256)


class Actors:
    """Actors by name. `sweep` keeps those drawn since the last sweep, in the order of their drawing."""

    def __init__(self, renderer: Any) -> None:
        self._renderer = renderer
        self._actors: dict[Hashable, Any] = {}
        self._drawn: list[Hashable] = []

    def draw(
        self,
        name: Hashable,
        data: Any,
        colour: Rgb | None = None,
        *,
        colour_map: str | None = None,
        contrast: bool = False,
        lit: bool = False,
        opacity: float = 1,
        width: float = 1,
        shift: Any = (0, 0, 0),
    ) -> Any:
        """In one colour, or by the data's scalars: colours, or places on `colour_map`."""
        if name not in self._actors:
            self._actors[name] = vtkActor()
            self._actors[name].SetMapper(vtkPolyDataMapper())
            self._renderer.AddActor(self._actors[name])
        self._drawn.append(name)
        actor = self._actors[name]
        mapper, surface = actor.GetMapper(), actor.GetProperty()
        if mapper.GetInput() is not data:
            mapper.SetInputData(data)
        mapper.SetScalarVisibility(colour is None)
        if colour_map is not None:
            mapper.SetLookupTable(_lookup_table(colour_map, contrast))
            mapper.InterpolateScalarsBeforeMappingOn()
        surface.SetColor(*unit_colour(colour or (255, 255, 255)))
        surface.SetLighting(lit)
        surface.SetAmbient(0.3 if lit else 0)
        surface.SetDiffuse(0.75 if lit else 1)
        surface.SetSpecular(0.18 if lit else 0)
        surface.SetSpecularColor(1, 1, 1)
        surface.SetSpecularPower(30)
        surface.SetOpacity(opacity)
        surface.SetLineWidth(max(1.0, width))
        surface.SetPointSize(max(1.0, width))
        actor.SetPosition(*shift)
        return actor

    def sweep(self) -> None:
        for name in self._actors.keys() - set(self._drawn):
            self._renderer.RemoveActor(self._actors.pop(name))
        props = self._renderer.GetViewProps()
        for name in self._drawn:
            props.RemoveItem(self._actors[name])
            props.AddItem(self._actors[name])
        self._drawn = []


@cache
def _lookup_table(colour_map: str, contrast: bool) -> Any:
    """With `contrast`, each colour is darkened or lightened so that a line in it shows on the map."""
    colours = colours_at(colour_map, _PLACES)
    if contrast:
        is_dark = (colours @ (0.3, 0.59, 0.11) < 85)[:, None]
        colours = np.where(is_dark, colours * 0.7 + 76, colours * 0.55).astype(np.uint8)
    table = vtkLookupTable()
    table.SetTable(numpy_to_vtk(np.pad(colours, ((0, 0), (0, 1)), constant_values=255), True))
    return table


class VolumeActor:
    def __init__(self, renderer: Any) -> None:
        self._mapper, self._prop = vtkGPUVolumeRayCastMapper(), vtkVolume()
        self._mapper.AutoAdjustSampleDistancesOff()
        self._mapper.UseJitteringOn()
        self._mapper.SetMaskTypeToBinary()
        self._prop.SetMapper(self._mapper)
        self._prop.VisibilityOff()
        self._colours, self._opacities = vtkColorTransferFunction(), vtkPiecewiseFunction()
        medium = self._prop.GetProperty()
        medium.SetColor(self._colours)
        medium.SetScalarOpacity(self._opacities)
        medium.SetAmbient(0.6)
        medium.SetDiffuse(0.55)
        medium.SetSpecular(0.12)
        medium.SetSpecularPower(24)
        self._voxels: object = None
        self._placing: object = None
        self._step = 1.0
        renderer.AddVolume(self._prop)

    def show(self, picture: Picture) -> None:
        if picture.voxels is None:
            return self.hide()
        self._prop.VisibilityOn()
        look, frame, grid = picture.appearance, picture.frame, picture.volume.grid
        first = -np.maximum(np.abs(grid.spacing * frame.factors) * np.subtract(grid.resolution, 1) / 2, 1e-6)
        spacing = -2 * first / np.subtract(picture.voxels.GetDimensions(), 1)
        # By identity: VTK's own == finds images equal that differ in their values.
        if self._voxels is not picture.voxels or self._placing != (frame, grid):
            self._voxels, self._placing = picture.voxels, (frame, grid)
            self._mapper.SetInputData(_placed(picture.voxels, first, spacing))
            self._mapper.SetMaskInput(picture.mask and _placed(picture.mask, first, spacing))
        assert look.opacity is not None
        self._colours.BuildFunctionFromTable(0, 1, 256, colour_table(look.colour_map).ravel())
        self._opacities.BuildFunctionFromTable(0, 1, 256, opacity_at(look.opacity, _PLACES))
        self._prop.GetProperty().SetScalarOpacityUnitDistance(OPACITY_DEPTH * frame.diagonal)
        self._prop.GetProperty().SetShade(look.shading)
        self._prop.GetProperty().SetInterpolationType(int(look.filter != "nearest"))
        self._step = float(np.clip(spacing.min(), frame.diagonal / 500, frame.diagonal / 250))
        self._mapper.SetCropping(picture.cut is not None)
        if picture.cut is not None:
            # A little deeper than the faces that cover the cut, or the last samples would tint them.
            corner = np.clip(picture.cut.corner - np.multiply(picture.cut.sides, self._step), first, -first)
            self._mapper.SetCroppingRegionPlanes(*np.column_stack([corner, -first]).ravel())
            self._mapper.SetCroppingRegionFlags(picture.cut.cropping_flags())

    def hide(self) -> None:
        self._prop.VisibilityOff()

    def set_coarseness(self, factor: float) -> None:
        """Cast a ray only every so many pixels, with longer steps."""
        self._mapper.SetImageSampleDistance(factor)
        self._mapper.SetSampleDistance(self._step * min(factor, 2))


def _placed(data: Any, origin: Any, spacing: Any) -> Any:
    placed = vtkImageData()
    placed.ShallowCopy(data)
    placed.SetOrigin(*origin)
    placed.SetSpacing(*spacing)
    return placed
