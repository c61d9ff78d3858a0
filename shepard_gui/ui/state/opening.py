"""What the window makes of a source that it has just read."""

from __future__ import annotations

from dataclasses import replace

from ... import workflow
from ...fields.time_series import binned, time_steps
from ...model.input_formats import READERS
from ...model.points import Points
from ...model.settings.preparation import Preparation
from ...model.task import Task
from ...project import storage
from ...project.document import Project
from ...project.keywords import with_border
from ...project.parts import with_keywords
from ...project.sources import Source
from ...shipped import SAMPLES
from ...workflow.cache import Cache
from ...workflow.loading import Loaded

PROJECT_FILTER = f"Shepard projects (*{storage.SUFFIX})"


def file_filters(with_projects: bool = False) -> list[str]:
    """For a dialog that opens points: all that can be read, then each kind, then anything."""
    kinds = {reader.title: [f"*{suffix}" for suffix in reader.suffixes] for reader in READERS.values()}
    kinds["Volume"] = ["*.raw", "*.vti", "*.nrrd", "*.bvp", "*.saf", "*.npy", "*.nc", "*.tif"]
    known = [pattern for patterns in kinds.values() for pattern in patterns]
    known += [f"*{storage.SUFFIX}"] * with_projects
    return [
        f"{'Points and projects' if with_projects else 'Points'} ({' '.join(dict.fromkeys(known))})",
        *[PROJECT_FILTER] * with_projects,
        *(f"{title} ({' '.join(patterns)})" for title, patterns in kinds.items() if patterns),
        "All files (*)",
    ]


def looking_for_times(project: Project) -> Project:
    """Unlike the command line, the window uses a new file's times unless it is told not to."""
    source = project.field.source
    if type(source) is not Source or source.sample is not None or source.options.time is not None:
        return project
    return replace(project, source=replace(source, options=replace(source.options, time="auto")))


def _at_first_step(project: Project, points: Points) -> Project:
    """The first report may lie between two steps, as in the middle of its quarter."""
    return project.at(float(time_steps(binned(points, project.time.step))[0]))


def read_stored(project: Project, task: Task, cache: Cache) -> tuple[Project, Loaded]:
    """The points, and the project with the reader's choices spelled out."""
    loaded = Loaded.read(project.source, task, cache)
    project = workflow.adopt(project, loaded.reading)
    points = loaded.reading.points
    if points.times is not None and points.dimensions == 3 and project.time.moment is None:
        project = _at_first_step(project, points)
    return project, replace(loaded, source=project.source)


def read_new(project: Project, task: Task, cache: Cache) -> tuple[Project, Loaded]:
    """The same, with irregular times binned, a series at its first moment, and a sample's border."""
    source = project.source
    if source is project.field.source and source.sample in SAMPLES and source.preparation == Preparation():
        preparation = with_keywords(source.preparation, dict(SAMPLES[source.sample].shown_with))
        project = replace(project, source=replace(source, preparation=preparation))
    project, loaded = read_stored(project, task, cache)
    points = loaded.reading.points
    if source.sample is not None and SAMPLES[source.sample].border and project.mask.border is None:
        project = with_border(project, source.path)
    if points.times is not None:
        project = replace(project, time=replace(project.time, step=project.time.step or loaded.usual_step))
        if project.time.moment is None:
            project = _at_first_step(project, points)
    return workflow.within_times(project, points), loaded
