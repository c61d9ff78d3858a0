"""`--figure`, and the flags that say where to cut: sections, slices and the virtual borehole."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..model.settings.sections import Sections
from ..project.picture_settings import slice_of
from .flags import Given, option, options_of

if TYPE_CHECKING:
    from ..formats.atomic import PathLike, Written
    from ..model.points import Points
    from ..model.task import Task
    from ..project.document import Project
    from ..workflow import Model
    from ..workflow.sections import Subject

_CUTS = ("--section", "--slice", "--slice-dip", "--borehole")


FIGURE = option("--figure", "A map, slice, section or borehole for print (.pdf, .svg, .png).", metavar="FILE")
SECTION_FLAGS: list[click.Parameter] = [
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


class Figures:
    """What one command asks for of these."""

    def __init__(self, given: Given) -> None:
        self._given, self.figure = given, given.get("--figure")
        as_csv = given.get("--format", Path(given.get("--output", "")).suffix[1:].lower()) == "csv"
        #: `--output`, if it is to hold the values of a cut and not the volume.
        self.table = (
            given.get("--output") if as_csv and given.keys() & _CUTS and "--at" not in given else None
        )
        self._subjects: list[Subject] = []
        if self.figure is not None:
            from ..figures.saving import figure_format

            figure_format(self.figure)

    @property
    def wanted(self) -> bool:
        return self.figure is not None or self.table is not None

    def cut(self, project: Project, points: Points) -> Project:
        """The project with the sections that were given."""
        from ..workflow.sections import section_of

        sections = project.sections
        for text in self._given.get("--section", ()):
            section = section_of(text, points, sections)
            sections = sections.with_section(section)
            self._subjects.append(section)
        for name, _ in self._given.get("--slice", ()):
            if name in self._subjects:
                raise click.UsageError(f"There is one slice across {name}, and --slice gives two.")
            self._subjects.append(name)
        self._subjects += ["tilted"] * (self._given.get("--slice-dip") is not None)
        self._subjects += ["borehole"] * ("--borehole" in self._given)
        return replace(project, sections=sections)

    def write(self, model: Model, task: Task, protect: list[PathLike]) -> list[Written]:
        """Several cuts get a file each, and with --frames each time step does."""
        from ..exports.figures import export_all
        from ..workflow.sections import require_slice_within

        for axis, position in self._given.get("--slice", ()):
            if position is not None:
                require_slice_within(model, "xyz".index(axis), position)
        paths = [path for path in (self.figure, self.table) if path is not None]
        return (
            export_all(model, self._subjects, paths, task, protect, "--frames" in self._given)
            if paths
            else []
        )
