"""What the Export dialog offers: every output, and the settings that apply to each."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...exports.base import Output
from ...exports.registry import EXPORTS
from ...formats.writers.registry import format_for
from ...model.parameters import parameter, parameters_of
from ...model.settings.appearance import Appearance, Background
from ...model.settings.export_options import ExportOptions
from ...model.settings.figure_style import FigureStyle
from ...scene.rendering.screenshot import LARGEST_SIDE, SMALLEST_SIDE

_LOOKS, _STYLE = parameters_of(Appearance), parameters_of(FigureStyle)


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
    #: The keyword of the setting that a sweep runs through.
    swept: str = ""
    sweep_range: tuple[float, float] | None = parameter(
        None,
        label="Values",
        help="The setting's first and last value.",
        flag="--sweep",
        kind="numbers",
        count=2,
        metavar="FROM TO",
    )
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


OUTPUTS = {output.name: output for kind in EXPORTS.values() for output in kind.outputs()}
_OTHER_SPELLINGS = {".jpeg": ".jpg", ".tiff": ".tif"}


def output_named(path: Path, chosen: Output) -> Output:
    """The output that the name's ending asks for: the chosen one if that fits, or else one of its kind."""
    suffix, format = path.suffix.lower(), format_for(path)
    endings = {_OTHER_SPELLINGS.get(suffix, suffix), *(format.suffixes if suffix in format.suffixes else ())}
    fitting = [output for output in OUTPUTS.values() if output.suffix in endings]
    if chosen in fitting or "at" in chosen.settings:
        return chosen
    alike = [output for output in fitting if output.kind is chosen.kind]
    # A GIF that is named .png is a picture of the view, and no slice.
    related = [output for output in fitting if output.kind.flags[0] == chosen.kind.flags[-1]]
    return next(iter((*alike, *related, *fitting)), chosen)
