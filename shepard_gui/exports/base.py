"""What a kind of export is, the file that is asked of it, and what it has to work with."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from ..formats.atomic import PathLike, Written
from ..formats.writers.series import numbered_path, remove_surplus
from ..formats.writers.transfer import Transfer
from ..model.arrays import Array, Counts
from ..model.errors import OutputError, ParameterError
from ..model.grid import Grid
from ..model.notes import Note, code_of
from ..model.settings.appearance import Camera
from ..model.settings.export_options import ExportOptions
from ..model.settings.read_options import ReadOptions
from ..model.task import Task
from ..model.volume import Volume
from ..project.document import Project
from ..workflow import Frames, PreparedField
from ..workflow.sections import Subject
from ..workflow.sweeps import Sweep

if TYPE_CHECKING:
    from ..scene.picture import Picture
    from ..style.colours import PointColours

#: Draws a picture with its caption. The window's does so on the GUI thread, wherever it is called.
Draw = Callable[["Picture", Camera | None, str], Array]
#: How strongly a kind is called for: by the file's ending, a format, a cut, or a table of locations.
BY_SUFFIX, BY_FORMAT, BY_CUT, BY_TABLE = 1, 2, 3, 4

# The keywords of settings that several kinds heed.
SCALE = ("colour_range", "log_colours", "follow_skew", "colour_steps")
COLOURS = ("colour_map", "reverse_colours", *SCALE)
LEVELS = ("contours", "contour_interval")
SURFACES = ("iso", "iso_colour", "iso_opacity")
CUTS = ("section", "slice", "slice_dip", "borehole")
TILT = ("slice_dip_direction", "slice_through")
AROUND = ("overlay", "overlay_opacity", "show_coasts", "show_scale_bar")
PAGE = ("figure_size", "dpi", "title", "caption")


@dataclass(frozen=True)
class Target:
    """A file to make, and those settings of it which a project does not store."""

    path: Path
    #: Its name in the registry.
    kind: str = "volume"
    format: str | None = None
    options: ExportOptions = field(default_factory=ExportOptions)
    #: In place of the picture's colours and opacities.
    transfer: Transfer | None = None
    #: Resample to this, with the appearance's filter.
    resolution: Counts | None = None
    #: A numbered file for each time step.
    frames: bool = False
    #: Whether it is one of those files.
    is_frame: bool = False
    #: Whether a page shows stations with times as the window first does: as a map that steps through time.
    as_maps: bool = False
    #: Of a picture, in pixels.
    size: tuple[int, int] = (1600, 1000)
    #: What figures or their tables are to show, a file for each; by default what the project cuts first.
    cuts: tuple[Subject, ...] = ()
    #: The setting that an animation runs through.
    sweep: Sweep | None = None
    #: The locations that values are wanted at.
    table: PathLike | None = None
    table_options: ReadOptions = field(default_factory=ReadOptions)
    protect: tuple[PathLike, ...] = ()

    def frame(self, index: int, count: int) -> Target:
        return replace(self, path=numbered_path(self.path, index, count), frames=False, is_frame=True)


@dataclass(frozen=True)
class Job:
    """A target, and the fitted project to make it from."""

    model: PreparedField
    target: Target
    task: Task
    draw: Draw
    #: The model's full volume, if it is at hand.
    volume: Volume | None = None
    point_colours: PointColours | None = None

    def full_volume(self, share: float = 0.7) -> tuple[Volume, Task]:
        """The model's volume, and the task for the rest of the work. Computing it takes that `share`."""
        if self.volume is not None:
            return self.volume, self.task
        return self.model.volume(self.task.part(0, share)), self.task.part(share, 1)


class Output(NamedTuple):
    """A format of one kind, as the window offers it."""

    name: str
    title: str
    suffix: str
    kind: ExportKind
    #: The keywords that the window asks for.
    settings: tuple[str, ...]


class ExportKind(ABC):
    """One kind of thing to write. A subclass states its texts and `formats`, and has `write`."""

    name: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]
    #: The titles of its files, by suffix.
    formats: ClassVar[Mapping[str, str]]
    #: The command line's flags that can name its file, as keywords.
    flags: ClassVar[tuple[str, ...]] = ("output",)
    #: The keywords that it heeds: those that the window asks for when it exports, and any others.
    settings: ClassVar[tuple[str, ...]] = ()
    also_heeds: ClassVar[tuple[str, ...]] = ()
    #: In pixels, where none is stated.
    size: ClassVar[tuple[int, int]] = Target.size
    #: Whether it is made from the volume, and not straight from the fit.
    uses_grid: ClassVar[bool] = True
    #: Whether one file holds all the times, and not only the project's moment.
    spans_time: ClassVar[bool] = False
    #: Whether it is the view as it stands, so that the window shows its notes and any comparison.
    is_still: ClassVar[bool] = False
    #: The code of the error which says that a time step has nothing to write, which the others still may.
    empty_code: ClassVar[str | None] = None

    def claim(self, path: Path, settings: Mapping[str, Any], has_times: bool) -> int:
        """How strongly that name and those settings call for this kind; 0 if not at all."""
        return BY_SUFFIX * (path.suffix.lower() in self.formats)

    def outputs(self) -> list[Output]:
        """What the window's Export dialog lists for it."""
        named = {self.name if len(self.formats) == 1 else suffix[1:]: suffix for suffix in self.formats}
        return [Output(name, self.formats[end], end, self, self.settings) for name, end in named.items()]

    def obstacle(self, project: Project, is_flat: bool, has_times: bool) -> str:
        """Why the window cannot write it now, and what to do; empty if it can."""
        return ""

    def heeded(self, target: Target) -> Collection[str]:
        """The keywords that have an effect on that file."""
        return (*self.settings, *self.also_heeds)

    def require_fitting(self, target: Target, project: Project) -> None:
        """Refuse what is wrong whatever the points are, such as the file's ending."""
        if target.path.suffix.lower() not in self.formats:
            text, known = "The file's name must end in {known}; {name} does not.", ", ".join(self.formats)
            raise ParameterError(Note("wrong-suffix", text, known=known, name=target.path.name))

    def checked_grid(self, target: Target, project: Project, grid: Grid) -> Grid:
        """The grid that the file will have. It refuses now what could not be written after the wait."""
        return grid

    @abstractmethod
    def write(self, job: Job) -> Written:
        """Write one file, with any that belong beside it."""

    def write_all(self, job: Job) -> Written:
        """Write all that the target asks for: its file, or one for each time step."""
        return self.write_frames(job) if job.target.frames and "frames" in self.settings else self.write(job)

    def write_frames(self, job: Job) -> Written:
        return self.as_series(job, self.each_step(job))

    def each_step(self, job: Job) -> list[Written]:
        frames, steps = Frames(job.model), []
        count = len(frames.moments)
        for index, moment in enumerate(frames.moments):
            task, target = job.task.part(index / count, (index + 1) / count), job.target.frame(index, count)
            try:
                steps.append(self.write(Job(frames.model(moment, task.silent()), target, task, job.draw)))
            except OutputError as error:
                is_empty = code_of(error) == self.empty_code
                if not is_empty or (index == count - 1 and not steps):
                    raise
        return steps

    def as_series(self, job: Job, steps: list[Written], sliced: bool = False) -> Written:
        """The first step's notes speak for all. What is left of an earlier, longer series is removed."""
        target, count, notes = job.target, len(job.model.steps), steps[0].notes
        if empty := count - len(steps):
            text = "{empty} of the steps reach no level, and have no file."
            notes += (Note("empty-steps", text, empty=empty),)
        paths, gaps = tuple(path for step in steps for path in step.paths), self.empty_code is not None
        notes += remove_surplus(target.path, count, paths, target.protect, gaps=gaps, sliced=sliced)
        return Written(paths, notes)
