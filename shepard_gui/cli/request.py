"""The flags that every command shares, and the project that they ask for."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import click

from ..fields.masks import Mask
from ..fields.quantity import Quantity
from ..fields.time_series import TimeChoice
from ..methods.base import Method
from ..methods.registry import ALL_METHODS
from ..model.errors import DataError
from ..model.notes import keyword_of
from ..model.parameters import parameters_of
from ..model.settings.appearance import Appearance
from ..model.settings.figure_style import FigureStyle
from ..model.settings.preparation import Preparation
from ..model.settings.read_options import ReadOptions
from ..model.settings.reference import Reference
from ..model.settings.surroundings import Surroundings
from ..project.grid_choice import GridChoice
from ..project.parts import files_in
from ..shipped import SAMPLES
from ..validation.scheme import Scheme
from ..version import __version__
from . import console
from .flags import AUTO, FlagGroups, Given, option, options_of

if TYPE_CHECKING:
    from ..datasets.reading import Reading
    from ..exports.request import Request
    from ..project.document import Project


def _show_version(context: click.Context, _: Any, wanted: bool) -> None:
    if wanted:
        click.echo(f"shepard {__version__}")
        context.exit()


VERSION = option("--version", "Show the version.", is_flag=True, is_eager=True, callback=_show_version)
JSON = option("--json", "Print the result as JSON.", is_flag=True)
THREADS = option("--threads", "How many cores to use; by default all.", type=click.IntRange(1), metavar="N")
COLUMNS = options_of(ReadOptions, Preparation, Reference)
#: What the first screen of the help shows.
MAIN_JOB = (
    ("--input FILE", "A table, a point cloud, a GIS file, or sample:plume."),
    ("--value COL", "The column to interpolate, if there are several."),
    ("--method NAME", "modified, basic, kriging, …; auto finds the best."),
    ("--R V, --p V", "Modified Shepard's radius; basic Shepard's power."),
    ("--min-x V … --max-z V", "The box; by default that of the points."),
    ("--res N", "Nodes on each axis; or --res-x, --res-y, --res-z."),
    ("--output FILE", "The volume: float32, or as the extension says."),
    ("--format vpt", "Write 8 bits for the VPT renderer."),
    ("--screenshot FILE", "A picture of it."),
)
FITTING: FlagGroups = {
    "Input": [
        option(
            "--input",
            'The points: a file, a folder, a pattern like "run/*.vtu", - for standard input, or sample:NAME'
            f" ({', '.join(SAMPLES)}). Repeat it to join several.",
            multiple=True,
            metavar="FILE",
        ),
        option(
            "--volume",
            "A finished volume or map, to take as it is. A file without a header takes its shape from"
            " --res-x, --res-y and --res-z, and its box from --min-x and so on.",
            metavar="FILE",
        ),
        option("--project", "A .shepard project; other flags override it.", metavar="FILE"),
        *options_of(ReadOptions),
    ],
    "Filters, joins and drill holes": options_of(Preparation),
    "Reference system": options_of(Reference),
    "Method": [
        option(
            "--method",
            f"{', '.join(ALL_METHODS)}; or {AUTO}, which tunes and ranks them all.  [default: modified]",
            type=click.Choice([*ALL_METHODS, AUTO], case_sensitive=False),
            metavar="NAME",
        ),
        option("--tune", "Find the method's best parameters by cross-validation.", is_flag=True),
        *options_of(*ALL_METHODS.values(), omit=["--border"]),
        THREADS,
    ],
    "Cross-validation": options_of(Scheme),
}
FIELD: FlagGroups = {
    "Grid": options_of(GridChoice),
    "Field, masks and time": options_of(Quantity, Mask, TimeChoice, omit=["--seed"]),
    "Surroundings": options_of(Surroundings),
}
VOLUME: FlagGroups = {
    **FIELD,
    "Picture": [
        option(
            "--iso",
            "Show the isosurface at this level; may be repeated.",
            type=float,
            multiple=True,
            metavar="V",
        ),
        option(
            "--iso-colour", "Each isosurface's colour, like #ff8800, or auto.", multiple=True, metavar="RGB"
        ),
        option(
            "--iso-opacity", "Each isosurface's opacity, from 0 to 1.", type=float, multiple=True, metavar="V"
        ),
        option(
            "--opacity",
            'The volume\'s opacity along the colour scale, as in "0,0 0.5,0.1 1,1".',
            metavar="CURVE",
        ),
        option(
            "--view",
            "Look from this direction, in degrees.",
            type=float,
            nargs=2,
            metavar="AZIMUTH ELEVATION",
        ),
        *options_of(Appearance),
    ],
    "Figure": options_of(FigureStyle),
}


def project_of(given: Given) -> Project:
    from ..project.document import Project
    from ..project.keywords import with_settings
    from ..project.storage import load_project

    if not given.keys() & {"--input", "--volume", "--project"}:
        raise click.UsageError("Name the points with --input, a --volume, or a project with --project.")
    project = load_project(given["--project"]) if "--project" in given else Project()
    if any(field.name == given.get("--select") for field in project.fields):
        project = project.select(given["--select"])
    settings = settings_of(given, project.method.name)
    if "--project" in given:
        from ..workflow.editing import edit

        project, notes = edit(project, settings)
        console.note(*notes)
    else:
        project = with_settings(project, settings)
    return project


def settings_of(given: Given, method: str) -> dict[str, Any]:
    """By keyword, without those of other methods than the one that is given, or else `method`."""
    settings = {keyword_of(flag): value for flag, value in given.items()}
    name = given.get("--method", method)
    # Find best tries every method, with the anisotropy that is stated.
    own = {p.flag for p in parameters_of(Method if name == AUTO else ALL_METHODS[name]).values()}
    others = {p.flag for kind in ALL_METHODS.values() for p in parameters_of(kind).values()} - {
        "--border",
        *own,
    }
    if idle := [flag for flag in given if flag in others]:
        verb = "has" if len(idle) == 1 else "have"
        console.note(f"{' and '.join(idle)} {verb} no effect on --method {name}.")
    unused = {*map(keyword_of, idle), *["method"] * (name == AUTO)}
    return {key: value for key, value in settings.items() if key not in unused}


def read(
    project: Project, given: Given, command: str = "", files: Request | None = None
) -> tuple[Project, Reading]:
    """The points, and the project with the reader's choices and any tuning that was asked for."""
    from .. import workflow
    from ..workflow.volume_files import offering_volume, volume_offers
    from .idle import idle_flags
    from .tuning import tuned

    if not given.keys() & {"--input", "--volume"} and not project.source.file.exists():
        raise DataError(
            f"The project's source {project.source.path} is missing; --input says where it is now."
        )
    with console.working("Reading", None) as task, offering_volume(project.source):
        reading = workflow.load(project.source, task)
    skipped = f", skipped {reading.skipped:,}" if reading.skipped else ""
    count = reading.points.size_in_words
    console.note(f"Read {count}{skipped} ({reading.choice}).", *reading.notes, *volume_offers(reading))
    console.note(*idle_flags(project, reading, given, command, files))
    return tuned(workflow.adopt(project, reading), reading.points, given), reading


def inputs(project: Project, given: Given) -> list[str | os.PathLike[str]]:
    """The files that no output may replace."""
    return [
        *files_in(project),
        *(given[flag] for flag in ("--project", "--border", "--at") if flag in given),
    ]
