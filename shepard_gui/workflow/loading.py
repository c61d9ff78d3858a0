"""From a project's source to its points."""

from __future__ import annotations

from dataclasses import replace

from ..datasets.reading import Reading, read_file
from ..datasets.reference import referenced
from ..model.task import Task
from ..project.document import Source
from ..shipped import SAMPLES


def load(source: Source, task: Task) -> Reading:
    file, options = source.file, source.options
    if source.sample is not None and options.time is None:
        options = replace(options, time=SAMPLES[source.sample].time)
    return task.run(lambda: referenced(read_file(file, options, task), source.reference))
