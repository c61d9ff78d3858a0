"""Tells a finished volume from points, and reads one for those who need only its values."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from ..datasets.lattice import looks_like_volume
from ..datasets.preparation.prepared import PreparedReading
from ..formats.input_file import InputFile
from ..formats.volumes import volume_reader, voxels_in
from ..model.errors import DataError, ShepardError
from ..model.grid import Grid
from ..model.nodes import Nodes
from ..model.notes import Answer, Note, Setting, code_of, message_of
from ..model.settings.read_options import ReadOptions
from ..model.task import Task
from ..model.volume import Volume
from ..model.volume_layout import VolumeLayout
from ..project.sources import Source, VolumeFile
from .loading import load

_PICTURES = (".png", ".jpg", ".jpeg")


def volume_from(source: VolumeFile, task: Task) -> Volume:
    """The file's volume as it is, with the notes on how it was read."""
    reading = load(source, task)
    assert isinstance(reading.points, Nodes)
    return replace(reading.points.volume, notes=reading.notes)


def opens_as_volume(path: str) -> bool:
    """Whether a file that comes without a word is a volume. Pictures and tables are taken for points."""
    suffix = Path(path).suffix.lower()
    if suffix in _PICTURES or not Path(path).is_file():
        return False
    with suppress(ShepardError, OSError):
        file = InputFile.at(path)
        if suffix in (".raw", ".bin", ".vti", ".nrrd", ".bvp", ".saf"):
            return volume_reader(file) is not None
        return voxels_in(file, ReadOptions(), VolumeLayout()) is not None
    return False


def volume_offers(reading: PreparedReading) -> list[Note]:
    text = "These points are the nodes of a grid, and are interpolated again; {fix} takes them as they are."
    return [Note("is-a-volume", text, fix=Setting("volume"))] if looks_like_volume(reading) else []


@contextmanager
def offering_volume(source: Source) -> Iterator[None]:
    """Adds the way out to the error of a volume that was taken for points."""
    try:
        yield
    except DataError as error:
        if not isinstance(source, VolumeFile) and opens_as_volume(source.path):
            text = "{cause} If it is a volume, {fix} opens it."
            error.args = (Note("is-a-volume", text, cause=message_of(error), fix=Setting("volume")),)
        raise


def volume_pair(first: VolumeFile, second: VolumeFile, task: Task) -> tuple[Volume, Volume]:
    """Two volumes to compare. One that does not state its shape or its box takes the other's."""
    try:
        ours = volume_from(first, task)
    except DataError as error:
        if not shapes_offered(error):
            raise
        theirs = volume_from(second, task)
        return volume_from(_like(first, theirs.grid), task), theirs
    theirs = volume_from(_like(second, ours.grid), task)
    if any(code_of(note) == "unplaced" for note in ours.notes):
        return volume_from(_like(first, theirs.grid), task), theirs
    return ours, theirs


def shapes_offered(error: BaseException) -> tuple[Answer, ...]:
    """The shapes that would fit, if a volume could not be read for want of one."""
    cause = getattr(message_of(error), "facts", {}).get("cause")
    return cause.answers if isinstance(cause, Note) and cause.code == "volume-shape" else ()


def within(source: VolumeFile, grid: Grid, is_depth: bool, task: Task) -> VolumeFile:
    """A layer that says nothing of its shape or its box, in its file or its settings, takes the grid's."""
    try:
        if not any(code_of(note) == "unplaced" for note in load(source, task).notes):
            return source
    except DataError as error:
        if not shapes_offered(error) or any(source.layout.counts):
            raise
    alike = _like(source, grid)
    return replace(alike, layout=replace(alike.layout, is_depth=is_depth))


def _like(source: VolumeFile, grid: Grid) -> VolumeFile:
    layout = VolumeLayout.of(grid)
    return replace(
        source, layout=replace(layout, counts=source.layout.counts) if any(source.layout.counts) else layout
    )
