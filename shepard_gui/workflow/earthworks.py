"""From a project's map of heights, and its base, to cut and fill."""

from __future__ import annotations

from dataclasses import replace

from ..analysis.earthworks import Earthworks, earthworks_between, require_map
from ..datasets.geography.rasters import PlacedRaster
from ..fields.derived import Combined
from ..model.earth.crs import crs_of
from ..model.errors import DataError
from ..model.field import Field
from ..model.notes import Note, Setting
from ..model.settings.cutoffs import Cutoffs
from ..model.settings.read_options import ReadOptions
from ..model.task import Task
from ..model.units.lengths import metres_in, unit_of_height
from ..model.volume import Volume
from ..project.document import Project
from ..project.sources import Source
from .loading import load
from .prepared import PreparedField
from .preparing import prepare
from .volume_files import opens_as_volume


def earthworks(
    model: PreparedField, cutoffs: Cutoffs, task: Task, volume: Volume | None = None
) -> Earthworks:
    """Against `cutoffs.base`, within the box and the masks. `volume` is the model's, if it is at hand."""
    assert cutoffs.base is not None
    volume, notes = volume or model.volume(task.part(0, 0.4)), list[str]()
    require_map(volume)
    base: Field | float | None = cutoffs.base_level
    if base is None:
        base, unit = _surface(cutoffs.base, model, task.part(0.4, 0.6), notes)
        theirs, ours = (metres_in(unit_of_height(each)) for each in (unit, volume.labels.value_unit))
        if theirs and ours and theirs != ours:
            base = Combined(lambda heights: heights * theirs / ours, base)
            notes.append(Note("base-converted", "The base's heights were converted from {unit}.", unit=unit))
    xyz = model.points.xyz
    found = earthworks_between(volume, model.field, base, xyz, cutoffs.length_unit, task.part(0.6, 1))
    return replace(found, notes=(*notes, *found.notes))


def _surface(path: str, model: PreparedField, task: Task, notes: list[str]) -> tuple[Field, str]:
    """A raster as it is, or a second survey by the first one's method; and the unit of its heights."""
    if opens_as_volume(path):
        placed = PlacedRaster.of(path, model.source_points.space)
        return placed, placed.raster.units.get(next(iter(placed.raster.bands)), "")
    first, own = model.project, model.project.source.options
    source = Source(
        path,
        ReadOptions(x=own.x, y=own.y, z="none", value=own.value, ground=own.ground),
        reference=first.source.reference,
    )
    try:
        reading = load(source, task.silent())
    except DataError:  # Its columns have other names.
        reading = load(source := replace(source, options=ReadOptions(z="none")), task.silent())
    if (crs := crs_of(model.labels)) and crs_of(reading.points.labels) not in (None, crs):
        reading = load(
            source := replace(source, reference=replace(source.reference, to_crs=crs)), task.silent()
        )
    second = prepare(Project(source=source, method=first.method, mask=first.mask), reading.points, task)
    text = "The base was interpolated from {count:,} points ({choice}) by {method}."
    facts = {"count": len(reading.points), "choice": reading.choice, "method": first.method.title}
    notes += [Note("base-survey", text, **facts), *reading.doubts]
    lower, upper = second.grid.lower, second.grid.upper
    slack = 0.05 * model.grid.extents
    if any(max(lower[a] - model.grid.lower[a], model.grid.upper[a] - upper[a]) > slack[a] for a in (0, 1)):
        text = "The base's points do not reach across the map, so it is extrapolated; {fix} leaves that out."
        notes.append(Note("base-extrapolated", text, fix=Setting("mask_hull", True)))
    return second.field, reading.points.labels.value_unit
