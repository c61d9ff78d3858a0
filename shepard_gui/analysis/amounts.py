"""How much of a volume lies above a cut-off: its size, mean, integral, tonnage and content, with units."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..model.arrays import Array, Floats
from ..model.errors import DataError, ParameterError
from ..model.field import Field
from ..model.grid import Grid
from ..model.notes import Note, Setting
from ..model.settings.cutoffs import DENSITIES, Cutoffs
from ..model.task import Task
from ..model.units.lengths import metres_in
from ..model.volume import Volume
from ..text.numbers import format_among, format_number
from ..text.ticks import linear_ticks, log_ticks
from .cell_sizes import CellSizes, cell_sizes, length_unit_of
from .cut_cells import Cutter
from .integration import integrals_above

#: Grades, as shares of the mass.
_SHARES = {"%": 1e-2, "wt%": 1e-2, "ppm": 1e-6, "g/t": 1e-6, "mg/kg": 1e-6, "ppb": 1e-9, "ug/kg": 1e-9}
#: Concentrations, in kg/m³.
_CONCENTRATIONS = {
    f"{mass}/{volume}": kilograms * per_cubic_metre
    for mass, kilograms in {"kg": 1.0, "g": 1e-3, "mg": 1e-6, "ug": 1e-9, "ng": 1e-12}.items()
    for volume, per_cubic_metre in {"m3": 1.0, "l": 1e3}.items()
}
_PLAIN_LETTERS = str.maketrans("µμ³", "uu3", " ")
_KINDS = {1: "Length", 2: "Area", 3: "Volume"}
ROUND_CUTOFFS = 8


@dataclass(frozen=True, kw_only=True)
class Amount:
    """What lies at or above one cut-off."""

    above: float
    #: In true lengths; for a map, an area.
    volume: float
    #: NaN if nothing lies above the cut-off.
    mean: float
    #: Of the value over the region: `mean` times `volume`.
    integral: float
    #: The share of the region that the data does not support; NaN if that is not known.
    extrapolated: float
    #: With a factor, the volume times it.
    tonnage: float | None
    #: With a factor, the integral times it: as a mass, where the units allow.
    content: float | None
    #: For points with times.
    moment: float | None
    #: By the figures' names; empty where the data does not say.
    units: Mapping[str, str]
    #: What `volume` is: "Volume", "Area" or "Length".
    kind: str
    #: Of the volume's values, which decides how many digits a mean needs.
    spread: float = field(default=0.0, repr=False)

    def text(self, name: str) -> str:
        """One of the figures with its unit."""
        return f"{figure_text(name, getattr(self, name), self.spread)} {self.units.get(name, '')}".strip()


def figure_text(name: str, number: float, spread: float = 0) -> str:
    """A number of an `Amount`, given its attribute's name, with no more digits than an estimate deserves."""
    if not math.isfinite(number):
        return "–"
    if name == "extrapolated":
        return f"{number:.0%}"
    if name == "above":
        return format_among(number, spread / 100, 7)
    if name == "mean" and abs(number) > 30 * spread > 0:
        return format_among(number, spread)
    return f"{float(f'{number:.4g}'):,.0f}" if 1e3 <= abs(number) < 1e13 else format_number(number)


def amounts_in(
    volume: Volume,
    cutoffs: Cutoffs,
    task: Task,
    extrapolated: Array | None = None,
    source: tuple[Field, Floats] | None = None,
) -> list[Amount]:
    """What lies above each cut-off, in rising order; where z is time, for each layer in turn.

    `extrapolated` marks the nodes that the data does not support. `source` is the field that the volume
    was sampled from and the positions of its points; with it, masks cut within the cells.
    """
    levels = np.unique(cutoffs.above or round_cutoffs(volume))
    in_time, grid = volume.labels.third_axis == "time", volume.grid
    sizes = cell_sizes(grid, volume.labels, cutoffs.length_unit)
    if not sizes.axes:
        raise DataError("A grid of one node has nothing to measure.")
    units, to_tonnage, to_content = _units(sizes, volume.labels.value_unit, cutoffs)
    marks = np.broadcast_to(False, grid.shape) if extrapolated is None else extrapolated
    layers = [(float(time), z) for z, time in enumerate(grid.axis(2))] if in_time else [(None, slice(None))]
    cutter, found = source and Cutter(source[0], sizes.axes, sizes.nodes, source[1]), []
    for moment, layer in layers:
        values, marked = (_nodes(array[layer], grid) for array in (volume.values, marks))
        cut = None
        if cutter:
            origin = grid.origin if moment is None else np.append(grid.origin[:2], moment)
            cutting = partial(cutter.cut, values, origin, task, padded=grid.registration == "cell")
            # The table, its curves and each isosurface measure the same volume.
            cut = cutting() if in_time else volume.kept("cut cells", None, cutting)
        sums = integrals_above(values, sizes, levels, marked, cut, task.silent() if in_time else task)
        for level, size, integral, outside in np.column_stack([levels, *sums]).tolist():
            amount = Amount(
                above=level,
                volume=size,
                mean=integral / size if size else math.nan,
                integral=integral,
                extrapolated=outside / size if size and extrapolated is not None else math.nan,
                tonnage=cutoffs.factor and size * cutoffs.factor * to_tonnage,
                content=cutoffs.factor and integral * cutoffs.factor * to_content,
                moment=moment,
                units=units,
                kind=_KINDS[len(sizes.axes)],
                spread=float(np.nan_to_num(volume.range[1] - volume.range[0])),
            )
            found.append(amount)
    return found


def round_cutoffs(volume: Volume) -> tuple[float, ...]:
    """Round values across the volume's range, without its rare extremes."""
    values = volume.values.ravel()[:: volume.values.size // 100_000 * 2 + 1]
    if not len(values := values[np.isfinite(values)]):
        return (0.0,)
    low, median, high = np.quantile(values, [0.005, 0.5, 0.995]).tolist()
    if low >= 0 and high > 30 * median > 0:
        return tuple(level for level, _ in log_ticks(max(median, high / 1e4), high, ROUND_CUTOFFS))
    return tuple(float(f"{level:.14g}") for level, _ in linear_ticks(low, high, ROUND_CUTOFFS))


def size_notes(volume: Volume, cutoffs: Cutoffs) -> list[Note]:
    """Notes on what was assumed or corrected to give the volume's cells their true sizes."""
    notes = list(cell_sizes(volume.grid, volume.labels, cutoffs.length_unit).notes)
    if cutoffs.factor and cutoffs.factor_unit and not (cutoffs.length_unit or length_unit_of(volume.labels)):
        text = "The coordinates have no known unit, and are taken to be in {length}; {fix} states it."
        length = DENSITIES[cutoffs.factor_unit][1]
        notes.append(Note("unit-assumed", text, length=length, fix=Setting("length_unit")))
    return notes


def _nodes(array: Array, grid: Grid) -> Array:
    """Without its flat axes, and with the outer values continued to the box's faces."""
    return np.pad(array.squeeze(), 1, "edge") if grid.registration == "cell" else array.squeeze()


def _units(sizes: CellSizes, value: str, cutoffs: Cutoffs) -> tuple[dict[str, str], float, float]:
    """The figures' units, and what the tonnage and the content must be multiplied by to be in theirs."""
    size, dimensions = sizes.unit, len(sizes.axes)
    metres = None if sizes.other_unit else metres_in(sizes.units[-1])
    product = f"{value}·{size}" if value and size else ""
    units = {"above": value, "volume": size, "mean": value, "integral": product, "tonnage": "", "content": ""}
    spelling = value.translate(_PLAIN_LETTERS).lower()
    if cutoffs.factor is not None and cutoffs.factor_unit is not None:
        if dimensions < 3:
            text = "A density{option:aside} needs a volume. For a map, put the thickness into a plain factor."
            raise ParameterError(Note("density-of-area", text, option=Setting("factor_unit")))
        if sizes.other_unit:
            text = (
                "A density{option:aside} needs a true volume, but an axis is in {unit}, which is no length."
            )
            option = Setting("factor_unit")
            raise ParameterError(Note("density-without-length", text, option=option, unit=sizes.other_unit))
        mass, length = DENSITIES[cutoffs.factor_unit]
        cubes = (metres / (metres_in(length) or 1)) ** 3 if metres else 1.0
        content = mass if spelling in _SHARES else value and f"{value}·{mass}"
        return {**units, "tonnage": mass, "content": content}, cubes, cubes * _SHARES.get(spelling, 1)
    if dimensions == 3 and metres and spelling in _CONCENTRATIONS:  # The factor can only be a porosity.
        return {**units, "tonnage": size, "content": "kg"}, 1.0, metres**3 * _CONCENTRATIONS[spelling]
    return units, 1.0, 1.0
