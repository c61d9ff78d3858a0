"""The flags that every command shares, and the project that they ask for."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from ..fields.masks import Mask
from ..fields.quantity import Quantity
from ..fields.time_series import TimeChoice
from ..methods.base import Method
from ..methods.registry import METHODS
from ..model.appearance import Appearance
from ..model.errors import DataError
from ..model.figure_style import FigureStyle
from ..model.parameters import parameters_of
from ..model.preparation import Preparation
from ..model.read_options import ReadOptions
from ..model.reference import Reference
from ..model.surroundings import Surroundings
from ..project.borders import with_border
from ..project.document import Project
from ..project.grid_choice import GridChoice
from ..project.parts import files_in
from ..project.storage import load_project
from ..shipped import SAMPLES
from ..validation.scheme import Scheme
from ..version import __version__
from . import console
from .flags import Given, Sections, changed, option, options_of
from .tuning import AUTO, tuned

if TYPE_CHECKING:
    from ..datasets.reading import Reading


def _show_version(context: click.Context, _: Any, wanted: bool) -> None:
    if wanted:
        click.echo(f"shepard {__version__}")
        context.exit()


VERSION = option("--version", "Show the version.", is_flag=True, is_eager=True, callback=_show_version)
JSON = option("--json", "Print the result as JSON.", is_flag=True)
THREADS = option("--threads", "How many cores to use; by default all.", type=click.IntRange(1), metavar="N")
COLUMNS = options_of(ReadOptions, Preparation, Reference)
FITTING: Sections = {
    "Input": [
        option(
            "--input",
            f"The points: a file, - for standard input, or sample:NAME ({', '.join(SAMPLES)}).",
            metavar="FILE",
        ),
        option("--project", "A .shepard project; other flags override it.", metavar="FILE"),
        *COLUMNS,
    ],
    "Method": [
        option(
            "--method",
            f"{', '.join(METHODS)}; or {AUTO}, which tunes and ranks them all.  [default: modified]",
            type=click.Choice([*METHODS, AUTO], case_sensitive=False),
            metavar="NAME",
        ),
        option("--tune", "Find the method's best parameters by cross-validation.", is_flag=True),
        *options_of(*METHODS.values(), omit=["--border"]),
        THREADS,
    ],
    "Cross-validation": options_of(Scheme),
}
VOLUME: Sections = {
    "Grid": options_of(GridChoice),
    "Field, masks and time": options_of(Quantity, Mask, TimeChoice),
    "Surroundings": options_of(Surroundings),
    "Picture": [
        option(
            "--iso",
            "Show the isosurface at this level; may be repeated.",
            type=float,
            multiple=True,
            metavar="V",
        ),
        *options_of(Appearance),
    ],
    "Figure": options_of(FigureStyle),
}


def project_of(given: Given) -> Project:
    if "--input" not in given and "--project" not in given:
        raise click.UsageError("Name the points with --input, or a project with --project.")
    project = load_project(given["--project"]) if "--project" in given else Project()
    source = replace(changed(project.source, given), path=given.get("--input", project.source.path))
    grid, appearance = project.grid, project.appearance
    if "--res" in given:
        grid = replace(grid, res_x=None, res_y=None, res_z=None)
    if source.options.value != project.source.options.value:
        appearance = appearance.for_other_values()
    project = replace(
        project,
        source=source,
        method=_method_of(project.method, given),
        grid=grid,
        appearance=appearance.with_levels(given.get("--iso", ())),
    )
    project = replace(
        changed(project, {f: v for f, v in given.items() if f != "--border"}), method=project.method
    )
    return with_border(project, given["--border"]) if "--border" in given else project


def _method_of(stored: Method, given: Given) -> Method:
    name = given.get("--method", stored.name)
    method = (
        stored if name in (stored.name, AUTO) else METHODS[name](scale=stored.scale, angles=stored.angles)
    )
    own = set() if name == AUTO else {p.flag for p in parameters_of(method).values()}
    others = {p.flag for kind in METHODS.values() for p in parameters_of(kind).values()} - {"--border", *own}
    if idle := [flag for flag in given if flag in others]:
        console.note(
            f"{' and '.join(idle)} {'has' if len(idle) == 1 else 'have'} no effect on --method {name}."
        )
    # A border goes to the mask, which lends it to any method that takes one.
    return changed(method, {flag: value for flag, value in given.items() if flag in own - {"--border"}})


def read(project: Project, given: Given) -> tuple[Project, Reading]:
    """The points, and the project with the reader's choices and any tuning that was asked for."""
    from .. import workflow

    if "--input" not in given and not project.source.file.exists():
        raise DataError(
            f"The project's source {project.source.path} is missing; --input says where it is now."
        )
    with console.working("Reading", None) as task:
        reading = workflow.load(project.source, task)
    skipped = f", skipped {reading.skipped:,}" if reading.skipped else ""
    console.note(f"Read {len(reading.points):,} points{skipped} ({reading.choice}).", *reading.notes)
    return tuned(workflow.adopt(project, reading), reading.points, given), reading


def inputs(project: Project, given: Given) -> list[str | os.PathLike[str]]:
    """The files that no output may replace."""
    return [
        project.source.file,
        *files_in(project),
        *(given[flag] for flag in ("--project", "--border", "--at") if flag in given),
    ]
