"""A fitted project's volume as a file."""

from __future__ import annotations

from dataclasses import replace

from ..fields.resampling import resample
from ..formats.atomic import Written
from ..formats.writers.esri_ascii import square_side
from ..formats.writers.registry import format_for, write_volume
from ..formats.writers.transfer import Transfer
from ..model.errors import ParameterError
from ..model.grid import Grid
from ..model.notes import Note, Setting
from ..model.task import Task
from ..model.volume import Volume
from ..project.grid_choice import GridChoice
from ..workflow import Model, steady_appearance
from .targets import MOST_VOXELS_HELD, Target


def export_volume(model: Model, volume: Volume | None, target: Target, task: Task) -> Written:
    """Write the model's full volume, which is computed unless it is given."""
    format, notes = format_for(target.path, target.format), []
    if (grid := grid_for(target, model.project.grid, model.grid)) != model.grid:
        model, volume = replace(model, grid=grid), None
        text = "An ESRI grid has square cells, so it was computed on cells of {side:.6g}{fix:aside}."
        notes.append(Note("square-cells", text, side=grid.spacing[0], fix=Setting("cell_size")))
    if volume is None and (target.resolution or model.grid.size <= MOST_VOXELS_HELD):
        volume, task = model.volume(task.part(0, 0.9)), task.part(0.9, 1)
    transfer = None
    if "range" in format.options:
        transfer = _transfer(model, volume or model.volume(task.silent(), preview=True))
    if volume is not None and target.resolution:
        volume = resample(volume, target.resolution, model.project.appearance.filter, task.silent())
    written = write_volume(
        volume or model.stream(task),
        target.path,
        target.format,
        options=target.options,
        transfer=transfer,
        task=task,
        protect=target.protect,
    )
    is_advised = any(getattr(note, "code", "") == "crowded-bytes" for note in written.notes)
    if transfer and "proportions" in format.options and transfer.log != target.options.log and not is_advised:
        notes.append(_of_unlike_scales(transfer))
    return replace(written, notes=(*written.notes, *notes))


def _of_unlike_scales(transfer: Transfer) -> Note:
    if transfer.log:
        text = "The picture's colours are logarithmic; {fix} gives the bytes that scale too."
        return Note("linear-mapping", text, fix=Setting("log_mapping", True))
    text = (
        "The transfer function has the picture's linear colours and opacity, so the low decades look alike"
        " or stay hidden; {fix} spreads them too."
    )
    return Note("linear-colours", text, fix=Setting("log_colours", True))


def grid_for(target: Target, choice: GridChoice, grid: Grid) -> Grid:
    """The project's grid, or one of square cells for a format that has no others."""
    if target.kind != "volume" or target.resolution or format_for(target.path, target.format).name != "asc":
        return grid
    if (side := square_side(grid)) is None:
        return grid
    if choice.cell_size is not None:
        text = "An ESRI grid has square cells; give one cell size{fix:aside}, or write a GeoTIFF."
        raise ParameterError(Note("square-cells", text, fix=Setting("cell_size")))
    return choice.spaced(grid, (side, side))


def _transfer(model: Model, volume: Volume) -> Transfer:
    from ..style.transfer import transfer_of

    return transfer_of(volume, model.points, steady_appearance(model))
