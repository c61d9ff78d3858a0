"""Arrows and streamlines on a figure's plane."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from ..model.arrays import Floats
from ..model.task import Task
from ..style.flow import FlowMarks
from ..text.numbers import format_number
from ..workflow.vectors import vectors_of
from . import captions
from .contours import DARK, LIGHT
from .marks import Mark
from .page import SMALL, Page


class Streamlines(Mark):
    title, word = "", "Streamlines"

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        model, name = self.model, captions.value_name(self.model.labels)
        if vectors_of(model) is None:
            self.remarks.append(f"{self.word} show the way downhill in {name}, and not how steep it is.")
        elif len(model.project.layers) > 1:
            self.remarks.append(f"{self.word} show the vectors of {name}.")
        if model.fit.points.dimensions == 3:
            self.remarks.append(f"{self.word} follow only the part of the flow that lies in this plane.")

    def draw(self, page: Page, axes: Any, avoided: Floats | None) -> None:
        """The marks are found only now, as their directions depend on how the page stretches the plane."""
        plane, model = self.plane, self.model
        corners = np.array([(plane.u.low, plane.v.low), (plane.u.high, plane.v.high)])
        size = np.ptp(axes.transData.transform(corners), axis=0)
        per_pixel = (corners[1] - corners[0]) / size

        def positions(places: Floats) -> Floats:
            xyz = plane.positions(*(corners[0] + places * per_pixel).T)
            if model.points.dimensions == 2:
                xyz[:, 2] = model.grid.origin[2]
            return xyz

        marks = FlowMarks(model, size, positions, self.look.extrapolation == "show", Task())
        lines = corners[0] + self._segments(marks, axes, per_pixel[0]) * per_pixel
        lines = lines[plane.covers(*lines.T).all(axis=0)]
        outline = LineCollection(list(lines), colors=DARK, lw=1.4, zorder=4.2, capstyle="round")
        ink = LineCollection(list(lines), colors=LIGHT, lw=0.7, zorder=4.3, capstyle="round", gid="flow")
        axes.add_collection(outline)
        axes.add_collection(ink)

    def _segments(self, marks: FlowMarks, axes: Any, per_pixel: float) -> Floats:
        return marks.streamlines()


class Arrows(Streamlines):
    word = "Arrows"

    def _segments(self, marks: FlowMarks, axes: Any, per_pixel: float) -> Floats:
        """A key in the corner says what speed a length stands for."""
        from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

        if marks.key_speed is not None:
            words = captions.amount_text(format_number(marks.key_speed), self.model.labels.value_unit)
            corner = ("lower right", "upper right", "lower left", "upper left")[len(axes.artists) % 4]
            options = {"pad": 0.4, "borderpad": 0.5, "sep": 2, "fontproperties": {"size": SMALL}}
            key = AnchoredSizeBar(axes.transData, marks.key_length * per_pixel, words, corner, **options)
            key.patch.set(linewidth=0.3)
            axes.add_artist(key).set_zorder(10)
        return marks.arrows()
