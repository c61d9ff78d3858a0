"""The volume itself, as a translucent medium."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import vtkmodules.vtkRenderingVolumeOpenGL2  # noqa: F401  (Importing it registers the OpenGL classes.)
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPiecewiseFunction
from vtkmodules.vtkRenderingCore import vtkColorTransferFunction, vtkVolume
from vtkmodules.vtkRenderingVolume import vtkGPUVolumeRayCastMapper

from ...model.arrays import Array
from ..colours import OPACITY_DEPTH, ColourScale, colour_table, opacity_at
from ..layer import Canvas, Layer
from ..polydata import image

if TYPE_CHECKING:
    from ..picture import Picture

#: The longest side of a 3D texture that graphics cards can be counted on for.
TEXTURE_SIDE = 2048
_PLACES = np.linspace(0, 1, 256)


class VolumeLayer(Layer):
    def __init__(self, picture: Picture) -> None:
        self.voxels: Any = None
        if picture.thin_axis is None and picture.appearance.show_volume:
            flipped, scale = picture.frame.factors[2] < 0, picture.scale
            values = picture.drawn.values[::-1] if flipped else picture.drawn.values
            key = ("voxels", picture.drawn, scale, flipped)
            self.voxels, self.mask = picture.part(key, lambda: _textures(values, scale))

    def draw(self, canvas: Canvas) -> None:
        if self.voxels is not None:
            actor = canvas.actors.keep("volume", VolumeActor)
            actor.show(canvas.picture, self)
            actor.set_coarseness(canvas.scene.coarseness)


class VolumeActor:
    def __init__(self) -> None:
        self._mapper, self.prop = vtkGPUVolumeRayCastMapper(), vtkVolume()
        self._mapper.AutoAdjustSampleDistancesOff()
        self._mapper.UseJitteringOn()
        self._mapper.SetMaskTypeToBinary()
        self.prop.SetMapper(self._mapper)
        self._colours, self._opacities = vtkColorTransferFunction(), vtkPiecewiseFunction()
        medium = self.prop.GetProperty()
        medium.SetColor(self._colours)
        medium.SetScalarOpacity(self._opacities)
        medium.SetAmbient(0.6)
        medium.SetDiffuse(0.55)
        medium.SetSpecular(0.12)
        medium.SetSpecularPower(24)
        self._voxels: object = None
        self._placing: object = None
        self._step = 1.0
        self._shown: Picture | None = None

    def show(self, picture: Picture, layer: VolumeLayer) -> None:
        if picture is self._shown:
            return
        self._shown = picture
        look, frame, grid = picture.appearance, picture.frame, picture.volume.grid
        first = -np.maximum(np.abs(grid.spacing * frame.factors) * np.subtract(grid.resolution, 1) / 2, 1e-6)
        spacing = -2 * first / np.subtract(layer.voxels.GetDimensions(), 1)
        # By identity: VTK's own == finds images equal that differ in their values.
        if self._voxels is not layer.voxels or self._placing != (frame, grid):
            self._voxels, self._placing = layer.voxels, (frame, grid)
            self._mapper.SetInputData(_placed(layer.voxels, first, spacing))
            self._mapper.SetMaskInput(layer.mask and _placed(layer.mask, first, spacing))
        assert look.opacity is not None
        self._colours.BuildFunctionFromTable(0, 1, 256, colour_table(look.colour_map).ravel())
        self._opacities.BuildFunctionFromTable(0, 1, 256, opacity_at(look.opacity, _PLACES))
        self.prop.GetProperty().SetScalarOpacityUnitDistance(OPACITY_DEPTH * frame.diagonal)
        self.prop.GetProperty().SetShade(look.shading)
        self.prop.GetProperty().SetInterpolationType(int(look.filter != "nearest"))
        self._step = float(np.clip(spacing.min(), frame.diagonal / 500, frame.diagonal / 250))
        self._mapper.SetCropping(picture.cut is not None)
        if picture.cut is not None:
            # A little deeper than the faces that cover the cut, or the last samples would tint them.
            corner = np.clip(picture.cut.corner - np.multiply(picture.cut.sides, self._step), first, -first)
            self._mapper.SetCroppingRegionPlanes(*np.column_stack([corner, -first]).ravel())
            self._mapper.SetCroppingRegionFlags(picture.cut.cropping_flags())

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


def _textures(values: Array, scale: ColourScale) -> tuple[Any, Any]:
    """Places on the colour scale, and a mask if there is NaN."""
    for axis, count in enumerate(values.shape):
        if count > TEXTURE_SIDE:
            values = values.take(np.rint(np.linspace(0, count - 1, TEXTURE_SIDE)).astype(np.intp), axis)
    places = np.empty(values.shape, np.float32)
    for first in range(0, len(values), 8):
        places[first : first + 8] = scale.place(values[first : first + 8])
    missing = np.isnan(places)
    if not missing.any():
        return _with_range(image(places)), None
    # Voxels beside the mask's edge are blended in, so they take their neighbours' values.
    for axis in range(3):
        layers = np.moveaxis(places, axis, 0)
        np.copyto(layers[1:], layers[:-1], where=np.isnan(layers[1:]))
        np.copyto(layers[:-1], layers[1:], where=np.isnan(layers[:-1]))
    return _with_range(image(np.nan_to_num(places, copy=False))), image(
        (~missing).view(np.uint8) * np.uint8(255)
    )


def _with_range(data: Any) -> Any:
    """VTK keeps the range once it is known; finding it here spares the drawing thread."""
    data.GetPointData().GetScalars().GetFiniteRange()
    return data
