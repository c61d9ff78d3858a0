"""From a project's map of heights, and its base, to cut and fill."""

from __future__ import annotations

from dataclasses import replace

from ..analysis.earthworks import Earthworks, earthworks_between, require_map
from ..datasets.geography.rasters import PlacedRaster
from ..fields.derived import Combined
from ..model.field import Field
from ..model.notes import Note, Setting
from ..model.settings.cutoffs import Cutoffs
from ..model.task import Task
from ..model.units.lengths import metres_in, unit_of_height
from ..model.volume import Volume
from ..project.document import Project
from ..project.parts import with_keywords
from ..project.sources import Source
from .adding import other_file, placed
from .cache import Cache
from .loading import loaded_from
from .measuring import border_notes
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
    return replace(found, notes=(*notes, *found.notes, *border_notes(model)))


def _surface(path: str, model: PreparedField, task: Task, notes: list[str]) -> tuple[Field, str]:
    """A raster as it is, or a second survey by the first one's filters and method; and its heights' unit."""
    if opens_as_volume(path):
        base = PlacedRaster.of(path, model.source_points.space)
        return base, base.raster.units.get(next(iter(base.raster.bands)), "")
    first, cache, flat = model.project, Cache(), {"z": "none", "time": None}
    source = with_keywords(other_file(Source(path), first, model.source_points, flat), flat)
    source = placed(source, first, model.source_points, task.silent(), cache)
    reading = loaded_from(source, task.silent(), cache).reading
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
