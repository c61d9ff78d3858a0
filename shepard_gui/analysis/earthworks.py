"""Cut and fill: the volumes between a map of heights and a base."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..fields import engine
from ..fields.derived import Combined
from ..model.arrays import Floats
from ..model.errors import DataError, ParameterError
from ..model.field import Field
from ..model.labels import Labels
from ..model.notes import Note, Setting
from ..model.settings.cutoffs import Cutoffs
from ..model.task import Task
from ..model.units.lengths import metres_in, unit_of_height
from ..model.volume import Volume
from .amounts import amounts_in, figure_text
from .cell_sizes import cell_sizes, measured_axes

FIGURES = ("cut", "fill", "net", "cut_area", "fill_area")


@dataclass(frozen=True, kw_only=True)
class Earthworks:
    """What must be dug away and filled in to bring a surface to its base."""

    #: The volume above the base, the one below it, and the first less the second.
    cut: float
    fill: float
    net: float
    cut_area: float
    fill_area: float
    #: By the figures' names; empty where the data does not say.
    units: Mapping[str, str]
    notes: tuple[str, ...]

    def table(self) -> list[tuple[str, str]]:
        """The name of each figure, and its number with its unit."""
        texts = (f"{figure_text(name, getattr(self, name))} {self.units[name]}".strip() for name in FIGURES)
        return list(zip((name.replace("_", " ").capitalize() for name in FIGURES), texts, strict=True))


def may_be_heights(labels: Labels) -> bool:
    is_named = re.search("elev|height|level|altitude", labels.value, re.IGNORECASE)
    return bool(is_named or not labels.value_unit or unit_of_height(labels.value_unit))


def require_map(volume: Volume) -> None:
    if measured_axes(volume.grid, volume.labels) != [1, 0] or volume.labels.third_axis == "time":
        text = "Cut and fill{option:aside} need one map whose values are heights, as with {flat} and {value}."
        facts = {"option": Setting("base"), "flat": Setting("z", "none"), "value": Setting("value")}
        raise ParameterError(Note("base-needs-map", text, **facts))


def earthworks_between(
    volume: Volume, surface: Field, base: Field | float, xyz: Floats, length_unit: str | None, task: Task
) -> Earthworks:
    """`volume` is the map that was sampled from `surface`, whose points are at `xyz`."""
    if isinstance(base, Field):
        rise, below = Combined(np.subtract, surface, base), engine.sample(base, volume.grid, task).values
    else:
        rise, below = Combined(lambda heights: heights - base, surface), np.array(base)
    rises, notes = volume.values.astype(np.float64) - below, list[str]()
    if np.isnan(rises).all():
        raise DataError("The base has no height anywhere on the map; does it lie in the same place?")
    if missing := 1 - np.isfinite(rises).sum() / np.isfinite(volume.values).sum():
        text = "The base has no height under {share:.1%} of the map, which is left out."
        notes.append(Note("base-partial", text, share=missing))
    # Ground that lies exactly on the base belongs to neither area.
    cutoffs = Cutoffs(above=(1e-9 * float(np.nanmax(np.abs(rises))) or 1,), length_unit=length_unit)
    found = []
    for sign, field in ((1, rise), (-1, Combined(np.negative, rise))):
        signed = Volume(sign * rises, volume.grid, labels=volume.labels)
        found += amounts_in(signed, cutoffs, task, None, (field, xyz))
    cut, fill = found
    sizes = cell_sizes(volume.grid, volume.labels, length_unit)
    across, stated = sizes.units[0], volume.labels.value_unit
    up = unit_of_height(stated) or ("m" if volume.labels.geographic else across)
    if stated and not unit_of_height(stated):
        text = "The values are in {unit}, which is no known unit of height; are they heights?"
        notes.append(Note("no-heights", text, unit=stated, doubt=True))
    if up and not unit_of_height(stated):
        notes.append(Note("height-unit-assumed", "The heights are taken to be in {unit}.", unit=up))
    unit = (up if volume.labels.geographic else across) if metres_in(across) else ""
    metres = [metres_in(each) or 1.0 for each in (across, up, unit)]
    factor = metres[0] ** 2 * metres[1] / metres[2] ** 3 if unit else 1.0
    return Earthworks(
        cut=cut.integral * factor,
        fill=fill.integral * factor,
        net=(cut.integral - fill.integral) * factor,
        cut_area=cut.volume,
        fill_area=fill.volume,
        units={name: sizes.unit if "area" in name else unit and f"{unit}³" for name in FIGURES},
        notes=(*notes, *sizes.notes),
    )
