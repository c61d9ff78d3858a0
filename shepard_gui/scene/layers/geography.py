"""Coasts, the border, plans and images: on a map's surface, or on top of the box."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from vtkmodules.vtkRenderingCore import vtkTexture

from ...model.arrays import Floats
from ...model.errors import ShepardError
from ...model.notes import message_of
from ...workflow import surroundings
from ..geometry.polydata import image, polydata, quads, segments
from ..layer import Canvas, Layer
from ..picture_data import PictureData
from .edges import in_pieces

if TYPE_CHECKING:
    from ...datasets.geography.overlays import MapImage

#: By the kind of line, its opacity and that of the casing which makes it show on any colour.
_OPACITIES = {
    "state": (0.4, 0),
    "country": (0.4, 0),
    "coast": (1, 0.35),
    "plan": (0.4, 0),
    "border": (1, 0.6),
}
_LIGHT, _DARK = (240, 243, 248), (24, 27, 33)
#: An image on a relief follows it at this many nodes along each side.
DRAPED_NODES = 200


class GeographyLayer(Layer):
    """Draws the coasts, the border, and the plans and images of a project."""

    def __init__(self, picture: PictureData) -> None:
        #: VTK's data by the kind of line.
        self.lines: dict[str, Any] = {}
        #: Why an overlay is not drawn.
        self.notes: list[str] = []
        self.has_images = False
        self._marks: Any = None
        self._images: list[tuple[Any, Any, float]] = []
        if (model := picture.model) is None:
            return
        project, box = model.project, surroundings.box_of(model)
        try:
            plans = surroundings.plans_of(model)
        except ShepardError as error:
            # The volume is sound, so a project whose plan has been moved still opens.
            plans = []
            self.notes.append(message_of(error))
        self.notes += [note for plan in plans for note in plan.notes]
        picture.notes += self.notes
        surface = (picture.frame, picture.frame.is_relief and (picture.drawn, picture.scale))

        def lines() -> dict[str, Any]:
            found = {**surroundings.coasts_of(model), "border": surroundings.border_lines_of(model)}
            found["plan"] = [line for plan in plans for line in plan.lines]
            for kind in found.keys() & {"state", "country", "plan"}:
                found[kind] = _simplified(
                    found[kind], max(box.upper[0] - box.lower[0], box.upper[1] - box.lower[1])
                )
            return {kind: _polylines(picture, found[kind]) for kind in _OPACITIES if found.get(kind)}

        key = (box, surface, project.surroundings.show_coasts, project.mask.border, *plans)
        self.lines = picture.part(("geography", *key), lines)
        if len(marks := np.concatenate([np.empty((0, 2)), *(plan.marks for plan in plans)])):
            self._marks = polydata(_on_top(picture, marks), np.arange(len(marks))[:, None])
        opacity = project.surroundings.overlay_opacity
        images = [(plan.image, opacity) for plan in plans if plan.image]
        self.has_images = bool(images)
        if picture.frame.is_map and not picture.frame.is_relief:
            shading = ("shading", box, surroundings.ground_of(model))
            shade = picture.part(shading, lambda: surroundings.shading_of(model))
            images = [(shade, 1.0), *images] if shade else images
        for each, opacity in images:
            mesh, texture = picture.part((each, surface), lambda each=each: _textured(picture, each))  # type: ignore[misc]
            self._images.append((mesh, texture, opacity))

    def draw(self, canvas: Canvas) -> None:
        unit, lift, draw = canvas.view.unit, canvas.lift, canvas.actors.draw
        for index, (mesh, pixels, opacity) in enumerate(self._images):
            shift = lift * (0.3 + 0.5 * index / len(self._images))
            actor = draw(("image", index), mesh, (255, 255, 255), opacity=opacity, shift=shift)
            if actor.GetTexture() is None:
                actor.SetTexture(vtkTexture())
                actor.GetTexture().InterpolateOn()
                actor.GetTexture().EdgeClampOn()
            if actor.GetTexture().GetInput() is not pixels:
                actor.GetTexture().SetInputData(pixels)
        ink, casing = (_LIGHT, _DARK) if canvas.picture.appearance.background == "dark" else (_DARK, _LIGHT)
        for kind, data in self.lines.items():
            opacity, of_casing = _OPACITIES[kind]
            # Over the points, or where they are dense a coast would be left in dashes.
            shift = lift * (5 if opacity == 1 and canvas.view.is_flat else 1.7)
            if of_casing:
                draw(("casing", kind), data, casing, opacity=of_casing, width=2.4 * unit, shift=1.4 * lift)
            draw(("geography", kind), data, ink, opacity=opacity, width=unit, shift=shift)
        if self._marks is not None:
            draw(("casing", "marks"), self._marks, casing, width=5.5 * unit, shift=1.4 * lift)
            draw(("geography", "marks"), self._marks, ink, width=3.5 * unit, shift=1.7 * lift)


def _on_top(picture: PictureData, xy: Floats) -> Floats:
    frame = picture.frame
    top = frame.upper[2] if frame.factors[2] > 0 else frame.lower[2]
    return picture.to_scene(np.column_stack([xy, np.full(len(xy), top)]))


def _simplified(lines: list[Floats], width: float) -> list[Floats]:
    """Translucent segments that are shorter than a pixel would add up to an opaque line."""
    import shapely

    return [shapely.get_coordinates(shapely.LineString(line).simplify(width / 1200)) for line in lines]


def _polylines(picture: PictureData, lines: list[Floats]) -> Any:
    ends = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    if picture.frame.is_relief:
        ends = in_pieces(np.pad(ends, ((0, 0), (0, 0), (0, 1))))[..., :2]
    return segments(_on_top(picture, ends.reshape(-1, 2)))


def _textured(picture: PictureData, laid: MapImage) -> tuple[Any, Any]:
    (west, east, south, north), count = laid.extent, DRAPED_NODES if picture.frame.is_relief else 2
    shares = np.stack(np.meshgrid(*[np.linspace(0, 1, count)] * 2), axis=-1).reshape(-1, 2)
    xy = shares * (east - west, north - south) + (west, south)
    mesh = polydata(_on_top(picture, xy), quads((count, count)), uv=shares)
    return mesh, image(laid.rgba[None], components=4)
