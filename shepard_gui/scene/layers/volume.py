"""The volume itself, as a translucent medium."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import vtkmodules.vtkRenderingVolumeOpenGL2  # noqa: F401  (Importing it registers the OpenGL classes.)
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPiecewiseFunction
from vtkmodules.vtkRenderingCore import vtkColorTransferFunction, vtkVolume
from vtkmodules.vtkRenderingVolume import vtkGPUVolumeRayCastMapper

from ...fields.resampling import bled
from ...model.arrays import Array
from ...model.notes import Note, Setting
from ...style.colours import OPACITY_DEPTH, colours_at, faded_opacity, opacity_at
from ..geometry.polydata import image
from ..geometry.sampling import TEXTURE_SIDE, bytes_on, values_on
from ..layer import Canvas, Layer
from ..picture_data import PictureData
from .baking import MOST_VOXELS, baked_colours, baked_grid

#: Places on the colour scale, and how much of the background a maximum there covers.
MAXIMUM_OPACITY = (0, 0.02, 0.25), (0, 0.3, 1)
#: While a setting is dragged, no more than this many voxels are baked.
HURRIED_VOXELS = 2**17
_PLACES = np.linspace(0, 1, 256)


class VolumeLayer(Layer):
    """A plain volume holds places on the colour scale. The others hold their colours, which is quicker."""

    def __init__(self, picture: PictureData) -> None:
        self.voxels: Any = None
        look = picture.appearance
        if picture.thin_axis is not None or not look.show_volume or look.render == "shells":
            return
        if picture.draw != "fill" or picture.frame.is_map or _is_covered(picture):
            return
        key: tuple[object, ...] = (picture.drawn, picture.scale, picture.frame, picture.support_volume)
        medium = (picture.colour_map, look.opacity, look.extrapolation, look.shading, look.render)
        if look.render == "maximum" or look.has_lamp:
            key, grid = (*key, medium, look.has_lamp and (look.light, picture.cut)), baked_grid(picture)
            # A drag that leaves the light and the opacity alone keeps the voxels that are there.
            if picture.is_hurried and not picture.is_blocky and not picture.has_part((*key, grid)):
                grid = grid.coarsened(HURRIED_VOXELS)
            key = (*key, grid)
            if picture.drawn.values.size > MOST_VOXELS:
                text = "The picture shows only some of so many voxels; {fix} draws them all."
                picture.notes.append(Note("volume-thinned", text, fix=Setting("render", "plain")))
            self.voxels, self.mask = picture.part(
                key, lambda: (_in_box(picture, baked_colours(picture, grid)), None)
            )
        else:
            self.voxels, self.mask = picture.part(("voxels", key), lambda: _textures(picture))
        #: All that decides how it is drawn.
        self.draw_key = (key, medium, picture.is_blocky, picture.is_cyclic, picture.cut)

    def draw(self, canvas: Canvas) -> None:
        if self.voxels is not None:
            draw_key = (self.draw_key, canvas.coarseness)
            canvas.actors.keep(("volume", _kind_of(self.voxels)), VolumeActor, draw_key).show(canvas, self)


def _is_covered(picture: PictureData) -> bool:
    """Rays are cast through one volume alone."""
    above = picture.model.project.layers[picture.index + 1 :] if picture.model else ()
    looks = [layer.appearance for layer in above if layer.shown]
    if is_covered := any(look.draw == "fill" and look.show_volume for look in looks):
        text = "Only one field can fill the box, so {name} does not; {fix} shows it beside the other."
        name, fix = picture.volume.labels.value, Setting("draw", "surfaces")
        picture.notes.append(Note("one-volume", text, name=name, fix=fix))
    return is_covered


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
        self._shown: object = None

    def show(self, canvas: Canvas, layer: VolumeLayer) -> None:
        picture, coarseness = canvas.picture, canvas.coarseness
        if self._shown == (layer.draw_key, coarseness):
            return
        self._shown = (layer.draw_key, coarseness)
        look, frame, medium = picture.appearance, picture.frame, self.prop.GetProperty()
        # By identity: VTK's own == finds images equal that differ in their values.
        if self._voxels is not layer.voxels:
            self._voxels = layer.voxels
            self._mapper.SetInputData(layer.voxels)
            self._mapper.SetMaskInput(layer.mask)
        step = float(np.clip(min(layer.voxels.GetSpacing()), frame.diagonal / 500, frame.diagonal / 250))
        if _is_baked(layer.voxels):
            # Its opacity is already averaged over each voxel, so a longer step misses no thin shell.
            voxel = np.prod(layer.voxels.GetSpacing()) ** (1 / 3)
            step = float(np.clip(1.5 * voxel, frame.diagonal / 300, frame.diagonal / 150))
        # While something moves, a ray is cast only every so many pixels, with longer steps.
        self._mapper.SetImageSampleDistance(coarseness)
        self._mapper.SetSampleDistance(step * min(coarseness, 2))
        if _is_baked(layer.voxels):
            self._set_baked(picture)
        else:
            self._set_colours(picture, step * min(coarseness, 2))
            medium.SetShade(look.shading)
        medium.SetInterpolationType(int(not (picture.is_blocky or picture.is_cyclic)))
        self._mapper.SetCropping(picture.cut is not None)
        if picture.cut is not None:
            # A little deeper than the faces that cover the cut, or the last samples would tint them.
            far = np.array(layer.voxels.GetBounds()[1::2])
            corner = np.clip(picture.cut.corner - np.multiply(picture.cut.sides, step), -far, far)
            self._mapper.SetCroppingRegionPlanes(*np.column_stack([corner, far]).ravel())
            self._mapper.SetCroppingRegionFlags(picture.cut.cropping_flags())

    def _set_baked(self, picture: PictureData) -> None:
        """The fourth byte is the root of the opacity, or for a maximum the place on the colour scale."""
        medium, is_maximum = self.prop.GetProperty(), picture.appearance.render == "maximum"
        medium.IndependentComponentsOff()
        # Or VTK would spread the part of the table between the least and the greatest byte over all bytes.
        self._mapper.SetScalarOpacityRangeType(vtkGPUVolumeRayCastMapper.NATIVE)
        medium.SetScalarOpacityUnitDistance(3, OPACITY_DEPTH * picture.frame.diagonal)
        opacities = np.interp(_PLACES, *MAXIMUM_OPACITY) if is_maximum else _PLACES**2
        self._opacities.BuildFunctionFromTable(0, 255, 256, opacities)
        if is_maximum:
            self._mapper.SetBlendModeToMaximumIntensity()
        else:
            self._mapper.SetBlendModeToComposite()

    def _set_colours(self, picture: PictureData, step: float) -> None:
        look, medium, depth = (
            picture.appearance,
            self.prop.GetProperty(),
            OPACITY_DEPTH * picture.frame.diagonal,
        )
        assert look.opacity is not None
        arrays = _arrays_of(self._voxels)
        if not arrays.HasArray("support"):
            self._colours.BuildFunctionFromTable(
                0, 1, 256, colours_at(picture.colour_map, _PLACES).ravel() / 255
            )
            self._opacities.BuildFunctionFromTable(0, 1, 256, opacity_at(look.opacity, _PLACES))
            medium.SetScalarOpacityUnitDistance(depth)
            return
        # A table of two dimensions spans the arrays' own ranges, and holds the opacity of one step.
        (low, high), (least, most) = (
            arrays.GetArray(name).GetFiniteRange() for name in ("values", "support")
        )
        places, support = np.linspace(low, high, 768), np.linspace(least, most, 64)[:, None] / 255
        table = np.empty((1, len(support), len(places), 4), np.float32)
        table[..., :3] = colours_at(picture.colour_map, places) / 255
        opacity = faded_opacity(opacity_at(look.opacity, places), support, look.extrapolation)
        table[..., 3] = 1 - (1 - opacity) ** (step / depth)
        medium.SetTransferFunction2D(image(table, components=4))
        medium.SetTransferFunctionModeTo2D()
        self._mapper.SetTransfer2DYAxisArray("support")


def _textures(picture: PictureData) -> tuple[Any, Any]:
    """Places on the colour scale with the support beside them, and a mask if there is NaN."""
    grid, values = picture.drawn.grid, picture.drawn.values
    if max(grid.resolution) > TEXTURE_SIDE:
        x, y, z = (min(count, TEXTURE_SIDE) for count in grid.resolution)
        grid = replace(grid, resolution=(x, y, z))
        values = values_on(picture.drawn, grid, blocky=True)
    places = np.empty(values.shape, np.float32)
    upright = slice(None, None, -1 if picture.frame.factors[2] < 0 else 1)
    for first in range(0, len(values), 8):
        places[first : first + 8] = picture.scale.place(values[upright][first : first + 8])
    missing, mask = np.isnan(places), None
    if missing.any():
        # Voxels beside the mask's edge are blended in, so they take their neighbours' values.
        places, mask = bled(places, 1), _in_box(picture, (~missing).view(np.uint8) * np.uint8(255))
    voxels = _in_box(picture, places)
    if (coarse := picture.support_volume) is not None:
        support = picture.part(("fade", coarse, grid), lambda: bytes_on(coarse, grid))
        array = numpy_to_vtk(np.ascontiguousarray(support[upright]).ravel())
        array.SetName("support")
        array.GetFiniteRange()
        _arrays_of(voxels).AddArray(array)
    return voxels, mask


def _in_box(picture: PictureData, values: Array) -> Any:
    """An image that fills the frame, with the values on its nodes or in its cells as the grid has them."""
    data, half, counts = vtkImageData(), np.maximum(picture.frame.half, 1e-6), np.array(values.shape[2::-1])
    in_cells = picture.drawn.grid.registration == "cell"
    data.SetDimensions(*(counts + in_cells))
    data.SetOrigin(*-half)
    data.SetSpacing(*(2 * half / (counts + in_cells - 1)))
    scalars = numpy_to_vtk(values.reshape(-1, *values.shape[3:]))
    scalars.SetName("values")
    scalars.GetFiniteRange()  # VTK keeps it; finding it here spares the drawing thread.
    (data.GetCellData() if in_cells else data.GetPointData()).SetScalars(scalars)
    return data


def _arrays_of(data: Any) -> Any:
    return data.GetCellData() if data.GetCellData().GetScalars() else data.GetPointData()


def _is_baked(voxels: Any) -> bool:
    return bool(_arrays_of(voxels).GetScalars().GetNumberOfComponents() == 4)


def _kind_of(voxels: Any) -> tuple[int, int, bool]:
    """A mapper is not rebuilt for another kind of input, so each kind has its own."""
    return (
        voxels.GetPointData().GetNumberOfArrays(),
        voxels.GetCellData().GetNumberOfArrays(),
        _is_baked(voxels),
    )
