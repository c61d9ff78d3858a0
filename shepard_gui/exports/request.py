"""The files that a command or a call from Python asks for, from their names and the settings by keyword."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..fields.time_series import binned, time_steps
from ..formats.atomic import PathLike, Written, require_writable, together
from ..model.errors import DataError, ParameterError
from ..model.grid import Grid
from ..model.notes import Note, Setting
from ..model.points import Points
from ..model.settings.export_options import ExportOptions
from ..model.settings.read_options import ReadOptions
from ..model.task import Task
from ..model.volume import Volume
from ..project.document import Project
from ..project.parts import described_in, with_keywords
from ..workflow import PreparedField, grid_of
from ..workflow.idle import Idle, without
from ..workflow.sections import Subject, require_slice_within, section_of
from ..workflow.surroundings import plans_of
from ..workflow.sweeps import Sweep
from .base import CUTS, PAGE, TILT, ExportKind, Target
from .kinds.picture import VIEW_SETTINGS
from .registry import EXPORTS, export, kind_for

#: The keywords that speak of the files, and which a project does not store.
FILE_SETTINGS = (
    "format",
    "resample",
    "frames",
    "size",
    "at",
    "section",
    "sweep",
    *described_in(ExportOptions()),
)
#: With one of these, a command's page keeps time as its z. A stored project says itself how it is seen.
_OF_SPACE_TIME = ("project", "view", "cutaway", "min_z", "max_z", *CUTS)
_CUT_UNUSED = "here; {figure} draws it, and an {csv} in CSV has its values"


class Request:
    """Use it in this order: `require_fitting`, `with_points`, `checked_grid` and `write`.

    `paths` are by the flag that names each, such as "output"; by None, a file may be of any kind. `kind`
    settles that, and `protect` are files never to overwrite.
    """

    def __init__(
        self,
        paths: Mapping[Any, PathLike],
        settings: Mapping[str, Any],
        protect: Iterable[PathLike] = (),
        kind: str | None = None,
    ) -> None:
        if kind is not None and kind not in EXPORTS:
            raise ParameterError(f"There is no kind of export {kind!r}; there are {', '.join(EXPORTS)}.")
        self._paths, self._settings, self._protect, self._kind = paths, settings, tuple(protect), kind
        self.targets = self._targets(has_times=False, cuts=())

    @property
    def kinds(self) -> list[ExportKind]:
        return [EXPORTS[target.kind] for target in self.targets]

    def require_fitting(self, project: Project) -> None:
        """Refuse what cannot work, before the points are read."""
        for path, target, kind in zip(self._paths.values(), self.targets, self.kinds, strict=True):
            kind.require_fitting(target, project)
            require_writable(path, self._protect)

    def with_points(self, project: Project, points: Points) -> Project:
        """Settle what depends on the points, and return the project with the sections that were asked for."""
        settings, sections, cuts = self._settings, project.sections, list[Subject]()
        for wanted in settings.get("section", ()):
            cuts.append(section := section_of(wanted, points, sections))
            sections = sections.with_section(section)
        for axis, _ in settings.get("slice", ()):
            if axis in cuts:
                text = "There is one slice across {axis}, and {option} gives two."
                raise ParameterError(Note("invalid-setting", text, axis=axis, option=Setting("slice")))
            cuts.append(axis)
        cuts += ["tilted"] * (settings.get("slice_dip") is not None)
        cuts += ["borehole"] * ("borehole" in settings)
        self.targets = self._targets(points.times is not None, tuple(cuts))
        return replace(project, sections=sections)

    def checked_grid(self, project: Project, points: Points) -> Grid:
        """The files' grid. It refuses what these points rule out, before they are fitted."""
        points = binned(points, project.time.step)
        grid = grid_of(project, points)
        if self._settings.get("frames") and points.times is None:
            text = "The points have no times, so there are no frames; {fix} names their column."
            raise DataError(Note("no-times", text, fix=Setting("time")))
        if self._settings.get("frames"):
            grid = grid_of(project.at(float(time_steps(points)[0])), points)
        for target, kind in zip(self.targets, self.kinds, strict=True):
            grid = kind.checked_grid(target, project, grid)
        return grid

    def write(self, model: PreparedField, task: Task, volume: Volume | None = None) -> list[Written]:
        """Write them in order, computing the `volume` at most once. A failure replaces none of the files."""
        if any("overlay" in kind.also_heeds for kind in self.kinds):
            # A picture would only note an overlay that it cannot read.
            plans_of(model)
        for axis, position in self._settings.get("slice", ()):
            if position is not None:
                require_slice_within(model, "xyz".index(axis), position)
        if volume is None and sum(kind.uses_grid for kind in self.kinds) > 1 and not self.targets[0].frames:
            volume = model.volume(task)
        with together():
            return [export(model, volume, target, task) for target in self.targets]

    def idle(self, project: Project, is_saved: bool = False) -> Iterator[Idle]:
        """The settings that have no effect on these files. A project that `is_saved` keeps its own."""
        heeded = {keyword for target in self.targets for keyword in EXPORTS[target.kind].heeded(target)}
        if is_saved:
            heeded |= {*VIEW_SETTINGS, *PAGE}
        else:
            yield from self._idle_refinements(project)
        yield (
            {*CUTS} - heeded,
            Note("cut-unused", _CUT_UNUSED, figure=Setting("figure"), csv=Setting("output")),
        )
        yield {*PAGE} - heeded, without("figure")
        yield {"size"} - heeded, without("screenshot")
        yield {*VIEW_SETTINGS, *FILE_SETTINGS} - heeded, "on what is written here"
        if self._settings.get("all_slices"):
            yield ["slice_index"], "where every slice is written"
        if self._settings.get("frames") and not (is_saved or any(kind.spans_time for kind in self.kinds)):
            yield ["moment"], "where every time step is written"

    def _idle_refinements(self, project: Project) -> Iterator[Idle]:
        """Those that only refine another, which is not set."""
        if not project.surroundings.overlays:
            yield ["overlay_opacity"], without("overlay")
        if project.sections.dip is None:
            yield TILT, without("slice_dip")
        if project.appearance.cutaway == "none":
            yield ["cut_far_side"], without("cutaway")
        if not (project.sections.vertical or "section" in self._settings):
            yield ["show_fences"], without("section")
        if project.figure.contours is not None:
            yield ["contour_interval"], "where the levels are listed"

    def _targets(self, has_times: bool, cuts: tuple[Subject, ...]) -> list[Target]:
        settings, targets = self._settings, []
        for flag, path in self._paths.items():
            kind = EXPORTS[self._kind] if self._kind else kind_for(Path(path), settings, has_times, flag)
            target = Target(
                Path(path),
                kind.name,
                format=settings.get("format"),
                options=with_keywords(ExportOptions(), settings),
                resolution=settings.get("resample"),
                frames=bool(settings.get("frames")),
                as_maps="input" in settings and settings.keys().isdisjoint(_OF_SPACE_TIME),
                size=settings.get("size", kind.size),
                cuts=cuts,
                sweep=Sweep.of(settings["sweep"]) if "sweep" in settings else None,
                table=settings.get("at"),
                table_options=with_keywords(ReadOptions(), settings),
                protect=self._protect,
            )
            targets.append(target)
        return targets
