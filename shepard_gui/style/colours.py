"""From values to colours and opacities, and the colours of the scene itself."""

from __future__ import annotations

import importlib.util
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ..fields.support import OUTLINE
from ..model.arrays import Array, Floats
from ..model.settings.appearance import OCEAN_MAPS, Appearance, Isosurface, OpacityCurve
from .colour_scale import ColourScale

Rgb = tuple[int, int, int]
#: The curve's opacity is that of a layer this thick, as a share of the box's diagonal.
OPACITY_DEPTH = 0.02
#: How much is left of a map, slice or surface where it has faded most.
FADED = 0.11
#: And where next to none of it is supported, so that what has faded would be most of the picture.
FADED_WHEN_SPARSE = 0.03
#: The most opacity that is left where a volume has faded: a hint that there is an estimate.
GHOST = 0.0012
_MATPLOTLIB_NAMES = {"spectral": "Spectral_r", "grey": "gray"}


@dataclass(frozen=True)
class Palette:
    """The colours of the scene around the data, on a dark or a white background."""

    background: Rgb
    wall: Rgb
    grid: Rgb
    edge: Rgb
    muted: Rgb
    text: Rgb


DARK = Palette((22, 25, 31), (30, 34, 42), (50, 56, 68), (96, 105, 122), (156, 165, 180), (228, 232, 240))
WHITE = Palette(
    (255, 255, 255), (246, 247, 250), (220, 224, 231), (150, 157, 170), (88, 96, 110), (28, 32, 40)
)
AXIS_COLOURS: tuple[Rgb, Rgb, Rgb] = ((235, 100, 96), (104, 190, 100), (92, 152, 245))
HIGHLIGHT: Rgb = (255, 150, 50)
#: The colour map for residuals, errors and differences.
DIVERGING = "coolwarm"


@dataclass(frozen=True)
class ColourMap:
    """Maps places on a colour scale, from 0 to 1, to colours."""

    name: str
    reverse: bool = False
    #: The number of equal bands, if the colours do not change smoothly.
    steps: int | None = None

    @classmethod
    def of(cls, appearance: Appearance) -> ColourMap:
        return cls(appearance.colour_map, appearance.reverse_colours, appearance.colour_steps)

    @property
    def edges(self) -> Floats:
        """The places at which one band ends and the next begins."""
        return np.arange(1, self.steps or 1) / (self.steps or 1)

    def at(self, places: ArrayLike) -> Floats:
        """Red, green and blue from 0 to 1; places beyond the ends take the end colours."""
        return _smooth_table(self.name)[self.rows(places)]

    def rows(self, places: ArrayLike) -> Array:
        shares = np.clip(np.nan_to_num(places), 0, 1)
        if self.steps:
            shares = (np.minimum(np.floor(shares * self.steps), self.steps - 1) + 0.5) / self.steps
        return np.rint((1 - shares if self.reverse else shares) * 255).astype(np.uint8)


@dataclass(frozen=True, eq=False)
class PointColours:
    """Colours for the points other than those of their values, such as residuals. NaN hides a point."""

    values: Floats
    scale: ColourScale
    colour_map: ColourMap | str
    title: str


@cache
def _smooth_table(name: str) -> Floats:
    if name in OCEAN_MAPS:
        # From its tables, since importing cmocean loads pyplot, which would slow the window's start.
        spec = importlib.util.find_spec("cmocean")
        assert spec is not None and spec.origin is not None
        table = np.loadtxt(Path(spec.origin).parent / "rgb" / f"{name}-rgb.txt")
        return table[np.linspace(0, len(table) - 1, 256).round().astype(np.intp)]
    from matplotlib import colormaps

    return colormaps[_MATPLOTLIB_NAMES.get(name, name)](np.linspace(0, 1, 256))[:, :3]


def colour_table(colour_map: ColourMap | str) -> Floats:
    """256 rows of red, green and blue, from 0 to 1."""
    return _as_map(colour_map).at(np.linspace(0, 1, 256))


def colours_at(colour_map: ColourMap | str, places: ArrayLike) -> Array:
    """Return uint8 RGB for places from 0 to 1; those beyond the ends take the end colours."""
    colour_map = _as_map(colour_map)
    table = np.rint(_smooth_table(colour_map.name) * 255).astype(np.uint8)
    return table.take(colour_map.rows(places), axis=0)


def is_dark(colours: Array) -> Array:
    """For each uint8 RGB colour, whether a line on it must be lighter to be seen."""
    return colours @ (0.3, 0.59, 0.11) < 85


def _as_map(colour_map: ColourMap | str) -> ColourMap:
    return ColourMap(colour_map) if isinstance(colour_map, str) else colour_map


def visibility(support: Array, extrapolation: str, faded: float = FADED) -> Array:
    """The opacity, from 0 to 1, of an estimate that has this much support."""
    if extrapolation == "hide":
        # A short ramp and not a step, so that the outline is not jagged.
        return np.clip((support - OUTLINE) * 12 + 0.5, 0, 1)
    return faded + (1 - faded) * support if extrapolation == "fade" else np.ones_like(support)


def opacity_at(curve: OpacityCurve, places: ArrayLike) -> Floats:
    """The opacity of a layer `OPACITY_DEPTH` thick. Squared, since the useful ones crowd near 0."""
    return np.asarray(np.interp(np.asarray(places, float), *np.transpose(curve))) ** 2


def faded_opacity(opacity: Array, support: Array, extrapolation: str) -> Array:
    """What is left of a volume's opacity where it has this much support."""
    # Cubed, since a ray crosses many faint layers where the eye meets one faint map.
    share = visibility(support, extrapolation, 0)
    left = opacity * share * share * share
    return np.maximum(left, np.minimum(opacity, GHOST)) if extrapolation == "fade" else left


def surface_colour(surface: Isosurface, scale: ColourScale, colour_map: ColourMap | str) -> Rgb:
    """Return an isosurface's stated colour, or else the colour of its level."""
    own = surface.colour and bytes.fromhex(surface.colour[1:])
    red, green, blue = own or colours_at(colour_map, scale.place(surface.level)).tolist()
    return red, green, blue


def unit_colour(colour: Rgb) -> list[float]:
    """Convert red, green and blue from bytes to numbers from 0 to 1."""
    return [part / 255 for part in colour]
