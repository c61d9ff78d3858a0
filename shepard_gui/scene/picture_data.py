"""What all the layers of a picture share: the volume, its colours, its frame and its support."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, Self, TypeVar

import numpy as np

from ..fields.resampling import evened
from ..fields.support import support_for
from ..methods.base import Method
from ..model.arrays import Array, Floats, Triple
from ..model.field import Field
from ..model.notes import Note, code_of
from ..model.points import Points
from ..model.settings.appearance import Appearance, Isosurface
from ..model.volume import Volume
from ..style import automatic
from ..style.colours import DARK, WHITE, ColourMap, Palette, PointColours, Rgb, surface_colour
from ..style.shells import shells_of
from ..workflow.layers import holds_heights
from ..workflow.prepared import PreparedField
from ..workflow.support import support_of
from .geometry.cutaway import Cut
from .geometry.frame import Frame, triple
from .geometry.reconstruction import SMOOTH_FILTERS, as_cells, refined
from .geometry.sampling import support_in, values_at, values_on

T = TypeVar("T")
HISTOGRAM_BINS = 96


class PictureData:
    """A volume and its points, with every automatic setting of their appearance chosen.

    With `hold`, what was automatic in `previous` stays as it was: for previews and animations.
    It also skips a slow filter, but not in an animation, which is held from its first picture on.
    Without a `model`, the edges and the support measure distance as `method` does.
    A further field of a project is drawn in the frame of `base`, which is the picture of the first.
    """

    def __init__(
        self,
        volume: Volume,
        points: Points | None = None,
        appearance: Appearance | None = None,
        previous: PictureData | None = None,
        *,
        hold: bool = False,
        point_colours: PointColours | None = None,
        method: Method | None = None,
        model: PreparedField | None = None,
        base: Self | None = None,
        is_selected: bool = True,
    ) -> None:
        self._base, self.is_selected = base, is_selected
        #: The place of its layer in the project's list, and whether that is shown.
        self.index = model.project.selected if model else 0
        self.is_shown = model is None or model.project.layers[self.index].shown
        #: Each kind of `Layer` that it has, prepared; and the pictures of the project's other layers.
        self.layers: dict[type, Any] = {}
        self.others: list[Self] = []
        self._parts: dict[Hashable, Any] = {}
        self._earlier = previous._parts if previous else {}
        #: The project and the fitted field behind the volume, where they are known.
        self.model = model
        self.method = model.project.method if model else method
        #: From 1 where the data supports an estimate to 0 where it does not; None without data.
        self.support: Field | None = support_of(model) if model else None
        if model is None and points is not None:
            self.support = support_for(points, method)
        appearance = appearance or Appearance()
        if points is None:
            points = self.part(("nodes", volume), lambda: automatic.nodes_as_points(volume))
            appearance = replace(appearance, show_points=False, show_delaunay=False, show_voronoi=False)
        self.volume, self.points, self.asked, self.point_colours = volume, points, appearance, point_colours
        if hold and previous and previous.volume.labels == volume.labels:
            appearance = _held(appearance, previous)
        if point_colours is not None and self.asked.show_points is None:
            appearance = replace(appearance, show_points=True)
        if base is not None:
            stretch, flip = base.appearance.exaggeration, base.appearance.flip_z
            appearance = replace(appearance, exaggeration=stretch, flip_z=flip)
        #: The support on a coarse grid; None if nothing is to be faded or hidden.
        self.support_volume = self._support_volume()
        #: With its automatic values filled in.
        self.appearance: Appearance = automatic.resolve(appearance, volume, points, self.support_volume)
        look = self.appearance
        self.scale, self.colour_map = automatic.scale_of(look), ColourMap.of(look)
        self.is_blocky = look.filter == "nearest"
        #: Whether the values are directions, whose voxels cannot be blended.
        self.is_cyclic = bool(
            model and model.project.quantity.period and model.project.quantity.kind.is_estimate
        )
        self._is_animation: bool = hold and (previous is None or previous._is_animation)
        #: Whether the next picture is about to replace this one, so that it may be rough.
        self.is_hurried = hold and not self._is_animation
        #: Whether maps and slices are to be drawn at the resolution of the screen.
        self.can_sharpen = look.sharp_slices and look.filter == "trilinear"
        #: The volume through the filter.
        self.drawn = self._drawn()
        self.frame: Frame = base.frame if base else Frame.of(self.drawn, points, look)
        #: Where the three slices cross, in the data's coordinates.
        self.crossing = self._crossing()
        resolution = volume.grid.resolution
        #: The axis with one node, if the grid is a plane and not a volume.
        self.thin_axis = next((axis for axis in (2, 1, 0) if resolution[axis] == 1), None)
        is_solid = self.thin_axis is None and not self.frame.is_map
        self.cut = Cut.of(look, triple(self.frame.to_scene(self.crossing))) if is_solid else None
        #: Whether it is a map within another field's box, and if so whether it lies at its own values.
        self.is_sheet = self.thin_axis == 2 and not self.frame.is_map
        self._is_heights = bool(
            self.is_sheet and model and base and holds_heights(model, base.volume.grid, base.volume.labels)
        )
        self.can_sharpen &= not self.is_sheet
        #: The word of `--draw` that holds for it, or "none" if its layer is hidden.
        self.draw = self._marks(is_solid)
        #: What was chosen for the user, and why something that was asked for is not drawn.
        self.notes: list[str] = automatic.notes_on(
            model.project.appearance if model else self.asked, look, volume, points
        )
        self.notes += self._notes_on_place()
        #: How many supported voxels lie at each place on the colour scale, in a sample of them.
        self.histogram = self.part(("histogram", volume, self.scale, self.support_volume), self._histogram)
        #: The isosurfaces that are drawn in place of the volume.
        self.shells = self._shells()
        if self.shells:
            levels = ", ".join(f"{shell.level:.12g}" for shell in self.shells)
            self.notes.append(Note("shell-levels", "The shells lie at {levels}.", levels=levels))
        self._prepare_layers()
        self._earlier = {}

    def _prepare_layers(self) -> None:
        """Called while the parts of the previous picture can still be reused."""

    @property
    def base(self) -> Self:
        """The picture of the project's first field, which has the frame and the scenery."""
        return self._base or self

    @property
    def stack(self) -> list[Self]:
        """This picture and its `others`, as far as they are shown, from the bottom up."""
        return sorted((each for each in (self, *self.others) if each.is_shown), key=lambda each: each.index)

    @property
    def is_filled(self) -> bool:
        """Whether its maps and slices are in its colours. The first field's are under its arrows, too."""
        if self.draw in ("arrows", "streamlines"):
            return self._base is None
        return self.draw == "fill" or (self.is_sheet and self.draw == "surfaces")

    @property
    def is_lined(self) -> bool:
        """Whether its maps and slices are lines alone, which is also where its surfaces meet them."""
        return self.draw in ("lines", "surfaces") and not self.is_filled

    def support_at(self, xyz: Floats) -> Floats:
        """As it is drawn: 1 everywhere if extrapolation is shown."""
        support = self.support_volume
        return np.ones(len(np.atleast_2d(xyz))) if support is None else values_at(support, xyz)

    @property
    def is_lit(self) -> bool:
        """Whether the light's direction can make a difference."""
        return self.appearance.has_lamp and (self.thin_axis is None or self.frame.is_relief)

    @property
    def palette(self) -> Palette:
        return DARK if self.appearance.background == "dark" else WHITE

    def colour_of(self, surface: Isosurface) -> Rgb:
        if self.thin_axis is not None and surface.colour is None:
            return (255, 255, 255)  # Its own colour would vanish on the map.
        return surface_colour(surface, self.scale, self.colour_map)

    def to_scene(self, xyz: Floats) -> Floats:
        """Positions (n, 3) in the scene; on a map they are laid on its surface."""
        if self.is_sheet:
            return self.frame.to_scene(np.column_stack([xyz[:, :2], self._heights(xyz)]))
        if not self.frame.is_map:
            return self.frame.to_scene(xyz)
        if self._base is not None:
            return self._base.to_scene(xyz)
        return self.on_map(xyz, values_at(self.drawn, xyz) if self.frame.is_relief else xyz[:, 2])

    def on_map(self, xyz: Floats, values: Floats) -> Floats:
        if self._base is not None:
            return self._base.to_scene(xyz)
        lower, upper = self.frame.lower[2], self.frame.upper[2]
        heights = np.clip(np.nan_to_num(self.scale.place(values)).astype(float), lower, upper)
        return self.frame.to_scene(np.column_stack([xyz[:, :2], heights]))

    def part(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives, or what it gave the previous picture for the same key."""
        if key not in self._parts:
            self._parts[key] = self._earlier[key] if key in self._earlier else make()
        return self._parts[key]

    def has_part(self, key: Hashable) -> bool:
        """Whether `part` would give this at once."""
        return key in self._parts or key in self._earlier

    def _marks(self, is_solid: bool) -> str:
        if not self.is_shown:
            return "none"
        asked = self.asked.draw or (self.model.project.drawn_as(is_solid) if self.model else "fill")
        return "lines" if asked == "surfaces" and not (is_solid or self.is_sheet) else asked

    def _heights(self, xyz: Floats) -> Floats:
        frame = self.frame
        top = frame.upper[2] if frame.factors[2] > 0 else frame.lower[2]
        return (
            np.nan_to_num(values_at(self.drawn, xyz), nan=top) if self._is_heights else np.full(len(xyz), top)
        )

    def _notes_on_place(self) -> list[str]:
        if missing := [note for note in self.volume.notes if code_of(note) == "outside-period"]:
            return missing
        facts = {"name": self.volume.labels.value, "z": self.crossing[2]}
        if self.is_sheet:
            where = "at the z of its own values" if self._is_heights else "on the top of the box"
            return [
                Note("map-in-box", "The map of {name} is drawn {where}.", name=facts["name"], where=where)
            ]
        if self.frame.is_map and self.thin_axis is None:
            return [Note("volume-on-map", "The map shows {name} at z = {z:.6g}.", **facts)]
        return []

    def _support_volume(self) -> Volume | None:
        support, grid = self.support, self.volume.grid
        if support is None or self.asked.extrapolation == "show":
            return None
        return self.part(("support", support, grid), lambda: support_in(support, grid))

    def _drawn(self) -> Volume:
        volume = self.part(("even", self.volume), self._evened)
        if self.is_blocky:
            return self.part(("cells", volume), lambda: as_cells(volume))
        key = ("refined", volume, self.appearance.filter)
        if (
            self.appearance.filter not in SMOOTH_FILTERS
            or self.is_cyclic
            or (self.is_hurried and key not in self._earlier)
        ):
            return volume
        return self.part(key, lambda: refined(*key[1:]))

    def _evened(self) -> Volume:
        """A graphics card knows only even layers. Directions cannot be blended, and take the nearest."""
        even = evened(self.volume)
        if even is self.volume or not self.is_cyclic:
            return even
        return replace(even, values=values_on(self.volume, even.grid, blocky=True))

    def _histogram(self) -> Array:
        voxels = automatic.supported_sample(self.volume, self.support_volume)
        places = np.clip(self.scale.place(voxels), 0, 1)
        return np.histogram(places, HISTOGRAM_BINS, (0, 1))[0]

    def _shells(self) -> tuple[Isosurface, ...]:
        look = self.appearance
        if self.thin_axis is not None or self.frame.is_map or not look.opacity:
            return ()
        if self.draw == "surfaces" and self.model and self.model.project.figure.states_contours:
            return Appearance().with_levels(self.model.project.figure.levels(*self.volume.range)).isosurfaces
        if self.draw == "surfaces" and not (look.show_isosurfaces and look.isosurfaces):
            # Other fields must show through them.
            shells = shells_of(self.histogram, look.opacity, self.scale)
            return tuple(replace(shell, opacity=min(shell.opacity, 0.5)) for shell in shells)
        is_asked = self.draw == "fill" and look.render == "shells" and look.show_volume
        return shells_of(self.histogram, look.opacity, self.scale) if is_asked else ()

    def _crossing(self) -> Triple:
        grid = self.volume.grid
        stated = [np.nan if part.position is None else part.position for part in self.appearance.slices]
        middle = np.add(grid.lower, grid.upper) / 2
        free = np.isnan(stated) | np.equal(grid.resolution, 1)
        return triple(np.clip(np.where(free, middle, stated), grid.lower, grid.upper))


def _held(appearance: Appearance, previous: PictureData) -> Appearance:
    def alike(*names: str) -> bool:
        return all(getattr(appearance, name) == getattr(previous.asked, name) for name in names)

    names = ["exaggeration", "show_points", "point_size"]
    if alike("colour_range", "log_colours"):
        names += ["colour_range", "log_colours", "opacity"]
    return replace(appearance, **{name: getattr(previous.appearance, name) for name in names if alike(name)})
