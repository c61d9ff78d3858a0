"""From values to colours and opacities, and the colours of the scene itself."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..model.appearance import Isosurface, OpacityCurve
from ..model.arrays import Array, Floats
from ..model.ticks import Ticks, linear_ticks, log_ticks

Rgb = tuple[int, int, int]
#: The curve's opacity is that of a layer this thick, as a share of the box's diagonal.
OPACITY_DEPTH = 0.02
_MATPLOTLIB_NAMES = {"spectral": "Spectral_r", "grey": "gray"}


@dataclass(frozen=True)
class Palette:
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
class ColourScale:
    """Maps values to places: 0 at `low` and 1 at `high`."""

    low: float
    high: float
    log: bool = False

    def place(self, values: ArrayLike) -> Array:
        """Places as float32. They run on past the ends, so that blending between voxels stays true."""
        with np.errstate(all="ignore"):
            if self.log:
                places = np.log(np.maximum(np.divide(values, self.low), 1e-30)) / math.log(
                    self.high / self.low
                )
            else:
                places = np.subtract(values, self.low) / (self.high - self.low)
        return np.asarray(np.clip(places, -1, 2), np.float32)

    def value(self, place: float) -> float:
        if self.log:
            return self.low * (self.high / self.low) ** place
        return self.low + place * (self.high - self.low)

    def ticks(self, most: int) -> Ticks:
        return (log_ticks if self.log else linear_ticks)(self.low, self.high, most)


@cache
def colour_table(name: str) -> Floats:
    """256 rows of red, green and blue, from 0 to 1."""
    from matplotlib import colormaps

    return colormaps[_MATPLOTLIB_NAMES.get(name, name)](np.linspace(0, 1, 256))[:, :3]


def colours_at(name: str, places: ArrayLike) -> Array:
    """uint8 colours; places beyond the ends take the end colours."""
    table = np.rint(colour_table(name) * 255).astype(np.uint8)
    return table[np.rint(np.clip(np.nan_to_num(places), 0, 1) * 255).astype(np.intp)]


def opacity_at(curve: OpacityCurve, places: ArrayLike) -> Floats:
    """The opacity of a layer `OPACITY_DEPTH` thick. Squared, since the useful ones crowd near 0."""
    return np.asarray(np.interp(np.asarray(places, float), *np.transpose(curve))) ** 2


def surface_colour(surface: Isosurface, scale: ColourScale, colour_map: str) -> Rgb:
    own = surface.colour and bytes.fromhex(surface.colour[1:])
    red, green, blue = own or colours_at(colour_map, scale.place(surface.level)).tolist()
    return red, green, blue


def unit_colour(colour: Rgb) -> list[float]:
    return [part / 255 for part in colour]
