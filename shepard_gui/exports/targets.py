"""Exports of a fitted project, as the window and the command line both make them."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from ..datasets.locations import read_locations, write_values_at
from ..datasets.second_file import options_for
from ..fields.resampling import resample
from ..formats.atomic import PathLike, Written, atomic_path, is_device, require_writable
from ..formats.writers.animation import numbered_path, write_gif
from ..formats.writers.meshes import write_meshes
from ..formats.writers.registry import format_for, require_exportable, write_volume
from ..formats.writers.transfer import Transfer
from ..model.arrays import Counts
from ..model.errors import DataError, OutputError, ParameterError
from ..model.export_options import ExportOptions
from ..model.grid import Grid
from ..model.read_options import ReadOptions
from ..model.task import Task
from ..model.volume import Volume
from ..workflow import Frames, Model, steady_appearance
from . import pictures

if TYPE_CHECKING:
    from ..scene.picture import PointColours

Kind = Literal["volume", "surfaces", "values", "spline", "picture", "turntable", "animation"]
#: Larger volumes are written slab by slab, and never held whole.
MOST_VOXELS_HELD = 2**25


@dataclass(frozen=True)
class Target:
    """A file to make."""

    path: Path
    kind: Kind = "volume"
    format: str | None = None
    options: ExportOptions = field(default_factory=ExportOptions)
    #: Resample to this, with the appearance's filter.
    resolution: Counts | None = None
    #: A numbered volume or picture for each time step.
    frames: bool = False
    #: Of a picture, in pixels.
    size: tuple[int, int] = (1600, 1000)
    #: The locations that values are wanted at.
    table: PathLike | None = None
    table_options: ReadOptions = field(default_factory=ReadOptions)
    protect: tuple[PathLike, ...] = ()


def export(
    model: Model,
    volume: Volume | None,
    target: Target,
    task: Task,
    draw: pictures.Draw,
    point_colours: PointColours | None = None,
) -> Written:
    """Make the target. The model's full volume is computed if it is needed and not given."""

    def make(target: Target) -> Written:
        return _make(model, volume, target, task, draw, point_colours)

    # The writers of volumes and GIFs leave nothing behind by themselves.
    needs_care = target.frames or target.kind in ("picture", "surfaces", "values")
    return _all_or_nothing(make, target, task) if needs_care and not is_device(target.path) else make(target)


def _all_or_nothing(make: Callable[[Target], Written], target: Target, task: Task) -> Written:
    """Make the files in a hidden folder, so that a failure or a cancel leaves none and replaces none."""
    with ExitStack() as files:
        try:
            folder = files.enter_context(
                tempfile.TemporaryDirectory(prefix=".partial-", dir=target.path.parent)
            )
        except OSError as error:
            raise OutputError(f"Cannot write {target.path}: {error.strerror}.") from error
        written = make(replace(target, path=Path(folder, target.path.name)))
        paths = tuple(target.path.with_name(made.name) for made in written.paths)
        for made, path in zip(written.paths, paths, strict=True):
            require_writable(path, (*target.protect, *filter(None, [target.table])))
            shutil.move(made, files.enter_context(atomic_path(path)))
        task.check()
    return replace(written, paths=paths)


def _make(
    model: Model,
    volume: Volume | None,
    target: Target,
    task: Task,
    draw: pictures.Draw,
    point_colours: PointColours | None,
) -> Written:
    path, protect = target.path, target.protect
    if target.kind == "volume" and target.frames:
        return export_frames(model, target, task)
    if target.kind == "volume":
        return export_volume(model, volume, target, task)
    if target.table is not None:
        return export_values_at(model, target.table, target.table_options, path, task, protect)
    if target.kind == "spline":
        return export_spline(model, path, protect)
    if target.kind == "animation" or (target.kind == "picture" and target.frames):
        return export_pictures_over_time(model, target, task, draw)
    if volume is None:
        volume, task = model.volume(task.part(0, 0.5)), task.part(0.5, 1)
    if target.kind == "surfaces":
        return export_surfaces(model, volume, path, task, protect)
    if target.kind == "turntable":
        turn = pictures.turn(model, volume, draw, target.size, task)
        return write_gif(turn, path, pictures.TURNTABLE_FPS, task)
    from ..scene.screenshot import save_image

    save_image(path, pictures.still(model, volume, draw, point_colours))
    return Written((path,))


def export_pictures_over_time(model: Model, target: Target, task: Task, draw: pictures.Draw) -> Written:
    from ..scene.screenshot import save_image

    frames, is_gif = Frames(model), target.kind == "animation"
    images = pictures.over_time(frames, model.project.camera, draw, task, opaque=is_gif)
    if is_gif:
        return write_gif(images, target.path, pictures.TIME_FPS, task)
    paths = [numbered_path(target.path, index, len(frames.moments)) for index in range(len(frames.moments))]
    for numbered, image in zip(paths, images, strict=True):
        save_image(numbered, image)
    return Written(tuple(paths))


def require_room(grid: Grid, target: Target) -> None:
    """Refuse now what could not be written after the wait."""
    grid = replace(grid, resolution=target.resolution or grid.resolution)
    require_exportable(grid, target.path, target.format, options=target.options, protect=target.protect)
    if grid.size > MOST_VOXELS_HELD and not is_device(target.path):
        needed, free = 4 * grid.size, shutil.disk_usage(target.path.resolve().parent).free
        if needed > free:
            x, y, z = grid.resolution
            raise OutputError(
                f"A grid of {x} × {y} × {z} is too large: it needs {needed / 1e9:,.1f} GB of memory or disk,"
                f" and the disk has {free / 1e9:,.1f} GB free. Lower the resolution."
            )


def export_volume(model: Model, volume: Volume | None, target: Target, task: Task) -> Written:
    """Write the model's full volume, which is computed unless it is given."""
    require_room(model.grid, target)
    if volume is None and (target.resolution or model.grid.size <= MOST_VOXELS_HELD):
        volume, task = model.volume(task.part(0, 0.9)), task.part(0.9, 1)
    coloured = "range" in format_for(target.path, target.format).options
    transfer = _transfer(model, volume or model.volume(task.silent(), preview=True)) if coloured else None
    if volume is not None and target.resolution:
        volume = resample(volume, target.resolution, model.project.appearance.filter, task.silent())
    source = volume or model.stream(task)
    return write_volume(
        source,
        target.path,
        target.format,
        options=target.options,
        transfer=transfer,
        task=task,
        protect=target.protect,
    )


def export_frames(model: Model, target: Target, task: Task) -> Written:
    """A numbered volume for each time step. Those of 8 bits share one mapping."""
    frames = Frames(model)
    if "range" in format_for(target.path, target.format).options and target.options.range is None:
        target = replace(target, options=replace(target.options, range=frames.appearance.colour_range))
    results, count = [], len(frames.moments)
    for index, moment in enumerate(frames.moments):
        part = task.part(index / count, (index + 1) / count)
        numbered = replace(target, path=numbered_path(target.path, index, count))
        results.append(export_volume(frames.model(moment, part.silent()), None, numbered, part))
    return Written(tuple(path for written in results for path in written.paths), results[0].notes)


def export_surfaces(
    model: Model, volume: Volume, path: PathLike, task: Task, protect: Iterable[PathLike] = ()
) -> Written:
    from ..scene.export import isosurface_meshes
    from ..scene.layers.surfaces import enclosed_volume

    look = model.project.appearance
    written = write_meshes(
        task.run(lambda: isosurface_meshes(volume, look, model.points)), path, protect=protect
    )
    levels = [surface.level for surface in look.isosurfaces]
    sizes = [f"At or above {level:g}: a volume of {enclosed_volume(volume, level):.6g}." for level in levels]
    return replace(written, notes=(*sizes, *written.notes))


def export_spline(model: Model, path: PathLike, protect: Iterable[PathLike] = ()) -> Written:
    arrays = getattr(model.fit.fitted, "spline_arrays", None)
    if arrays is None:
        raise ParameterError("An .npz file holds the spline of --method kpi; for the volume use .npy.")
    require_writable(path, protect)
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        np.savez(file, **arrays())
    return Written((Path(path),), ("The spline is of the values' logarithms.",) * model.project.quantity.log)


def export_values_at(
    model: Model,
    table: PathLike,
    options: ReadOptions,
    path: PathLike,
    task: Task,
    protect: Iterable[PathLike] = (),
) -> Written:
    """The field at a table's locations. `options` are the input's, and apply where they fit."""
    points, moment = model.source_points, model.project.time.moment
    like = points if moment is None else replace(points, times=None)
    options = options_for(table, options if moment is None else replace(options, time=None), like)
    places = read_locations(table, options, like)
    if like.times is None:
        values = model.field.predict(places.xyz, task)
    elif places.times is None:
        raise DataError(
            f"The points have times and {table} has none; add a column of times, or give --moment."
        )
    else:
        values = Frames(model).predict(places.xyz, places.times, task)
    written = write_values_at(places, values, path, model.labels.value, (*protect, table))
    return replace(
        written, notes=(f"Evaluated at {len(places):,} locations ({places.choice}).", *places.notes)
    )


def _transfer(model: Model, volume: Volume) -> Transfer:
    from ..scene.transfer import transfer_of

    return transfer_of(volume, model.points, steady_appearance(model))
