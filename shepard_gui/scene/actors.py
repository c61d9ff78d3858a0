"""The VTK props of a scene. Each is made once and then given new data, so that nothing is rebuilt."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cache
from typing import Any

import numpy as np
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  (Importing it registers the OpenGL classes.)
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkLookupTable
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper

from .colours import Rgb, colours_at, unit_colour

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
        actor = self.keep(name, _new_actor)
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

    def keep(self, name: Hashable, make: Callable[[], Any]) -> Any:
        """Show a VTK prop of any kind, or an object that has one as `prop`. It is made only once."""
        if name not in self._actors:
            self._actors[name] = make()
            self._renderer.AddViewProp(self._prop(name))
        self._drawn.append(name)
        return self._actors[name]

    def sweep(self) -> None:
        for name in self._actors.keys() - set(self._drawn):
            self._renderer.RemoveViewProp(self._prop(name))
            del self._actors[name]
        props = self._renderer.GetViewProps()
        for name in self._drawn:
            props.RemoveItem(self._prop(name))
            props.AddItem(self._prop(name))
        self._drawn = []

    def _prop(self, name: Hashable) -> Any:
        return getattr(self._actors[name], "prop", self._actors[name])


def _new_actor() -> Any:
    actor = vtkActor()
    actor.SetMapper(vtkPolyDataMapper())
    return actor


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
