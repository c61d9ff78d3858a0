"""A volume and its layers, made ready to draw on any thread."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import Any, TypeVar, cast

from ..model.notes import about
from ..model.settings.appearance import Appearance
from ..model.task import Task
from ..model.volume import Volume
from ..project.document import OF_PICTURE
from ..style.colours import PointColours
from ..style.steady import steady_appearance
from ..workflow.layers import layer_of, volume_of_layer
from ..workflow.prepared import PreparedField
from .annotations.legend import LegendLayer
from .geometry.view import View
from .layer import Layer
from .layers.points import Cloud, PointsLayer
from .layers.volume import VolumeLayer
from .picture_data import PictureData
from .registry import LAYERS, MARKS, SCENERY

L = TypeVar("L", bound=Layer)


def picture_of(
    model: PreparedField,
    volume: Volume,
    previous: Picture | None = None,
    *,
    appearance: Appearance | None = None,
    hold: bool = False,
    point_colours: PointColours | None = None,
    task: Task | None = None,
) -> Picture:
    """The picture of a model's volume, by default with its project's appearance, and of the other layers.

    Those are computed during `task` if the model's cache lacks them: coarsely, beside a preview.
    """
    project, look, task = model.project, appearance or steady_appearance(model), task or Task()
    earlier = (
        {each.model.project.field.name: each for each in previous.others if each.model} if previous else {}
    )
    if previous is not None:
        is_same = len(project.layers) == 1 or previous.model is None
        earlier[(model if is_same else previous.model or model).project.field.name] = previous

    def made(index: int, base: Picture | None) -> Picture:
        before, own = earlier.get(project.layers[index].field), layer_of(model, index, task)
        shared: dict[str, Any] = {"hold": hold, "model": own, "base": base}
        if own is model:
            return Picture(volume, own.points, look, before, point_colours=point_colours, **shared)
        values = volume_of_layer(own, task.silent(), preview=volume.grid != model.grid)
        its_look = replace(steady_appearance(own), **{name: getattr(look, name) for name in OF_PICTURE})
        return Picture(values, own.points, its_look, before, is_selected=False, **shared)

    first = project.select(project.fields[0].name).selected
    pictures = {first: made(first, None)}
    for index, layer in enumerate(project.layers):
        if index != first and (layer.shown or index == project.selected):
            pictures[index] = made(index, pictures[first])
    picture = pictures.pop(project.selected)
    picture.others = list(pictures.values())
    for other in picture.others:
        name = other.volume.labels.value
        picture.notes += [about(name, note) for note in other.notes if other.is_shown]
    return picture


class Picture(PictureData):
    """The data of a picture with every layer of the registry prepared. Once made it is only sharpened."""

    def _prepare_layers(self) -> None:
        self.times_sharpened = 0
        for kind in LAYERS:
            if kind in MARKS or (self.base is self if kind in SCENERY else self.is_selected):
                self.layers[kind] = kind(self)

    def in_order(self) -> Iterator[tuple[Picture, Layer]]:
        """All that is drawn, each with the picture that it belongs to."""
        for kind in LAYERS:
            owners = self.stack if kind in MARKS else [self.base if kind in SCENERY else self]
            if self.is_shown or kind in (*MARKS, *SCENERY, LegendLayer):
                yield from ((each, each.layers[kind]) for each in owners)

    @property
    def cast(self) -> Picture | None:
        """The one of the stack whose volume is drawn."""
        return next((each for each in self.stack if each.layer(VolumeLayer).voxels is not None), None)

    @property
    def has_colour_bar(self) -> bool:
        return any(each.appearance.show_colour_bar for each in self.stack)

    def restyled(self, appearance: Appearance, previous: Picture | None = None) -> Picture:
        """The same data with another appearance, which shares the slow parts of this and of `previous`."""
        donor = copy(self)
        donor._parts = {**(previous._parts if previous else {}), **self._parts}
        donor.asked = donor.appearance = appearance
        if self.others and self.model is not None:
            return picture_of(self.model, self.volume, donor, appearance=appearance, hold=self.is_hurried)
        return Picture(
            self.volume,
            self.points,
            appearance,
            donor,
            hold=self.is_hurried,
            method=self.method,
            model=self.model,
        )

    def layer(self, kind: type[L]) -> L:
        return cast(L, (self.base if kind in SCENERY else self).layers[kind])

    def wants_sharpening(self, view: View) -> bool:
        return not self.is_hurried and any(
            layer.wants_sharpening(each, view) for each, layer in self.in_order()
        )

    def sharpen(self, view: View, task: Task) -> None:
        """Add the detail that this view can show. It is slow, and may run while the picture is drawn."""
        for each, layer in self.in_order():
            if not self.is_hurried and layer.wants_sharpening(each, view):
                layer.sharpen(each, view, task)
                self.times_sharpened += 1

    @property
    def cloud(self) -> Cloud | None:
        return self.layer(PointsLayer).cloud if self.is_shown else None
