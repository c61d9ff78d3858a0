"""Everything slow about drawing, done ahead on any thread. Parts that a change leaves alone are reused."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from ..methods.base import Method
from ..model.appearance import Appearance, Isosurface
from ..model.arrays import Array, Floats, Triple
from ..model.points import Points
from ..model.volume import Volume
from . import automatic
from .colours import DARK, WHITE, ColourScale, Palette, Rgb, colours_at, surface_colour
from .frame import Frame, triple
from .layers.cutaway import Cut
from .layers.edges import edges_of, in_pieces, within
from .layers.reconstruction import SMOOTH_FILTERS, refined, voxel_surface
from .layers.slices import isolines, outline, sheet, values_at
from .layers.surfaces import drawn_surface
from .polydata import image, polydata, segments

T = TypeVar("T")
ISOLINES = 14
#: How many points are drawn while the view moves.
QUICK_POINTS = 60_000
#: The longest side of a 3D texture that graphics cards can be counted on for.
TEXTURE_SIDE = 2048
HISTOGRAM_BINS = 96
_NEUTRAL = (200, 204, 212)


@dataclass(frozen=True, eq=False)
class PointColours:
    """Colours for the points other than those of their values, such as residuals. NaN hides a point."""

    values: Floats
    scale: ColourScale
    colour_map: str
    title: str


@dataclass(frozen=True, eq=False)
class Cloud:
    #: Which points are drawn, and where in the scene.
    indices: Array
    xyz: Floats
    data: Any
    quick_data: Any


@dataclass(frozen=True, eq=False)
class Sheet:
    axis: int
    #: Whether it is only the face that the cut-away lays bare.
    is_face: bool
    data: Any
    lines: Any | None
    #: Unlit faces have no other sign of where one ends and the next begins.
    outline: Any | None


class Picture:
    """A volume and its points, ready to draw. It is not changed once made.

    With `hold`, what was automatic in `previous` stays as it was: for previews and animations.
    It also skips a slow filter, but not in an animation, which is held from its first picture on.
    The edges measure distance as `method` does.
    """

    def __init__(
        self,
        volume: Volume,
        points: Points,
        appearance: Appearance,
        previous: Picture | None = None,
        *,
        hold: bool = False,
        point_colours: PointColours | None = None,
        method: Method | None = None,
    ) -> None:
        self.volume, self.points, self.asked, self.point_colours = volume, points, appearance, point_colours
        self._parts: dict[Hashable, Any] = {}
        self._earlier = previous._parts if previous else {}
        if hold and previous and previous.volume.labels == volume.labels:
            appearance = _held(appearance, previous)
        if point_colours is not None and self.asked.show_points is None:
            appearance = replace(appearance, show_points=True)
        #: With its automatic values filled in.
        self.appearance = look = automatic.resolve(appearance, volume, points)
        self.scale = automatic.scale_of(look)
        self.frame = Frame.of(volume, points, look)
        #: Where the three slices cross, in the data's coordinates.
        self.crossing = self._crossing()
        resolution = volume.grid.resolution
        #: The axis with one node, if the grid is a plane and not a volume.
        self.thin_axis = next((axis for axis in (2, 1, 0) if resolution[axis] == 1), None)
        self.cut = (
            Cut.of(look, triple(self.frame.to_scene(self.crossing))) if self.thin_axis is None else None
        )
        self._is_film: bool = hold and (previous is None or previous._is_film)
        #: The volume through the filter.
        self.drawn = self._drawn(hurried=hold and not self._is_film)
        self.method = method
        #: Why something that was asked for is not drawn.
        self.notes: list[str] = []
        wanted = {"delaunay": look.show_delaunay, "voronoi": look.show_voronoi}
        self.edges = {kind: data for kind in wanted if wanted[kind] and (data := self._edges(kind))}
        self.voxels, self.mask = self._voxels()
        self.sheets = self._sheets()
        shown = look.isosurfaces if look.show_isosurfaces else ()
        self.surfaces = [(surface, self._surface(surface.level)) for surface in shown]
        self.cloud = self._cloud() if look.show_points else None
        #: How many voxels lie at each place on the colour scale, in a sample of them.
        self.histogram = self._part(("histogram", volume, self.scale), self._histogram)
        self._earlier = {}

    @property
    def palette(self) -> Palette:
        return DARK if self.appearance.background == "dark" else WHITE

    def colour_of(self, surface: Isosurface) -> Rgb:
        if self.thin_axis is not None and surface.colour is None:
            return (255, 255, 255)  # Its own colour would vanish on the map.
        return surface_colour(surface, self.scale, self.appearance.colour_map)

    def to_scene(self, xyz: Floats) -> Floats:
        """Positions (n, 3) in the scene; on a map they are laid on its surface."""
        if not self.frame.is_map:
            return self.frame.to_scene(xyz)
        return self._on_map(xyz, values_at(self.drawn, xyz) if self.frame.is_relief else xyz[:, 2])

    def _on_map(self, xyz: Floats, values: Floats) -> Floats:
        lower, upper = self.frame.lower[2], self.frame.upper[2]
        heights = np.clip(np.nan_to_num(self.scale.place(values)).astype(float), lower, upper)
        return self.frame.to_scene(np.column_stack([xyz[:, :2], heights]))

    def _part(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._parts:
            self._parts[key] = self._earlier[key] if key in self._earlier else make()
        return self._parts[key]

    def _drawn(self, hurried: bool) -> Volume:
        key = ("refined", self.volume, self.appearance.filter)
        if self.appearance.filter not in SMOOTH_FILTERS or (hurried and key not in self._earlier):
            return self.volume
        return self._part(key, lambda: refined(*key[1:]))

    def _edges(self, kind: str) -> Any:
        grid, method, relief = self.volume.grid, self.method, self.frame.is_relief
        key = (kind, self.points, method and (method.scale, method.angles), grid.lower, grid.upper)
        edges = self._part(key, lambda: edges_of(kind, self.points, method, grid))
        if edges.lines is None:
            return self.notes.append(edges.note)

        def make() -> Any:
            assert edges.lines is not None
            lines = within(edges.lines, grid)
            if relief:
                lines = in_pieces(lines)
                # Where the map has a hole there is nothing to lie on.
                lines = lines[np.isfinite(values_at(self.drawn, lines.reshape(-1, 3))).reshape(-1, 2).all(1)]
            return segments(self.to_scene(lines.reshape(-1, 3)))

        return self._part((edges, self.frame, relief and (self.drawn, self.scale)), make)

    def _histogram(self) -> Array:
        places = np.clip(self.scale.place(automatic.sample_of(self.volume.values)), 0, 1)
        return np.histogram(places, HISTOGRAM_BINS, (0, 1))[0]

    def _crossing(self) -> Triple:
        grid = self.volume.grid
        stated = [np.nan if part.position is None else part.position for part in self.appearance.slices]
        middle = np.add(grid.lower, grid.upper) / 2
        free = np.isnan(stated) | np.equal(grid.resolution, 1)
        return triple(np.clip(np.where(free, middle, stated), grid.lower, grid.upper))

    def _voxels(self) -> tuple[Any, Any]:
        if self.thin_axis is not None or not self.appearance.show_volume:
            return None, None
        flipped = self.frame.factors[2] < 0
        values = self.drawn.values[::-1] if flipped else self.drawn.values
        return self._part(("voxels", self.drawn, self.scale, flipped), lambda: _textures(values, self.scale))

    def _whole_sheet(self, axis: int) -> Any:
        blocky = self.appearance.filter == "nearest"
        inputs = (self.drawn, axis, self.crossing[axis], self.scale, self.frame, blocky)
        return self._part(("sheet", *inputs), lambda: sheet(*inputs))

    def _sheets(self) -> list[Sheet]:
        look = self.appearance
        if self.thin_axis is not None:
            # With nothing else to see, levels are drawn on the map and not in its place.
            shown = look.show_volume or (look.show_isosurfaces and look.isosurfaces)
            return [self._sheet(self.thin_axis, False)] if shown else []
        faces = self.cut.axes if self.cut and look.show_volume else []
        shown_axes = [axis for axis in range(3) if look.slices[axis].visible or axis in faces]
        return [self._sheet(axis, not look.slices[axis].visible) for axis in shown_axes]

    def _sheet(self, axis: int, is_face: bool) -> Sheet:
        whole, cut, lined = self._whole_sheet(axis), self.cut, self.appearance.isolines

        def make() -> Sheet:
            data = whole
            if cut is not None and (is_face or axis not in cut.axes):
                data = cut.face(whole, axis) if is_face else cut.kept(whole)
            places = self.scale.place([value for value, _ in self.scale.ticks(ISOLINES)])
            places = places[(places > 1e-4) & (places < 1 - 1e-4)]
            lines = isolines(data, places) if lined and len(places) else None
            return Sheet(axis, is_face, data, lines, outline(data) if self.thin_axis is None else None)

        inputs = (self.drawn, self.appearance.filter, axis, self.crossing[axis], self.scale, self.frame)
        return self._part(("lined", *inputs, cut, is_face, lined), make)

    def _surface(self, level: float) -> Any:
        inputs, cut = (self.drawn, level, self.frame), self.cut
        surface = voxel_surface if self.appearance.filter == "nearest" else drawn_surface
        if self.thin_axis is not None:
            whole = self._whole_sheet(self.thin_axis)
            return self._part(
                ("line", surface, *inputs, self.scale), lambda: isolines(whole, self.scale.place([level]))
            )
        whole = self._part((surface, *inputs), lambda: surface(*inputs))
        return whole if cut is None else self._part((surface, *inputs, cut), lambda: cut.kept(whole))

    def _cloud(self) -> Cloud:
        points, frame = self.points, self.frame
        measured = automatic.shows_the_points_values(self.volume, points)
        own = PointColours(points.values, self.scale, self.appearance.colour_map, "") if measured else None
        colouring = self.point_colours or own

        def make() -> Cloud:
            on_map = frame.is_map and measured
            xyz = self._on_map(points.xyz, points.values) if on_map else self.to_scene(points.xyz)
            kept = (np.abs(xyz) <= frame.half + 1e-6).all(axis=1)
            if colouring is not None:
                kept &= np.isfinite(colouring.values)
            indices = np.flatnonzero(kept & ~self.cut.removes(xyz) if self.cut else kept)
            xyz = xyz[indices]
            colours = np.full(xyz.shape, _NEUTRAL, np.uint8)
            if colouring is not None:
                colours = colours_at(colouring.colour_map, colouring.scale.place(colouring.values[indices]))
            data = polydata(xyz, np.arange(len(xyz))[:, None], colours)
            if len(xyz) <= QUICK_POINTS:
                return Cloud(indices, xyz, data, data)
            few = np.random.default_rng(0).integers(len(xyz), size=QUICK_POINTS)
            return Cloud(indices, xyz, data, polydata(xyz[few], np.arange(len(few))[:, None], colours[few]))

        draped = self.drawn if frame.is_relief and not measured else None
        looks = (self.scale, self.appearance.colour_map, measured, self.point_colours)
        return self._part(("cloud", points, frame, self.cut, draped, *looks), make)


def _held(appearance: Appearance, previous: Picture) -> Appearance:
    def alike(*names: str) -> bool:
        return all(getattr(appearance, name) == getattr(previous.asked, name) for name in names)

    names = ["exaggeration", "show_points", "point_size"]
    if alike("colour_range", "log_colours"):
        names += ["colour_range", "log_colours", "opacity"]
    return replace(appearance, **{name: getattr(previous.appearance, name) for name in names if alike(name)})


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
