"""What the Export dialog offers: every output, and the settings that apply to each."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...exports.targets import Kind
from ...formats.writers.registry import FORMATS, format_for
from ...formats.writers.suffixes import CONTOUR_FORMATS, MESH_SUFFIXES
from ...model.parameters import parameter, parameters_of
from ...model.settings.appearance import Appearance, Background
from ...model.settings.export_options import ExportOptions
from ...model.settings.figure_style import FigureStyle
from ...scene.rendering.screenshot import LARGEST_SIDE, SMALLEST_SIDE

_LOOKS, _STYLE = parameters_of(Appearance), parameters_of(FigureStyle)
_VOLUME = ("resolution", "filter", "frames", "space_time")
_CONTOURS = ("shapes", "contour_interval", "contours", "slice_index", "frames")
_SHOT = ("width", "height", "background")


def _side(label: str) -> Any:
    text, limits = f"The picture's {label.lower()} in pixels.", (SMALLEST_SIDE, LARGEST_SIDE)
    return parameter(
        None, label=label, help=text, flag="--size", kind="whole", at_least=limits[0], at_most=limits[1]
    )


@dataclass(frozen=True, kw_only=True)
class ExportChoice(ExportOptions):
    resolution: tuple[float, float, float] | None = parameter(
        None,
        label="Resample to",
        help="The number of nodes along x, y and z in the file; by default the grid's.",
        flag="--resample",
        kind="numbers",
        at_least=1,
        metavar="X Y Z",
    )
    filter: str = parameter("trilinear", **vars(_LOOKS["filter"]))
    width: int | None = _side("Width")
    height: int | None = _side("Height")
    background: Background = parameter("dark", **vars(_LOOKS["background"]))
    contour_interval: float | None = parameter(None, **vars(_STYLE["contour_interval"]))
    contours: str | None = parameter(None, **vars(_STYLE["contours"]))
    frames: bool = parameter(
        False,
        label="A numbered file for each time step",
        help="Write every step, all on one scale.",
        flag="--frames",
        kind="switch",
    )
    space_time: bool = parameter(
        False,
        label="All the time steps in one file",
        help="Write the space-time volume, whose z is time, and not the map on screen.",
        flag="--moment",
        kind="switch",
    )
    own_times: bool = parameter(
        False,
        label="At each row's own time",
        help="Take the times from the table, and not from the slider.",
        flag="--time",
        kind="switch",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "contours", FigureStyle(contours=self.contours).contours)


@dataclass(frozen=True)
class Output:
    #: One of `FORMATS` for a volume.
    name: str
    title: str
    suffix: str
    kind: Kind
    #: The fields of `ExportChoice` that apply.
    settings: tuple[str, ...] = ()


#: The title of each kind, and what it holds.
KINDS: dict[Kind, tuple[str, str]] = {
    "volume": ("Volume or map", "The values on the grid, at full resolution."),
    "contours": ("Contours", "Isolines or filled bands for a GIS."),
    "surfaces": ("Isosurfaces", "A closed mesh for each level, in the data's coordinates."),
    "values": ("Values at a table's locations", "You choose a table; its copy gets the field as a column."),
    "spline": ("Spline", "The knots and control points of the key-point spline."),
    "picture": ("Picture", "Text, lines and points keep their proportions at any size."),
    "turntable": ("Turntable animation", "One turn about the box. A map is raised to a relief."),
    "animation": ("Animation over time", "Every time step with its date, on one colour scale."),
}
OUTPUTS = {
    output.name: output
    for output in (
        *(Output(f.name, f.title, f.suffixes[0], "volume", (*f.options, *_VOLUME)) for f in FORMATS.values()),
        *(
            Output(suffix[1:], title, suffix, "contours", _CONTOURS)
            for suffix, title in CONTOUR_FORMATS.items()
        ),
        *(Output(suffix[1:], suffix[1:].upper(), suffix, "surfaces") for suffix in MESH_SUFFIXES),
        Output("values", "CSV table", ".csv", "values", ("own_times",)),
        Output("spline", "NumPy archive", ".npz", "spline"),
        *(
            Output(f"picture{suffix}", title, suffix, "picture", (*_SHOT, "frames"))
            for title, suffix in (("PNG", ".png"), ("JPEG", ".jpg"), ("TIFF", ".tif"))
        ),
        Output("turntable", "Animated GIF", ".gif", "turntable", _SHOT),
        Output("animation", "Animated GIF", ".gif", "animation", _SHOT),
    )
}
_OTHER_SPELLINGS = {".jpeg": ".jpg", ".tiff": ".tif"}


def output_named(path: Path, chosen: Output) -> Output:
    """The output that the name's ending asks for: the chosen one if that fits, or else one of its kind."""
    suffix, format = path.suffix.lower(), format_for(path)
    endings = {_OTHER_SPELLINGS.get(suffix, suffix), *(format.suffixes if suffix in format.suffixes else ())}
    fitting = [output for output in OUTPUTS.values() if output.suffix in endings]
    if chosen in fitting or chosen.kind == "values":
        return chosen
    moving = ("turntable", "animation")
    kinds = (chosen.kind, "picture") if chosen.kind in moving else (chosen.kind,)
    return next((output for output in fitting if output.kind in kinds), fitting[0] if fitting else chosen)
