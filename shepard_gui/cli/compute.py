"""`shepard`: points in, and a volume, a picture or a project out."""

from __future__ import annotations

import re

import click

from ..formats.writers.registry import FORMATS
from ..methods.registry import ALL_METHODS
from ..model.parameters import parameters_of
from ..model.settings.cutoffs import Cutoffs
from ..model.settings.export_options import ExportOptions
from ..model.settings.sections import Sections
from ..project.picture_settings import slice_of
from .flags import Command, Given, option, options_of
from .layers import LAYERS
from .request import FITTING, MAIN_JOB, VERSION, VOLUME, project_of

EXAMPLES = """\b
Examples:
  shepard --input sample:plume --screenshot plume.png --iso 40
  shepard --input wells.csv --res 256 --format vpt --output wells.raw
  shepard --input rain.csv --method auto --output rain.nc
  shepard --input soil.gpkg --value zinc --cell-size 25 --output zinc.tif
  shepard --project wells.shepard --screenshot wells.png --size 3840x2160

\b
Other commands, each with its own --help:
  shepard info FILE              what is read from a file
  shepard validate --input FILE  how well a method predicts
  shepard measure --input FILE   the volume or area above a threshold
  shepard explain --input FILE   the points and weights behind one value
  shepard suggest --input FILE   where to measure next
  shepard diff A B               how two volumes differ, and why
  shepard warm-up                compile every method now
  shepard doctor                 check the installation
  shepard-gui [FILE]             the window
"""
_SECTIONS: list[click.Parameter] = [
    option(
        "--section",
        'A vertical section along "x,y x,y …", through the holes "NAME, NAME, …", or the one of that name in'
        ' the project; may be repeated. "North: x,y x,y" names it.'
        " --figure draws it, and --output FILE.csv gives its values.",
        multiple=True,
        metavar="PATH",
    ),
    option(
        "--slice",
        "The slice across x, y or z, as in z=-50; without a position, through the middle.",
        type=slice_of,
        multiple=True,
        metavar="AXIS=V",
    ),
    *options_of(Sections),
]


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)\s*[xX×]\s*(\d+)", text)
    if not match:
        raise ValueError(f"{text!r} is not a size like 1920x1080.")
    from ..scene.rendering.screenshot import LARGEST_SIDE, SMALLEST_SIDE

    if not all(SMALLEST_SIDE <= int(side) <= LARGEST_SIDE for side in match.groups()):
        raise ValueError(
            f"a picture's sides must be from {SMALLEST_SIDE} to {LARGEST_SIDE} pixels, not {text}."
        )
    return int(match[1]), int(match[2])


def _with_method_to_sweep(given: Given) -> Given:
    """With the first method that has the setting, since the default one has no p."""
    from ..workflow.sweeps import Sweep

    sweep = Sweep.of(given["--sweep"])
    having = [
        name for name, kind in ALL_METHODS.items() if any(map(sweep.names, parameters_of(kind).values()))
    ]
    return given | {"--method": having[0]} if having else given


def _compute(given: Given) -> None:
    """Interpolate scattered points onto a grid. Whatever is not given follows the data."""
    if "--sweep" in given and not given.keys() & {"--method", "--project"}:
        given = _with_method_to_sweep(given)
    project = project_of(given)
    if (
        not given.keys()
        & {"--output", "--figure", "--screenshot", "--report", "--save-project", "--at", "--tune"}
        and given.get("--method") != "auto"
    ):
        raise click.UsageError(
            "Say what to make: --output, --figure, --screenshot, --report, --save-project or --at."
        )
    from .outputs import make_outputs

    make_outputs(project, given)


compute = Command(
    _compute,
    {
        "Output": [
            option(
                "--output",
                "The volume: float32, unless --format or the extension says otherwise. Also contours"
                " (.gpkg, .geojson, .shp), isosurfaces (.stl, .ply, .obj, .gltf, .glb),"
                " a web page (.html), an animation (.gif), or kpi's spline (.npz).",
                metavar="FILE",
            ),
            option(
                "--format",
                f"{', '.join(FORMATS)}.",
                type=click.Choice(list(FORMATS), case_sensitive=False),
                metavar="NAME",
            ),
            option(
                "--figure", "A map, slice, section or borehole for print (.pdf, .svg, .png).", metavar="FILE"
            ),
            option(
                "--screenshot",
                "A picture (.png, .jpg, .tif) or an animation (.gif); needs no display.",
                metavar="FILE",
            ),
            option(
                "--report",
                "An account of the files, rows, method, scores, figures, amounts and notes"
                " (.pdf, or .html with the live view).",
                metavar="FILE",
            ),
            option(
                "--size",
                "The picture's size.  [default: 1600x1000, 800x600 for a GIF]",
                type=_size,
                metavar="WxH",
            ),
            option(
                "--sweep",
                "Animate a numeric setting in a GIF, as in --sweep p 1 8.",
                type=(str, float, float),
                metavar="SETTING FROM TO",
            ),
            option("--save-project", "Write the settings as a .shepard project.", metavar="FILE"),
            option(
                "--at",
                "Give the values at this table's locations as CSV, in place of a volume.",
                metavar="FILE",
            ),
            option("--frames", "Write a numbered file for each time step.", is_flag=True),
            option(
                "--resample",
                "Resample the volume to this resolution with --filter.",
                type=click.IntRange(1),
                nargs=3,
                metavar="NX NY NZ",
            ),
            *options_of(ExportOptions),
            VERSION,
        ],
        **FITTING,
        **LAYERS,
        **VOLUME,
        "Sections": _SECTIONS,
        "Amounts in a report": options_of(Cutoffs),
    },
    MAIN_JOB,
    epilog=EXAMPLES,
)
