"""A volume and its layers, made ready to draw on any thread."""

from __future__ import annotations

from copy import copy
from typing import Any, TypeVar, cast

from ..model.settings.appearance import Appearance
from ..model.task import Task
from ..model.volume import Volume
from ..style.colours import PointColours
from ..style.steady import steady_appearance
from ..workflow.prepared import PreparedField
from .geometry.view import View
from .layer import Layer
from .layers.edges import EdgesLayer
from .layers.points import Cloud, PointsLayer
from .picture_data import PictureData
from .registry import LAYERS

L = TypeVar("L", bound=Layer)


def picture_of(
    model: PreparedField,
    volume: Volume,
    previous: Picture | None = None,
    *,
    appearance: Appearance | None = None,
    hold: bool = False,
    point_colours: PointColours | None = None,
) -> Picture:
    """The picture of a model's volume, by default with its project's appearance."""
    look = appearance or steady_appearance(model)
    return Picture(volume, model.points, look, previous, hold=hold, point_colours=point_colours, model=model)


class Picture(PictureData):
    """The data of a picture with every layer of the registry prepared. Once made it is only sharpened."""

    def _prepare_layers(self) -> None:
        self.times_sharpened = 0
        self.layers: dict[type[Layer], Layer] = {kind: kind(self) for kind in LAYERS}

    def restyled(self, appearance: Appearance, previous: Picture | None = None) -> Picture:
        """The same data with another appearance, which shares the slow parts of this and of `previous`."""
        donor = copy(self)
        donor._parts = {**(previous._parts if previous else {}), **self._parts}
        donor.asked = donor.appearance = appearance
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
        return cast(L, self.layers[kind])

    def wants_sharpening(self, view: View) -> bool:
        layers = self.layers.values()
        return not self.is_hurried and any(layer.wants_sharpening(self, view) for layer in layers)

    def sharpen(self, view: View, task: Task) -> None:
        """Add the detail that this view can show. It is slow, and may run while the picture is drawn."""
        for layer in self.layers.values():
            if not self.is_hurried and layer.wants_sharpening(self, view):
                layer.sharpen(self, view, task)
                self.times_sharpened += 1

    @property
    def cloud(self) -> Cloud | None:
        return self.layer(PointsLayer).cloud

    @property
    def edges(self) -> dict[str, Any]:
        return self.layer(EdgesLayer).lines
