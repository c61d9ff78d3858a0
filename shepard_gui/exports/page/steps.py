"""One picture as the page holds it: a `Scene` of resources/page/types.d.ts."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...figures.captions import caption_of, heading_of, moment_of
from ...model.earth.map_marks import scale_bar
from ...model.notes import Note
from ...model.task import Task
from ...model.units.column_names import split_unit
from ...scene.annotations.axes import AxesLayer, ticks_along, title_along
from ...scene.annotations.legend import bars_of, ends_beyond
from ...scene.geometry.light import direction_of
from ...scene.geometry.view import NOMINAL_HEIGHT, View
from ...scene.layers.points import PointsLayer
from ...scene.layers.slices import SlicesLayer
from ...scene.layers.surfaces import SurfacesLayer
from ...scene.layers.volume import VolumeLayer
from ...scene.picture import Picture
from ...scene.registry import MARKS
from ...style.automatic import shows_the_points_values
from ...style.colours import colours_at
from ...style.titles import axis_title, value_title
from ...text.times import format_time
from ...workflow import surroundings
from .blobs import Blobs
from .shapes import positions_of, shapes_of
from .voxels import field_of, values_of, volume_of

#: With fewer bits, the page says that its values are rounded.
AMPLE_BITS = 12


def step_of(
    picture: Picture, most_nodes: int, most_bytes: int, blobs: Blobs, task: Task
) -> tuple[dict[str, Any], list[Note]]:
    """The step and its notes. The values get those of the bytes that all else leaves."""
    assert picture.model is not None
    model, main, before = picture.model, _main_of(picture), blobs.size
    others, moment = [each for each in picture.stack if each is not main], moment_of(model)
    view = View(picture.frame, model.project.camera, (1000, NOMINAL_HEIGHT))
    # The page draws these itself, so that they can move.
    live = (SurfacesLayer, SlicesLayer) if main.is_filled and not main.frame.is_relief else (SurfacesLayer,)
    shapes, labels = [], []
    for each, layer in picture.in_order():
        if isinstance(layer, VolumeLayer | AxesLayer) or (each is main and type(layer) in live):
            continue
        is_field = type(layer) in MARKS and (each is not main or isinstance(layer, SlicesLayer))
        name = {"layer": _name_of(each) if is_field else type(layer).__name__.removesuffix("Layer")}
        probed = {"probed": type(layer) in MARKS and not picture.frame.is_map}
        shapes += [name | probed | shape for shape in shapes_of(layer, each, view, blobs)]
        labels += [name | label._asdict() for label in layer.labels(each)]
    plain_name = "Volume" if main.thin_axis is None else "Map"
    volume = volume_of(main, most_bytes // 8, blobs)
    volume["layer"] = _name_of(main) if others or main.frame.is_relief else plain_name
    measured, fields, notes = _measured(picture, blobs), list[Any](), []
    for each in (*others, main):
        nodes = most_nodes if each is main else most_nodes // 8
        room = most_bytes - (blobs.size - before) if each is main else most_bytes // 8
        values, called = values_of(each, nodes, task), each.volume.labels.value
        field, bits = field_of(each, values, room, blobs)
        fields.insert(0 if each is main else len(fields), field)
        if bits < AMPLE_BITS:
            text = "To keep the page small, {name} is rounded to {count:,} levels."
            notes.append(Note("page-rounded", text, name=called, count=2**bits - 1))
        if values.grid.size < each.volume.grid.size and values.grid.resolution.count(1) == (
            each.thin_axis is not None
        ):
            text = "Under the pointer, {name} is read from a coarser grid than its own."
            notes.append(Note("page-reduced", text, name=called))
    layers = [each.model for each in picture.stack if each.model]
    return {
        "time": "" if moment is None else format_time(moment, model.labels.dates),
        "title": heading_of(main.model or model, "", layers),
        "caption": caption_of(main.model or model, layers=layers),
        "box": _box(picture.base),
        "lamp": direction_of(*picture.appearance.light) if picture.appearance.has_lamp else None,
        "fields": fields,
        "volume": volume,
        "shapes": shapes,
        "labels": labels,
        "measured": measured,
        "legends": _legends(picture),
    }, notes


def _main_of(picture: Picture) -> Picture:
    """The one whose values fill the box or the map."""
    fitting = [each for each in picture.stack if each.thin_axis == picture.base.thin_axis]
    if picture.frame.is_relief:
        return picture.base
    return picture.cast or next((each for each in fitting if each.is_filled), [*fitting, picture.base][0])


def _name_of(picture: Picture) -> str:
    return value_title(picture.volume.labels) + f", {picture.draw}" * (not picture.is_filled)


def _measured(picture: Picture, blobs: Blobs) -> dict[str, Any] | None:
    cloud, points = picture.cloud, picture.points
    if cloud is None or not len(cloud.xyz) or not shows_the_points_values(picture.volume, points):
        return None
    below = np.zeros(len(points)) if points.non_detects is None else points.non_detects
    return {
        "layer": PointsLayer.__name__.removesuffix("Layer"),
        "title": value_title(points.labels),
        "positions": blobs.array(positions_of(cloud.xyz.astype(np.float32))),
        "values": blobs.array(points.values[cloud.indices]),
        "below": blobs.array(below[cloud.indices].astype(bool).view(np.uint8)),
    }


def _box(picture: Picture) -> dict[str, Any]:
    frame, model, is_flat = picture.frame, picture.model, picture.frame.is_map and not picture.frame.is_relief
    axes = [
        {
            "name": split_unit(axis_title(frame.labels, axis))[0],
            "title": title_along(picture, axis),
            "centre": frame.centre[axis],
            "factor": frame.factors[axis],
            "dates": frame.has_dates(axis),
            "ticks": [
                [(frame.along(axis, at), words) for at, words in ticks_along(picture, axis, most)]
                if frame.half[axis]
                else []
                for most in range(3, 9)
            ],
        }
        for axis in range(3)
    ]
    bars, north = {}, None
    if is_flat and model and surroundings.has_scale_bar(model):
        space, north = surroundings.box_of(model), surroundings.north_of(model)
        bars = dict(scale_bar(space, 1.9**-power / frame.factors[0]) for power in range(16))
    return {
        "half": frame.half,
        "flat": is_flat,
        "relief": frame.is_relief,
        "shown": picture.appearance.show_axes,
        "axes": axes,
        "bars": [(length * frame.factors[0], words) for length, words in bars.items()],
        "north": north,
    }


def _legends(picture: Picture) -> list[dict[str, Any]]:
    legends = []
    for bar in bars_of(picture):
        count = getattr(bar.colour_map, "steps", None) or 128
        colours = colours_at(bar.colour_map, (np.arange(count) + 0.5) / count)
        legend = {
            "title": bar.title + ", log scale" * bar.scale.log,
            "colours": ["#" + colour.tobytes().hex() for colour in colours],
            "ticks": [(bar.scale.place(value), words) for value, words in bar.scale.ticks(6)],
            "beyond": ends_beyond(bar),
        }
        legends.append(legend)
    return legends
