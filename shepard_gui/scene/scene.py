"""Shows a picture on a VTK renderer. Use it from the thread that draws."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.appearance import Camera
from ..model.arrays import Floats
from .annotations import legend
from .annotations.axes import lay_out_axes
from .annotations.sprites import Sprite, SpriteLayer, disc
from .colours import DARK, HIGHLIGHT, Rgb, unit_colour
from .layers.actors import Actors, VolumeActor
from .picture import Picture
from .polydata import polydata, segments
from .view import View

#: Render windows smooth edges with this many samples a pixel.
SAMPLES = 4
_OUTLINE = (190, 196, 208)
_EDGES = {"delaunay": (225, 229, 236), "voronoi": (255, 130, 170)}
# Drawn on the point sprite's own square, which every OpenGL has; spheres need a slow geometry shader.
_ROUND_POINTS = """//VTK::Color::Impl
  float fromCentre = length(gl_PointCoord - 0.5) * 2.0;
  if (fromCentre > 1.0) discard;
  float pixel = 2.0 * abs(dFdx(gl_PointCoord.x));
  diffuseColor = mix(diffuseColor, vec3(SHADE), clamp((fromCentre - RIM) / pixel + 0.6, 0.0, 1.0));
  opacity = clamp((1.0 - fromCentre) / pixel + 0.3, 0.0, 1.0);
"""


@dataclass(frozen=True, eq=False)
class Overlay:
    """Segments (n, 2, 3) and markers (n, 3) in the data's coordinates. Markers are never hidden."""

    lines: Floats | None = None
    markers: Floats | None = None
    colour: Rgb = HIGHLIGHT
    width: float = 2.0
    #: Whether the lines follow the surface of a relief.
    draped: bool = True


class Scene:
    """Set the attributes and render. Two scenes that are given the same `Camera` show the same view."""

    def __init__(self, renderer: Any) -> None:
        self.renderer = renderer
        self.picture: Picture | None = None
        self.camera: Camera | None = None
        self.caption = ""
        self.overlays: dict[str, Overlay] = {}
        #: Above 1, quality is traded for speed while something moves.
        self.coarseness = 1.0
        #: Device pixels for a logical one, on a screen.
        self.pixel_ratio = 1.0
        #: In place of the palette's.
        self.background: Rgb | None = None
        self.show_orientation = True
        self._actors, self._volume = Actors(renderer), VolumeActor(renderer)
        self._sprites = SpriteLayer(renderer)
        self._shown: Picture | None = None
        self._lines: dict[str, tuple[object, Any]] = {}
        # The default headlight stays: with any other light, VTK adds a volume's ambient term as white.
        renderer.SetBackground(*unit_colour(DARK.background))

    def view(self, size: tuple[int, int] | None = None) -> View | None:
        if self.picture is None:
            return None
        size, bar = size or self.renderer.GetSize(), self.picture.appearance.show_colour_bar
        return View(self.picture.frame, self.camera, size, bar, self.pixel_ratio)

    def update(self) -> None:
        """Bring the renderer up to date; call it before each render."""
        picture, view = self.picture, self.view()
        if picture is None or view is None:
            self._volume.hide()
            self._shown = None
            self._sprites.show([])
            self._actors.sweep()
            return
        view.aim(self.renderer.GetActiveCamera())
        self.renderer.SetBackground(*unit_colour(self.background or picture.palette.background))
        if picture is not self._shown:
            self._shown = picture
            self._volume.show(picture)
        self._volume.set_coarseness(self.coarseness)
        # Lines and points that lie on a surface are moved a little towards the eye.
        lift = view.back * view.pixel * view.unit * (2 if picture.frame.is_relief else 1)
        self._draw_field(picture, view, lift)
        sprites = self._draw_axes(picture, view, lift) if picture.appearance.show_axes else []
        sprites += self._draw_overlays(picture, view, lift)
        # Last, since their soft edges blend with whatever is already there.
        self._draw_points(picture, view, lift)
        self._sprites.show(sprites + self._legend(picture, view))
        self._actors.sweep()

    def _draw_field(self, picture: Picture, view: View, lift: Floats) -> None:
        draw, colour_map = self._actors.draw, picture.appearance.colour_map
        lit = picture.frame.is_relief and picture.appearance.shading
        for sheet in picture.sheets:
            draw(("sheet", sheet.axis), sheet.data, colour_map=colour_map, lit=lit)
            if sheet.lines is not None:
                name = ("isolines", sheet.axis)
                draw(name, sheet.lines, colour_map=colour_map, contrast=True, width=view.unit, shift=lift)
            if sheet.outline is not None:
                draw(("outline", sheet.axis), sheet.outline, _OUTLINE, width=view.unit, shift=2 * lift)
        for kind, data in picture.edges.items():
            ink = _EDGES[kind] if picture.frame.is_map else picture.palette.muted
            draw(("edges", kind), data, ink, width=view.unit, shift=2 * lift)
        for index, (surface, data) in enumerate(picture.surfaces):
            colour, opacity = picture.colour_of(surface), surface.opacity
            if picture.thin_axis is None:
                draw(("surface", index), data, colour, lit=True, opacity=opacity)
            else:
                draw(("level", index), data, colour, width=2.5 * view.unit, shift=2 * lift)

    def _draw_points(self, picture: Picture, view: View, lift: Floats) -> None:
        if picture.cloud is None:
            return
        data = picture.cloud.data if self.coarseness == 1 else picture.cloud.quick_data
        size = picture.appearance.point_size or 1
        if picture.point_colours is not None and picture.asked.point_size is None:
            size = max(1.4 * size, 4.5)  # They are now what is being looked at.
        rim = 1 - 2.2 / size if size >= 3.5 else 2.0
        name, shift = ("points", rim, picture.frame.is_map), lift * (4 if picture.frame.is_map else 0)
        shader = self._actors.draw(name, data, width=size * view.point_unit, shift=shift).GetShaderProperty()
        if not shader.GetNumberOfShaderReplacements():
            shade = "0.97" if picture.frame.is_map else "diffuseColor * 0.7 + 0.2"
            code = _ROUND_POINTS.replace("RIM", f"{rim:.3f}").replace("SHADE", shade)
            shader.AddFragmentShaderReplacement("//VTK::Color::Impl", True, code, False)

    def _draw_axes(self, picture: Picture, view: View, lift: Floats) -> list[Sprite]:
        axes, palette, draw = lay_out_axes(picture, view), picture.palette, self._actors.draw
        if picture.appearance.background != "transparent":
            quads = np.arange(4 * len(axes.walls)).reshape(-1, 4)
            draw("walls", polydata(axes.walls, quads), palette.wall, shift=-4 * lift)
        draw("grid", segments(axes.grid), palette.grid, width=view.unit, shift=-lift / 2)
        draw("edges", segments(axes.edges), palette.edge, width=view.unit)
        room = view.size[0] - 84 * view.unit * picture.appearance.show_colour_bar
        return [label for label in axes.labels if 0 < label.x < room and 0 < label.y < view.size[1]]

    def _draw_overlays(self, picture: Picture, view: View, lift: Floats) -> list[Sprite]:
        sprites, kept = [], dict[str, tuple[object, Any]]()
        for name, overlay in self.overlays.items():
            if overlay.lines is not None:
                key = (overlay, picture.frame, picture if picture.frame.is_relief else None)
                known, data = self._lines.get(name, (None, None))
                place = picture.to_scene if overlay.draped else picture.frame.to_scene
                data = data if known == key else segments(place(overlay.lines.reshape(-1, 3)))
                kept[name] = (key, data)
                width = overlay.width * view.unit
                self._actors.draw(("overlay", name), data, overlay.colour, width=width, shift=3 * lift)
            if overlay.markers is not None:
                seen = view.project(picture.to_scene(overlay.markers))
                sprites += [Sprite(disc(13 * view.unit, overlay.colour), x, y) for x, y, z in seen if z > 0]
        self._lines = kept
        return sprites

    def _legend(self, picture: Picture, view: View) -> list[Sprite]:
        look, palette, other = picture.appearance, picture.palette, picture.point_colours
        bars = [(picture.scale, look.colour_map, picture.volume.labels.value)]
        if other is not None and picture.cloud is not None:
            bars.append((other.scale, other.colour_map, other.title))
        sprites = []
        for index, bar in enumerate(bars if look.show_colour_bar else []):
            sprites += legend.colour_bar(view, *bar, palette, (index, len(bars)))
        if look.show_axes and self.show_orientation and not view.is_flat:
            sprites.append(legend.orientation_marker(view))
        if self.caption:
            sprites.append(legend.caption(view, self.caption, palette))
        return sprites
