"""Isolines and filled bands as a GeoPackage, GeoJSON or a shapefile."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...analysis.outlines import ONE_CELL, DirectionTracer, Tracer, area_with_values, extended
from ...fields.directions import Circle
from ...model.earth.crs import crs_of
from ...model.errors import OutputError
from ...model.levels import divides
from ...model.notes import Note, Setting
from ...model.settings.export_options import ExportOptions
from ...model.task import Task
from ...model.volume import Volume
from ...text.numbers import format_among
from ..atomic import PathLike, Written, atomic_path, require_writable, together
from .gdal_vector import write_with_gdal
from .geojson import geojson_of
from .safe_text import date_texts, one_line
from .suffixes import contour_suffix
from .vector_layer import VectorLayer, multipolygon


def write_contours(
    volume: Volume,
    path: PathLike,
    levels: Sequence[float],
    *,
    options: ExportOptions,
    task: Task,
    protect: Iterable[PathLike] = (),
    border: shapely.Geometry | None = None,
) -> Written:
    """Write the isolines and bands of `volume` at `levels`, and return the files and the notes.

    Every layer is contoured, unless `options` pick one. The values are linear between nodes. `border` is the
    area that the volume was masked to, on whose edge the contours then end. No file in `protect` is replaced.
    """
    path, protect = Path(path), tuple(protect)
    suffix = contour_suffix(volume.grid, path, options)
    require_writable(path, protect)
    wanted = [options.shapes] if options.shapes else ["isolines", "bands"][: 1 + (suffix == ".gpkg")]
    traced = (_traced(volume, name, levels, options, border, task) for name in wanted)
    layers = [layer for layer in traced if layer.rows]
    if not layers:
        text = "No contour level{fix:aside} lies within the values, which run from {low} to {high}."
        low, high = (format_among(end, np.ptp(volume.range), 6) for end in volume.range)
        raise OutputError(Note("no-contours", text, fix=Setting("contours"), low=low, high=high))
    crs, notes = crs_of(volume.labels), _described(volume, layers, options)
    with together():
        if suffix in (".gpkg", ".shp"):
            paths = write_with_gdal(layers, crs, path, protect, notes)
        else:
            paths = [path]
            with atomic_path(path) as temporary:
                temporary.write_bytes(geojson_of(layers[0], crs, notes))
        task.check()
    return Written(tuple(paths), tuple(notes))


def _traced(
    volume: Volume,
    name: str,
    levels: Sequence[float],
    options: ExportOptions,
    border: shapely.Geometry | None,
    task: Task,
) -> VectorLayer:
    grid, labels = volume.grid, volume.labels
    layer = VectorLayer(name, "MultiPolygon" if name == "bands" else "LineString", [], [])
    indices = range(grid.resolution[2]) if options.slice_index is None else [options.slice_index]
    finite = volume.values[np.isfinite(volume.values)]
    extremes = (float(finite.min(initial=np.inf)), float(finite.max(initial=-np.inf)))
    if circle := Circle.of_volume(volume):
        extremes = (circle.start, circle.start + circle.period)
    for index in indices:
        task.report(index / grid.resolution[2])
        x, y, values = grid.axis(0), grid.axis(1), volume.values[index]
        filled, area = extended(values, ONE_CELL), area_with_values(x, y, values, border)
        tracer = DirectionTracer(x, y, filled, circle) if circle else Tracer(x, y, filled)
        shared: dict[str, Any] = {"quantity": one_line(labels.value), "unit": labels.value_unit}
        z, is_time = float(grid.axis(2)[index]), labels.third_axis == "time"
        if not is_time and (grid.resolution[2] > 1 or z):
            shared["depth" if labels.depth else "z"] = z
        if (time := z if is_time else labels.moment) is not None:
            shared["time"] = date_texts(np.array([time]))[0] if labels.dates else time
        shapes = _bands(tracer, area, levels, *extremes) if name == "bands" else _lines(tracer, area, levels)
        for geometry, row in shapes:
            task.check()
            layer.geometries.append(geometry)
            layer.rows.append(row | shared)
    return layer


def _lines(
    tracer: Tracer | DirectionTracer, area: Any, levels: Sequence[float]
) -> Iterator[tuple[Any, dict[str, float]]]:
    for level in levels:
        lines = _within([shapely.linestrings(vertices) for vertices in tracer.lines(level)], area)
        yield from ((line, {"level": float(level)}) for line in lines if line.length)


def _bands(
    tracer: Tracer | DirectionTracer, area: Any, levels: Sequence[float], low: float, high: float
) -> Iterator[tuple[Any, dict[str, float]]]:
    """A band includes its lower edge only, but the last includes the greatest value too."""
    edges = [low, *(level for level in levels if divides(level, low, high)), np.inf] if low <= high else []
    for lower, upper in pairwise(edges):
        band = multipolygon(tracer.polygons(lower, upper))
        band = band if area is None else multipolygon([band & area])
        if band.area:
            yield band, {"lower": float(lower), "upper": float(upper if upper < np.inf else max(lower, high))}


def _within(lines: list[Any], area: Any) -> list[Any]:
    if area is None:
        return lines
    shapely.prepare(area)
    pieces = (
        [line] if area.covers(line) else shapely.get_parts(shapely.line_merge(line & area)) for line in lines
    )
    return [piece for each in pieces for piece in each]


def _described(volume: Volume, layers: list[VectorLayer], options: ExportOptions) -> list[str]:
    counts = " and ".join(
        f"1 {layer.name.removesuffix('s')}" if len(layer.rows) == 1 else f"{len(layer.rows):,} {layer.name}"
        for layer in layers
    )
    notes: list[str] = [Note("contours", "The file holds {counts}.", counts=counts)]
    if volume.grid.resolution[2] > 1 and options.slice_index is None:
        text = "They are of all {count} layers, which an attribute tells apart; {fix} picks one."
        notes.append(Note("all-layers", text, count=volume.grid.resolution[2], fix=Setting("slice_index")))
    return notes
