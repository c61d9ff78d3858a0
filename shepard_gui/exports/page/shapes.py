"""Any layer of a picture as meshes, lines and points: it is asked to draw, and its actors are read."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkTriangleFilter
from vtkmodules.vtkRenderingCore import vtkRenderer

from ...model.arrays import Array
from ...scene.actors import Actors
from ...scene.geometry.polydata import filtered
from ...scene.geometry.view import View
from ...scene.layer import Canvas, Layer
from ...scene.layers.coloured_surface import RIM_SHADE
from ...scene.picture import Picture
from .blobs import Blobs, packed_image

#: Positions are rounded to this share of the box's longest side, which makes them compress.
GRAIN = 2.0**-18


class _Recorder(Actors):
    def __init__(self) -> None:
        super().__init__(vtkRenderer())
        self.drawn: list[tuple[tuple[Any, ...], Any]] = []

    def draw(self, name: Hashable, *arguments: Any, **options: Any) -> Any:
        actor = super().draw(name, *arguments, **options)
        self.drawn.append((name if isinstance(name, tuple) else (name,), actor))
        return actor

    def draw_textured(self, *arguments: Any, **options: Any) -> None:
        """In one piece, since the page itself parts what is solid from what is faint."""
        options["in_order"] = True
        super().draw_textured(*arguments, **options)


def shapes_of(layer: Layer, picture: Picture, view: View, blobs: Blobs) -> Iterator[dict[str, Any]]:
    """Each is a `Shape` of resources/page/types.d.ts, without its layer's name."""
    recorder = _Recorder()
    layer.draw(Canvas(picture, view, recorder))
    for name, actor in recorder.drawn:
        surface, mapper = actor.GetProperty(), actor.GetMapper()
        data = filtered(vtkTriangleFilter(), mapper.GetInput())
        if not data.GetNumberOfCells():
            continue
        mapper.SetInputData(data)
        colours = mapper.MapScalars(1.0)
        shade = RIM_SHADE if name[-1] == "rims" else 1
        style = {
            "colour": [255 * shade * part for part in surface.GetDiffuseColor()]
            + [255 * surface.GetOpacity()],
            "lit": bool(surface.GetLighting()),
            "width": surface.GetLineWidth(),
            "lift": round(float(np.dot(actor.GetPosition(), view.back) / view.pixel), 3),
        }
        arrays = {"positions": positions_of(vtk_to_numpy(data.GetPoints().GetData()))}
        arrays |= {} if colours is None else {"colours": vtk_to_numpy(colours)}
        for kind, cells in (("points", data.GetVerts()), ("lines", data.GetLines())):
            if len(ends := vtk_to_numpy(cells.GetConnectivityArray())):
                mark = name[0] if name[0] in ("disc", "triangle") else "square"
                parts = {key: blobs.array(array[ends]) for key, array in arrays.items()}
                yield {"kind": kind, "mark": mark, **style, **parts}
        if data.GetNumberOfPolys():
            parts = {key: blobs.array(array) for key, array in arrays.items()}
            yield {"kind": "mesh", **style, **parts, **_faces(data, actor.GetTexture(), blobs)}


def positions_of(xyz: Array) -> Array:
    return (np.rint(xyz / GRAIN) * GRAIN).astype(np.float32)


def _faces(data: Any, texture: Any, blobs: Blobs) -> dict[str, Any]:
    corners, arrays = vtk_to_numpy(data.GetPolys().GetConnectivityArray()), data.GetPointData()
    parts = {"triangles": blobs.array(corners.astype(np.uint32).reshape(-1, 3), 1)}
    if arrays.GetNormals() is not None:
        normals = np.nan_to_num(vtk_to_numpy(arrays.GetNormals()))
        parts["normals"] = blobs.array(np.rint(127 * normals).astype(np.int8))
    if texture is not None:
        image = texture.GetInput()
        pixels = vtk_to_numpy(image.GetPointData().GetScalars()).reshape(*image.GetDimensions()[1::-1], -1)
        parts["image"] = blobs.add(packed_image(pixels))
        parts["uv"] = blobs.array(positions_of(vtk_to_numpy(arrays.GetTCoords())))
    return parts
