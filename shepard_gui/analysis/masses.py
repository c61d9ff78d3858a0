"""The units of an amount, and how a density, a porosity and a thickness turn it into a mass."""

from __future__ import annotations

from dataclasses import dataclass

from ..model.errors import ParameterError
from ..model.labels import Labels
from ..model.notes import Note, Setting
from ..model.settings.cutoffs import DENSITIES, Cutoffs
from ..model.units.lengths import metres_in
from ..model.units.masses import kilograms_per
from .cell_sizes import CellSizes


@dataclass(frozen=True)
class Masses:
    #: By the figures' names; empty where the data does not say.
    units: dict[str, str]
    #: What turns the volume into the "tonnage", and the integral into the "content".
    multipliers: dict[str, float]
    notes: tuple[Note, ...] = ()


def masses_of(sizes: CellSizes, labels: Labels, cutoffs: Cutoffs) -> Masses:
    value, size, dimensions = labels.value_unit, sizes.unit, len(sizes.axes)
    product = f"{value}·{size}" if value and size else ""
    units = {"above": value, "volume": size, "mean": value, "integral": product, "tonnage": "", "content": ""}
    length = "" if sizes.other_unit else sizes.units[-1]
    metres, factor, notes = metres_in(length), cutoffs.factor or 1.0, []
    thickness = cutoffs.thickness if dimensions == 2 else None
    if thickness:
        text = "The layer is {thickness} thick{option:aside}."
        stated = f"{thickness:.10g} {'m' if labels.geographic else length}".strip()
        notes.append(Note("thickness", text, thickness=stated, option=Setting("thickness")))
        factor *= thickness / (1000 if labels.geographic else 1)
        dimensions, size = 3, length and f"{length}³"
    per_area = kilograms_per(value, "m2") if dimensions == 2 else None
    to_tonnage = to_content = factor
    if cutoffs.factor and cutoffs.factor_unit:
        _require_true_volume(sizes, dimensions)
        mass, side = DENSITIES[cutoffs.factor_unit]
        to_tonnage *= (metres / (metres_in(side) or 1)) ** 3 if metres else 1.0
        share = kilograms_per(value, "kg")
        to_content = to_tonnage * (share or 1)
        units |= {"tonnage": mass, "content": mass if share else value and f"{value}·{mass}"}
    elif per_area and metres:
        to_content *= metres**2 * per_area
        units["content"] = "kg"
        if not cutoffs.factor:
            return Masses(units, {"content": to_content})
    elif not (cutoffs.factor or thickness):
        return Masses(units, {})
    elif dimensions == 3 and metres and (concentration := kilograms_per(value, "m3")):
        # The factor can only be a porosity.
        to_content *= metres**3 * concentration
        units |= {"tonnage": size, "content": "kg"}
        if not cutoffs.factor:
            text = "The whole layer counts as water or air; in the ground, {fix} gives the porosity."
            notes.append(Note("no-porosity", text, fix=Setting("factor")))
    elif not cutoffs.factor:
        units["tonnage"] = size
    if reason := _why_no_mass(units, dimensions, cutoffs):
        text = f"The content is a plain product and no mass, since {reason}."
        settings = {name: Setting(name) for name in ("value_unit", "length_unit", "factor_unit", "thickness")}
        notes.append(Note("content-without-unit", text, name=labels.value, unit=value, **settings))
    return Masses(units, {"tonnage": to_tonnage, "content": to_content}, tuple(notes))


def _require_true_volume(sizes: CellSizes, dimensions: int) -> None:
    option = Setting("factor_unit")
    if dimensions < 3:
        text = "A density{option:aside} needs a volume. For a map, {fix} gives the layer's thickness."
        raise ParameterError(Note("density-of-area", text, option=option, fix=Setting("thickness")))
    if sizes.other_unit:
        text = "A density{option:aside} needs a true volume, but an axis is in {unit}, which is no length."
        raise ParameterError(Note("density-without-length", text, option=option, unit=sizes.other_unit))


def _why_no_mass(units: dict[str, str], dimensions: int, cutoffs: Cutoffs) -> str:
    """A content without a unit would be read as a mass, which for a grade in % is 100 times too much."""
    value, has_density = units["mean"], cutoffs.factor and cutoffs.factor_unit
    if units["content"] and "·" not in units["content"]:
        return ""
    if not value:
        return "{name!r} states no unit{value_unit:aside}"
    if not (kilograms_per(value, "kg") or kilograms_per(value, "m3")):
        return "{unit} is not known as a share by mass, nor as a mass in a volume"
    if has_density:
        return "{unit} needs a porosity, which is a factor without a unit{factor_unit:aside}"
    if not units["volume"]:
        return "the coordinates have no known unit{length_unit:aside}"
    if dimensions < 3:
        return "a map has no thickness{thickness:aside}"
    if kilograms_per(value, "m3"):
        return "an axis is no length"
    if not cutoffs.factor:
        return "{unit} needs a density as the factor, with its unit{factor_unit:aside}"
    return "the factor has no unit{factor_unit:aside}"
