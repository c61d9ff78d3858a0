"""Kriging's parameters, which its fit by likelihood needs without the rest of it."""

from __future__ import annotations

from dataclasses import dataclass

from ...model.parameters import parameter
from .. import shared_parameters
from ..base import Method
from ..radial.structure import Structure


@dataclass(frozen=True)
class KrigingSettings(Method):
    variogram: str = parameter(
        "exponential",
        label="Variogram",
        help="How differences grow with distance; matern fits its smoothness, linear never levels off.",
        flag="--variogram",
        kind="choice",
        choices=("spherical", "exponential", "gaussian", "matern", "linear"),
    )
    nugget: float | None = parameter(
        None,
        label="Nugget",
        help="The variogram's jump at zero distance: the variance of noise, in the value's unit squared.",
        flag="--nugget",
        measured_in="variance",
        at_least=0,
    )
    sill: float | None = parameter(
        None,
        label="Partial sill",
        help="How far the variogram rises above the nugget; not for the linear one.",
        flag="--sill",
        measured_in="variance",
        positive=True,
    )
    variogram_range: float | None = parameter(
        None,
        label="Range",
        help="The distance at which the variogram reaches its sill, or 95 % of it; not for the linear one.",
        flag="--variogram-range",
        positive=True,
        span=(0.005, 10),
        length=1,
        logarithmic=True,
    )
    slope: float | None = parameter(
        None,
        label="Slope",
        help="How much the linear variogram rises per unit of distance.",
        flag="--slope",
        measured_in="variance per distance",
        positive=True,
    )
    drift: str = parameter(
        "none",
        label="Drift",
        help="Take the mean as constant (ordinary kriging), or as linear in the coordinates.",
        flag="--drift",
        kind="choice",
        choices=("none", "linear"),
    )
    max_points: int | None = shared_parameters.max_points()
    smoothness: float | None = parameter(
        None,
        kw_only=True,
        label="Smoothness ν",
        help="Of the matern variogram: 0.5 is the exponential one, and a large one nears the gaussian.",
        flag="--smoothness",
        at_least=0.2,
        at_most=10,
        span=(0.25, 5),
        logarithmic=True,
    )
    structure: tuple[str, ...] = parameter(
        (),
        kw_only=True,
        label="Nested structure",
        advanced=True,
        help="A shape, a sill and a range that add to the variogram, as in spherical 0.2 300;"
        " three more numbers are its own axis scale.",
        flag="--structure",
        measured_in=("variance", "distance", "x weight", "plain", "z weight"),
        kind="text",
        repeated=True,
        metavar='"SHAPE SILL RANGE [SX SY SZ]"',
    )
    search: str = parameter(
        "ellipsoid",
        kw_only=True,
        label="Nearest by",
        help="Picks the nearest points by the scaled distance, or by the plain one whatever the anisotropy.",
        flag="--search",
        kind="choice",
        choices=("ellipsoid", "round"),
        advanced=True,
    )
    neighbourhood: str = parameter(
        "wide",
        kw_only=True,
        label="Neighbourhood",
        help="Without a number of points: all of them, or the 40 nearest of over 1,000.",
        flag="--neighbourhood",
        kind="choice",
        choices=("wide", "nearest"),
        advanced=True,
        version_1="nearest",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "structure", tuple(str(Structure.parse(text)) for text in self.structure))

    @property
    def takes_nearest(self) -> bool:
        return self.max_points is not None or self.neighbourhood == "nearest" or self.search == "round"

    @property
    def bounds_range(self) -> bool:
        """Whether a fitted range is held to what the data can tell. The nearest points only see its slope."""
        return not self.takes_nearest
