"""What lies around the data: coasts, the ground, and plans drawn over it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..errors import ParameterError
from ..notes import Note, Setting
from ..parameters import Settings, parameter

#: As the terrain: a surface through the tops of the holes.
COLLARS = "collars"


def _switch(default: bool | None, label: str, flag: str, text: str) -> Any:
    return parameter(default, label=label, help=text, flag=flag, kind="switch")


@dataclass(frozen=True, kw_only=True)
class Surroundings(Settings):
    """The settings for land and sea, the terrain, overlays, coasts and the scale bar."""

    mask_land: bool = _switch(False, "Mask land", "--mask-land", "Leave no value on land.")
    mask_sea: bool = _switch(False, "Mask sea", "--mask-sea", "Leave no value on the sea and great lakes.")
    terrain: str | None = parameter(
        None,
        label="Terrain",
        help="Draw the ground and leave no value above it: a raster of heights, or the holes' collars.",
        flag="--terrain",
        kind="file",
        words=(COLLARS,),
        metavar="FILE|collars",
    )
    floor: str | None = parameter(
        None,
        label="Floor",
        help="Draw a sea floor or bedrock and leave no value below it: a raster of heights, or of depths.",
        flag="--floor",
        kind="file",
        metavar="FILE",
    )
    overlays: tuple[str, ...] = parameter(
        (),
        label="Overlay",
        help="Draw a plan's lines and polygons, or a georeferenced image, on the map; may be repeated.",
        flag="--overlay",
        kind="file",
        repeated=True,
        metavar="FILE",
    )
    overlay_opacity: float = parameter(
        0.5,
        label="Image opacity",
        help="How much an overlaid image covers the field, from 0 to 1.",
        flag="--overlay-opacity",
        at_least=0,
        at_most=1,
        span=(0, 1),
    )
    show_coasts: bool | None = _switch(
        None, "Coasts and countries", "--show-coasts", "Draw them; by default on maps at least 100 km wide."
    )
    show_scale_bar: bool | None = _switch(
        None,
        "Scale bar and north",
        "--show-scale-bar",
        "Draw a scale bar and a north arrow on maps; by default where they hold for the whole map.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mask_land and self.mask_sea:
            template = "{land} and {sea} together would leave nothing."
            facts = {"land": Setting("mask_land", True), "sea": Setting("mask_sea", True)}
            raise ParameterError(Note("all-masked", template, **facts))

    @property
    def masking(self) -> Surroundings:
        """Without what only changes the picture."""
        return Surroundings(
            mask_land=self.mask_land, mask_sea=self.mask_sea, terrain=self.terrain, floor=self.floor
        )
