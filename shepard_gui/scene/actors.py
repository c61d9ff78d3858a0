"""The VTK props of a scene. Each is made once and then given new data, so that nothing is rebuilt."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any

import numpy as np
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  (Importing it registers the OpenGL classes.)
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper, vtkTexture

from ..model.arrays import Array
from ..style.colours import Rgb, unit_colour

#: The fragments that each way of drawing a texture leaves out.
_DISCARDED = {"all": "false", "solid": "gl_FragData[0].a < 0.98", "faint": "gl_FragData[0].a >= 0.98"}


class Actors:
    """Actors by name. `sweep` keeps those drawn since the last sweep, in the order of their drawing."""

    def __init__(self, renderer: Any) -> None:
        self._renderer = renderer
        self._actors: dict[Hashable, Any] = {}
        self._drawn: dict[Hashable, None] = {}
        self._draw_keys: list[object] = []
        #: Names need differ only within one scope. Each field of a picture has its own.
        self.scope = 0

    def draw(
        self,
        name: Hashable,
        data: Any,
        colour: Rgb | None = None,
        *,
        lit: bool = False,
        opacity: float = 1,
        width: float = 1,
        shift: Any = (0, 0, 0),
    ) -> Any:
        """In one colour, or in those that the data has as its scalars."""
        draw_key = (colour and tuple(colour), lit, opacity, width, tuple(shift), _Contents(data))
        actor = self.keep(name, _new_actor, draw_key)
        mapper, surface = actor.GetMapper(), actor.GetProperty()
        if mapper.GetInput() is not data:
            mapper.SetInputData(data)
        mapper.SetScalarVisibility(colour is None)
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

    def draw_behind(self, name: Hashable, data: Any, colour: Rgb, width: float = 1) -> None:
        """Over what was drawn so before, and behind all else. It leaves no depth, so it ends no ray."""
        shader = self.draw(name, data, colour, width=width).GetShaderProperty()
        if not shader.GetNumberOfShaderReplacements():
            shader.AddFragmentShaderReplacement("//VTK::Depth::Impl", True, "gl_FragDepth = 1.0;", False)

    def draw_textured(
        self,
        name: Hashable,
        data: Any,
        texture: Any,
        colour: Rgb = (255, 255, 255),
        *,
        blocky: bool = False,
        in_order: bool = False,
        **options: Any,
    ) -> None:
        """With an RGBA image. `in_order` blends it with what was drawn before it, as suits a flat map.

        Otherwise its solid part is drawn apart, since only that hides a volume behind it.
        """
        is_faded = texture.GetPointData().GetScalars().GetRange(3)[0] < 255
        is_translucent = options.get("opacity", 1) < 1
        for part in ("solid", "faint") if is_faded and not in_order and not is_translucent else ("all",):
            make = partial(_new_textured_actor, _DISCARDED[part])
            actor = self.keep((name, part), make, (blocky, _Contents(texture)))
            self.draw((name, part), data, colour, **options)
            actor.SetForceTranslucent(is_translucent or part == "faint")
            actor.SetForceOpaque(not actor.GetForceTranslucent())
            actor.GetTexture().SetInterpolate(not blocky)
            if actor.GetTexture().GetInput() is not texture:
                actor.GetTexture().SetInputData(texture)

    def keep(self, name: Hashable, make: Callable[[], Any], draw_key: object) -> Any:
        """Show a VTK prop of any kind, or an object that has one as `prop`. It is made only once.

        `draw_key` holds all that decides how it is drawn.
        """
        name = (self.scope, name) if self.scope else name
        self._draw_keys.append((name, draw_key))
        if name not in self._actors:
            self._actors[name] = make()
            self._renderer.AddViewProp(self._prop(name))
        self._drawn[name] = None
        return self._actors[name]

    def sweep(self) -> list[object]:
        """The result is equal for two frames that draw the same."""
        for name in self._actors.keys() - set(self._drawn):
            self._renderer.RemoveViewProp(self._prop(name))
            del self._actors[name]
        props = self._renderer.GetViewProps()
        for name in self._drawn:
            props.RemoveItem(self._prop(name))
            props.AddItem(self._prop(name))
        keys, self._draw_keys, self._drawn = self._draw_keys, [], {}
        return keys

    def _prop(self, name: Hashable) -> Any:
        return getattr(self._actors[name], "prop", self._actors[name])


def _new_actor() -> Any:
    actor = vtkActor()
    actor.SetMapper(vtkPolyDataMapper())
    return actor


def _new_textured_actor(discarded: str) -> Any:
    actor, texture = _new_actor(), vtkTexture()
    texture.SetColorModeToDirectScalars()
    texture.SetWrap(vtkTexture.ClampToEdge)
    actor.SetTexture(texture)
    code = f"//VTK::TCoord::Impl\n  if ({discarded}) discard;\n"
    actor.GetShaderProperty().AddFragmentShaderReplacement("//VTK::TCoord::Impl", True, code, False)
    return actor


class _Contents:
    """VTK polygons or an image. It equals another that holds the same numbers, though made anew."""

    def __init__(self, data: Any) -> None:
        self._data = data

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Contents):
            return NotImplemented
        if self._data is other._data:
            return True
        ours, theirs = list(_arrays(self._data)), list(_arrays(other._data))
        return len(ours) == len(theirs) and all(
            np.array_equal(a, b, equal_nan=True) for a, b in zip(ours, theirs, strict=True)
        )


def _arrays(data: Any) -> Iterator[Array]:
    if data.IsA("vtkImageData"):
        yield np.array([data.GetDimensions(), data.GetOrigin(), data.GetSpacing()])
    elif data.GetNumberOfPoints():
        yield vtk_to_numpy(data.GetPoints().GetData())
        for cells in (data.GetVerts(), data.GetLines(), data.GetPolys(), data.GetStrips()):
            yield vtk_to_numpy(cells.GetOffsetsArray())
            yield vtk_to_numpy(cells.GetConnectivityArray())
    for arrays in (data.GetPointData(), data.GetCellData()):
        yield from (vtk_to_numpy(arrays.GetArray(index)) for index in range(arrays.GetNumberOfArrays()))
