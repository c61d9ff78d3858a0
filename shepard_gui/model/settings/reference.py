"""Where on the Earth the coordinates are, and how distances are measured there."""

from dataclasses import dataclass
from typing import Literal

from ..parameters import Settings, parameter

#: As the system: x and y are plain numbers, whatever the file or their names say.
NO_SYSTEM = "none"


@dataclass(frozen=True, kw_only=True)
class Reference(Settings):
    """The reference system of the file, the one to work in, and how distances are measured."""

    crs: str | None = parameter(
        None,
        label="System",
        help="The reference system of x and y, as EPSG:28992, WKT, PROJ or none; by default the file's.",
        flag="--crs",
        kind="text",
        metavar="CRS",
    )
    to_crs: str | None = parameter(
        None,
        label="Work in",
        help="Transform x and y to this system, and interpolate, draw and export there.",
        flag="--to-crs",
        kind="text",
        metavar="CRS",
    )
    distance: Literal["auto", "plane", "sphere"] = parameter(
        "auto",
        label="Distances",
        help="Measure degrees on a plane or on the sphere; auto takes the sphere for wide or polar data.",
        flag="--distance",
        kind="choice",
        choices=("auto", "plane", "sphere"),
        version_1="plane",
    )
