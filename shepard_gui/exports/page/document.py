"""A project's view as the text of a web page that needs no other file."""

from __future__ import annotations

import base64
import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from html import escape
from string import Template
from typing import Any

import numpy as np

from ...figures.captions import moment_of
from ...model.errors import OutputError
from ...model.notes import Note
from ...model.task import Task
from ...model.volume import Volume
from ...project.document import Project
from ...scene.geometry.view import first_camera
from ...scene.picture import Picture, picture_of
from ...shipped import RESOURCES
from ...style.colours import PointColours
from ...style.steady import steady_appearance
from ...workflow import Frames, PreparedField
from ..base import Draw
from .blobs import Blobs, packed_image
from .steps import step_of
from .voxels import reduced

#: For one picture. As text its bytes take a third more, which with the rest of the page is under 4 MB.
MOST_NODES, MOST_BYTES = 128**3, 2_750_000
#: All the time steps together get this many times as much.
SERIES_SHARE, MOST_STEPS = 4, 100
#: Each follows those that it imports.
MODULES = (
    "data",
    "view",
    "shaders",
    "gpu",
    "renderer",
    "annotations",
    "probe",
    "gestures",
    "controls",
    "main",
)
#: The settings of all that is drawn from the measurements' own positions.
MEASUREMENTS = ("show_points", "show_names", "show_delaunay", "show_voronoi", "show_octree")


@dataclass(frozen=True)
class Page:
    html: str
    #: What was reduced to keep it small.
    notes: tuple[str, ...]

    def framed(self) -> str:
        """As one element for another page, whose styles and scripts it stays apart from."""
        attributes = 'title="Live view" sandbox="allow-scripts" style="width: 100%; height: 640px; border: 0"'
        return f'<iframe {attributes} srcdoc="{escape(self.html)}"></iframe>'


def page_of(
    model: PreparedField,
    volume: Volume | None,
    task: Task,
    draw: Draw | None = None,
    *,
    measurements: bool = True,
    all_times: bool = True,
    as_maps: bool = False,
    point_colours: PointColours | None = None,
) -> Page:
    """The model's `volume` is computed if it is not given. `draw` makes the picture that needs no WebGL.

    With `as_maps`, a space-time volume is shown as a map for each step.
    """
    if as_maps and model.labels.third_axis == "time" and len(model.steps):
        model, volume, point_colours = Frames(model).model(float(model.steps[0]), task.silent()), None, None
    if not measurements:
        model, point_colours = replace(model, project=_without_measurements(model.project)), None
    moments, notes = _moments(model, all_times)
    share = min(1, SERIES_SHARE / len(moments))
    nodes, blobs, steps = int(MOST_NODES * share), Blobs(), dict[Any, Any]()
    if (grid := reduced(model.grid, nodes)) != model.grid:
        full, kept = (" × ".join(map(str, each.resolution)) for each in (model.grid, grid))
        text = "To keep the page small, the grid is reduced from {full} to {kept} nodes."
        notes.append(Note("page-reduced", text, full=full, kept=kept))
        model, volume = replace(model, grid=grid), None
    pictures = _pictures(model, volume, moments, nodes, point_colours, task)
    for moment, picture in zip(moments, pictures, strict=True):
        if not steps:
            first = picture
        steps[moment], own = step_of(picture, nodes, int(MOST_BYTES * share), blobs, task.silent())
        notes += own
    order, camera = sorted(steps), model.project.camera or first_camera(first.frame)
    palette = {name: "#" + bytes(colour).hex() for name, colour in asdict(first.palette).items()}
    focus, span = camera.focus and first.frame.to_scene(camera.focus), camera.span
    data = {
        "palette": palette,
        "camera": asdict(camera) | {"focus": focus, "span": span and span * first.frame.factors[1]},
        "first": order.index(moments[0]),
        "steps": [steps[moment] for moment in order],
        "blobs": blobs.as_text(),
    }
    notes = list(dict.fromkeys(notes))
    remarks = [*notes, *["The measurements are left out."] * (not measurements)]
    return Page(_html(data, remarks, _still(first, draw, steps[moments[0]]["time"])), tuple(notes))


def _without_measurements(project: Project) -> Project:
    hidden: dict[str, Any] = dict.fromkeys(MEASUREMENTS, False)
    layers = (replace(layer, appearance=replace(layer.appearance, **hidden)) for layer in project.layers)
    return replace(project, layers=tuple(layers))


def _moments(model: PreparedField, all_times: bool) -> tuple[list[float], list[Note]]:
    """The present one comes first."""
    present, steps = moment_of(model), model.steps
    if present is None or not all_times:
        return [present or 0.0], []
    chosen = steps[np.linspace(0, len(steps) - 1, min(len(steps), MOST_STEPS)).round().astype(int)]
    text = "To keep the page small, it has {kept} of the {count:,} time steps."
    notes = [Note("page-reduced", text, kept=len(chosen), count=len(steps))] * (len(chosen) < len(steps))
    return list(dict.fromkeys([present, *chosen.tolist()])), notes


def _pictures(
    model: PreparedField,
    volume: Volume | None,
    moments: list[float],
    most_nodes: int,
    point_colours: PointColours | None,
    task: Task,
) -> Iterator[Picture]:
    """What is automatic is chosen from the first."""
    look, picture = steady_appearance(model).opaque, None
    for index, moment in enumerate(moments):
        if index:
            model, volume, point_colours = Frames(model).model(moment, task.silent()), None, None
            model = replace(model, grid=reduced(model.grid, most_nodes))
        part = task.part(index / len(moments), (index + 1) / len(moments))
        volume = volume or model.volume(part.part(0, 0.7))
        picture = picture_of(
            model, volume, picture, appearance=look, hold=True, point_colours=point_colours, task=part
        )
        yield picture


def _still(picture: Picture, draw: Draw | None, time: str) -> str:
    # A computer without OpenGL can still write the live view.
    with suppress(OutputError):
        if draw is not None and picture.model is not None:
            image = packed_image(draw(picture, picture.model.project.camera, time)).content
            return f'<img alt="The view" src="data:image/webp;base64,{base64.b64encode(image).decode()}">'
    return ""


def _html(data: dict[str, Any], remarks: list[str], still: str) -> str:
    folder, step = RESOURCES / "page", data["steps"][data["first"]]
    # A page on disk cannot import modules, so they are joined into one.
    script = "\n".join((folder / f"{name}.js").read_text("utf-8") for name in MODULES)
    script = re.sub(r"^(import .*\n|export )", "", script, flags=re.MULTILINE)
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=lambda array: array.tolist())
    html = Template((folder / "page.html").read_text("utf-8")).substitute(
        title=escape(step["title"]),
        caption=escape(step["caption"]),
        notes="".join(f"<p>{escape(remark)}</p>" for remark in remarks),
        palette=" ".join(f"--{name}: {colour};" for name, colour in data["palette"].items()),
        scheme="light" if data["palette"]["background"] == "#ffffff" else "dark",
        style=(folder / "page.css").read_text("utf-8"),
        still=still,
        data=text.replace("<", "\\u003c"),
        script=script,
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return html.encode(errors="replace").decode()
