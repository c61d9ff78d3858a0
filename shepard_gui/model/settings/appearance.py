"""How a volume is shown. None means automatic: `style.automatic` chooses it from the data."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from ..arrays import Triple
from ..errors import ParameterError
from ..notes import Note, Setting
from ..parameters import Settings, parameter

#: Of cmocean (Thyng and others, 2016). Its "phase" is cyclic, like "twilight".
OCEAN_MAPS = (
    *("thermal", "haline", "deep", "dense", "algae", "matter", "turbid", "speed", "amp", "tempo", "rain"),
    *("ice", "solar", "oxy", "topo", "balance", "delta", "curl", "diff", "tarn", "phase"),
)
COLOUR_MAPS = (
    *(
        "viridis",
        "plasma",
        "inferno",
        "magma",
        "cividis",
        "turbo",
        "coolwarm",
        "spectral",
        "grey",
        "twilight",
    ),
    *OCEAN_MAPS,
)
#: Their middle colour divides two hues.
DIVERGING_MAPS = ("coolwarm", "spectral", "topo", "balance", "delta", "curl", "diff", "tarn")
FILTERS = ("nearest", "trilinear", "catmull-rom", "b-spline", "sinc")
Background = Literal["dark", "white", "transparent"]
Extrapolation = Literal["fade", "hide", "show"]
Render = Literal["lit", "plain", "maximum", "shells"]
Draw = Literal["fill", "lines", "surfaces", "arrows", "streamlines"]
Cutaway = Literal["none", "x", "y", "z", "box"]
#: Pairs of a place on the colour scale and an opacity, both from 0 to 1, in rising order of place.
OpacityCurve = tuple[tuple[float, float], ...]


def _switch(default: bool | None, label: str, flag: str, text: str, **more: Any) -> Any:
    return parameter(default, label=label, help=text, flag=flag, kind="switch", **more)


def _refusal(text: str, keyword: str, **facts: Any) -> ParameterError:
    return ParameterError(Note("invalid-setting", text, option=Setting(keyword), **facts))


@dataclass(frozen=True)
class Isosurface:
    """The surface around the values at or above `level`. By default it takes the level's own colour."""

    level: float
    #: As "#rrggbb".
    colour: str | None = None
    opacity: float = 1.0

    def __post_init__(self) -> None:
        if not abs(self.level) < float("inf"):
            text = "An isosurface's level{option:aside} must be a finite number, not {level}."
            raise _refusal(text, "iso", level=self.level)
        if self.colour is not None and not re.fullmatch("#[0-9a-fA-F]{6}", self.colour):
            raise ParameterError(f"An isosurface's colour must be like #ff8800, not {self.colour!r}.")
        if not 0 <= self.opacity <= 1:
            raise ParameterError(f"An isosurface's opacity must be from 0 to 1, not {self.opacity}.")


@dataclass(frozen=True)
class Slice:
    """A plane across one axis of the volume: whether it is drawn, and where."""

    visible: bool = False
    #: In the data's coordinates; by default the middle of the box.
    position: float | None = None


@dataclass(frozen=True, kw_only=True)
class Appearance(Settings):
    """The settings of a picture. One that is None is chosen from the data by `style.automatic`."""

    draw: Draw | None = parameter(
        None,
        label="Marks",
        help="How the field is drawn. By default the first field is filled, and another is lines on a map"
        " or a section, and surfaces in 3D.",
        flag="--draw",
        kind="choice",
        choices=("fill", "lines", "surfaces", "arrows", "streamlines"),
    )
    colour_map: str = parameter(
        "viridis",
        label="Colour map",
        help="The colours from low to high values; twilight and phase are cyclic, for directions.",
        flag="--colour-map",
        kind="choice",
        choices=COLOUR_MAPS,
    )
    reverse_colours: bool = _switch(False, "Reversed", "--reverse-colours", "Run the colour map backwards.")
    colour_steps: int | None = parameter(
        None,
        label="Colour steps",
        help="Use this many equal bands of colour; by default the colours change smoothly.",
        flag="--colour-steps",
        kind="whole",
        at_least=2,
        at_most=64,
        span=(2, 20),
    )
    colour_range: tuple[float, float] | None = parameter(
        None,
        label="Colour range",
        help="The values at the ends of the colour map; values beyond them take the end colours.",
        flag="--colour-range",
        measured_in="shown",
        kind="numbers",
        count=2,
        metavar="LO HI",
    )
    log_colours: bool | None = _switch(
        None, "Log scale", "--log-colours", "Spread the colours by ratio, which suits skewed positive values."
    )
    follow_skew: bool = _switch(
        True,
        "Follow skew",
        "--follow-skew",
        "Fit the automatic colour scale to all skewed values, and not only to those that span decades.",
        advanced=True,
        version_1=False,
    )
    follow_decades: bool = _switch(
        True,
        "Follow decades",
        "--follow-decades",
        "Choose log colours for positive values that span many decades, however many.",
        advanced=True,
        version_2=False,
    )
    centre_zero: bool = _switch(
        True,
        "0 in the middle",
        "--centre-zero",
        "Give 0 the middle of a diverging colour map, where the values have both signs.",
        version_2=False,
    )
    render: Render = parameter(
        "lit",
        label="Draw as",
        help="How to draw a volume: lit, with shadows; plain, in the colours of the bar;"
        " the maximum along each line of sight; or three translucent shells.",
        flag="--render",
        kind="choice",
        choices=("lit", "plain", "maximum", "shells"),
        version_2="plain",
    )
    light: tuple[float, float] = parameter(
        (-10.0, 45.0),
        label="Light",
        help="The light's azimuth and elevation, in degrees as for the view. In the window, drag with Ctrl.",
        flag="--light",
        kind="numbers",
        count=2,
        metavar="AZIMUTH ELEVATION",
    )
    opacity: OpacityCurve | None = None
    extrapolation: Extrapolation = parameter(
        "fade",
        label="Far from data",
        help="How to draw what the points do not support; a variance does not fade."
        " It changes pictures only, never exported values.",
        flag="--extrapolation",
        kind="choice",
        choices=("fade", "hide", "show"),
        version_1="show",
    )
    shading: bool = _switch(True, "Shading", "--shading", "Light the volume, so that its shapes stand out.")
    filter: str = parameter(
        "trilinear",
        label="Between voxels",
        help="How values between the nodes are reconstructed, in pictures and when an export is resampled.",
        flag="--filter",
        kind="choice",
        choices=FILTERS,
    )
    sharp_slices: bool = _switch(
        True,
        "Sharp maps and slices",
        "--sharp-slices",
        "With the trilinear filter, draw maps and slices from the fit at every pixel, not from voxels.",
        version_1=False,
    )
    show_volume: bool = _switch(True, "Volume", "--show-volume", "Draw the volume, or the map of 2D data.")
    show_points: bool | None = _switch(
        None,
        "Points",
        "--show-points",
        "Draw the input points; by default, unless they would hide the field.",
    )
    point_size: float | None = parameter(
        None,
        label="Point size",
        help="The points' diameter, in pixels of a picture 700 high.",
        flag="--point-size",
        positive=True,
        at_most=50,
        span=(1, 16),
    )
    show_names: bool = _switch(
        False, "Names", "--show-names", "Write the names of holes and stations, as many as have room."
    )
    show_delaunay: bool = _switch(
        False, "Delaunay edges", "--show-delaunay", "Draw the edges of the points' Delaunay triangulation."
    )
    show_voronoi: bool = _switch(
        False, "Voronoi cells", "--show-voronoi", "Draw the borders between the cells of 2D points."
    )
    show_octree: bool = _switch(
        False, "Octree", "--show-octree", "Draw the cells of the tree in which methods look for points."
    )
    octree_depth: int = parameter(
        2,
        label="Octree depth",
        help="How many times the drawn cells are divided.",
        flag="--octree-depth",
        kind="whole",
        at_least=0,
        at_most=60,
        span=(0, 8),
    )
    show_axes: bool = _switch(True, "Axes", "--show-axes", "Draw the box with its labelled axes.")
    show_colour_bar: bool = _switch(True, "Colour bar", "--show-colour-bar", "Draw the colour bar.")
    show_isosurfaces: bool = True
    isosurfaces: tuple[Isosurface, ...] = ()
    #: Across x, y and z. Their positions also place the cut-away.
    slices: tuple[Slice, Slice, Slice] = (Slice(), Slice(), Slice())
    isolines: bool = _switch(True, "Isolines", "--isolines", "Draw lines of equal value on maps and slices.")
    cutaway: Cutaway = parameter(
        "none",
        label="Cut-away",
        help="Remove what lies in front of the x, y or z slice, or the corner in front of all three (box).",
        flag="--cutaway",
        kind="choice",
        choices=("none", "x", "y", "z", "box"),
    )
    cut_far_side: bool = _switch(False, "Cut the far side", "--cut-far-side", "Remove the opposite side.")
    relief: float = parameter(
        0.0,
        label="Relief",
        help="Raise a 2D map by its values, to this share of its width.",
        flag="--relief",
        at_least=0,
        at_most=10,
        span=(0, 1),
    )
    exaggeration: float | None = parameter(
        None,
        label="Exaggeration",
        help="Stretch the vertical axis by this factor; by default only for a very flat or tall box.",
        flag="--exaggeration",
        positive=True,
        span=(0.1, 100),
        logarithmic=True,
    )
    flip_z: bool | None = _switch(
        None, "z points down", "--flip-z", "Draw larger z lower; by default for columns named like depth."
    )
    background: Background = parameter(
        "dark",
        label="Background",
        help="What lies behind the picture; transparent shows as white in the window.",
        flag="--background",
        kind="choice",
        choices=("dark", "white", "transparent"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.colour_range is not None:
            low, high = self.colour_range
            if not 0 < high - low < float("inf"):
                text = "The colour range{option:aside} must rise, not {low:g} to {high:g}."
                raise _refusal(text, "colour_range", low=low, high=high)
            if self.log_colours and high <= 0:
                raise _refusal(
                    "A log scale{option:aside} needs a colour range that ends above 0.", "log_colours"
                )
        if not -90 <= self.light[1] <= 90:
            text = "The light's elevation{option:aside} must be from -90 to 90, not {elevation:g}."
            raise _refusal(text, "light", elevation=self.light[1])
        if self.opacity is not None:
            places = [place for place, _ in self.opacity]
            within = all(0 <= number <= 1 for pair in self.opacity for number in pair)
            if len(places) < 2 or places != sorted(places) or not within:
                raise ParameterError("An opacity curve is two or more pairs from 0 to 1, in rising order.")

    @property
    def has_lamp(self) -> bool:
        """Whether `light` lights the picture; otherwise any light comes from the eye."""
        return self.shading and self.render in ("lit", "shells")

    @property
    def opaque(self) -> Self:
        """With white in place of a transparent background."""
        return replace(self, background="white") if self.background == "transparent" else self

    def with_levels(self, levels: Iterable[float]) -> Self:
        """Isosurfaces at these levels in place of the volume, the outer ones translucent."""
        rising = sorted({float(level) for level in levels})
        if not rising:
            return self
        surfaces = tuple(Isosurface(level, opacity=1.0 if level == rising[-1] else 0.35) for level in rising)
        return replace(self, isosurfaces=surfaces, show_isosurfaces=True, show_volume=False)

    def for_other_values(self) -> Self:
        """Without what was set for the present values and would not suit another quantity."""
        return replace(
            self, colour_range=None, log_colours=None, opacity=None, isosurfaces=(), show_volume=True
        )

    def with_slice(self, axis: int, **changes: Any) -> Self:
        x, y, z = (replace(old, **changes) if i == axis else old for i, old in enumerate(self.slices))
        return replace(self, slices=(x, y, z))


@dataclass(frozen=True, kw_only=True)
class Camera:
    """A view with the vertical axis upright. It holds for a picture of any size."""

    #: Degrees about the vertical; 0 looks along y, and 90 against x.
    azimuth: float = 32.0
    #: Degrees above the horizon.
    elevation: float = 24.0
    #: The position at the picture's centre, in the data's coordinates; None centres the box.
    focus: Triple | None = None
    #: What the picture's shorter side covers at the focus, in the units of y; None fits the box.
    span: float | None = None
    parallel: bool = False

    def __post_init__(self) -> None:
        if not -90 <= self.elevation <= 90:
            raise ParameterError(f"The camera's elevation must be from -90 to 90, not {self.elevation}.")
        if self.span is not None and not self.span > 0:
            raise ParameterError(f"The camera's span must be positive, not {self.span}.")
