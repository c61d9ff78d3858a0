"""How much of a volume lies above a cut-off: its size, mean, integral, tonnage and content, with units."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..model.arrays import Array, Floats, Triple
from ..model.errors import DataError
from ..model.field import Field
from ..model.grid import Grid
from ..model.notes import Note, Setting
from ..model.settings.cutoffs import DENSITIES, Cutoffs
from ..model.task import Task
from ..model.volume import Volume
from ..text.numbers import digits_for, format_among, format_number, rounded
from ..text.ticks import linear_ticks, log_ticks
from .cell_sizes import CellSizes, cell_sizes, length_unit_of
from .cut_cells import CutCells, Cutter
from .integration import integrals_above
from .intervals import Simulated
from .masses import masses_of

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
    #: With a factor or a thickness, the volume times them.
    tonnage: float | None
    #: The integral times them: as a mass, where the units allow.
    content: float | None
    #: For points with times.
    moment: float | None
    #: By the figures' names; empty where the data does not say.
    units: Mapping[str, str]
    #: What `volume` is: "Volume", "Area" or "Length".
    kind: str
    #: Of the volume's values, which decides how many digits a mean needs.
    spread: float = field(default=0.0, repr=False)
    #: What turns the volume into the "tonnage", and the integral into the "content".
    _multipliers: Mapping[str, float] = field(default_factory=dict, repr=False)
    #: With realisations, the interval of each figure.
    simulated: Simulated | None = None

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
    return _with_digits(number, 3)


def interval_text(interval: Triple, power: int = 0) -> str:
    """As "P50 (P10 to P90)" in units of that power of ten, without the digits that its width leaves open."""
    low, middle, high = (number / 10**power for number in interval)
    if not math.isfinite(middle):
        return "–"
    # Only the rounding of the sums tells the ends of a certain amount apart.
    if high - low <= 1e-9 * abs(high):
        return _with_digits(middle, 3)
    step = (high - low) / 5

    def text(number: float) -> str:
        digits = digits_for(number, step)
        return _with_digits(rounded(number, step) if digits > 2 else number, max(digits, 2))

    return f"{text(middle)} ({text(low)} to {text(high)})"


def _with_digits(number: float, digits: int) -> str:
    number = float(f"{number:.{digits}g}")
    return (
        f"{number:,.0f}"
        if 10 ** max(digits - 1, 2) <= abs(number) < 1e13
        else format_number(number, max(digits, 3))
    )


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
    masses = masses_of(sizes, volume.labels, cutoffs)
    to_tonnage, to_content = map(masses.multipliers.get, ("tonnage", "content"))
    marks = np.broadcast_to(False, grid.shape) if extrapolated is None else extrapolated
    layers = [(float(time), z) for z, time in enumerate(grid.axis(2))] if in_time else [(None, slice(None))]
    cutter, found = source and Cutter(source[0], sizes.axes, sizes.nodes, source[1]), []
    for moment, layer in layers:
        values, marked = (_nodes(array[layer], grid) for array in (volume.values, marks))
        cut = None
        if source and moment is None:
            cut = cut_cells_of(volume, sizes, source, task)
        elif cutter and moment is not None:
            cut = cutter.cut(values, np.append(grid.origin[:2], moment), task, grid.registration == "cell")
        sums = integrals_above(values, sizes, levels, marked, cut, task.silent() if in_time else task)
        for level, size, integral, outside in np.column_stack([levels, *sums]).tolist():
            amount = Amount(
                above=level,
                volume=size,
                mean=integral / size if size else math.nan,
                integral=integral,
                extrapolated=outside / size if size and extrapolated is not None else math.nan,
                tonnage=to_tonnage and size * to_tonnage,
                content=to_content and integral * to_content,
                moment=moment,
                units=masses.units,
                _multipliers=masses.multipliers,
                kind=_KINDS[len(sizes.axes)],
                spread=float(np.nan_to_num(volume.range[1] - volume.range[0])),
            )
            found.append(amount)
    return found


def cut_cells_of(volume: Volume, sizes: CellSizes, source: tuple[Field, Floats], task: Task) -> CutCells:
    """Of a volume of one moment. The table, its curves and each isosurface share them."""
    grid, cutter = volume.grid, Cutter(source[0], sizes.axes, sizes.nodes, source[1])
    cut = partial(cutter.cut, _nodes(volume.values, grid), grid.origin, task, grid.registration == "cell")
    return volume.kept("cut cells", None, cut)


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
    """Notes on what was assumed or corrected to give the volume's cells their true sizes and masses."""
    sizes = cell_sizes(volume.grid, volume.labels, cutoffs.length_unit)
    notes = [*sizes.notes, *masses_of(sizes, volume.labels, cutoffs).notes]
    if cutoffs.factor and cutoffs.factor_unit and not (cutoffs.length_unit or length_unit_of(volume.labels)):
        text = "The coordinates have no known unit, and are taken to be in {length}; {fix} states it."
        length = DENSITIES[cutoffs.factor_unit][1]
        notes.append(Note("unit-assumed", text, length=length, fix=Setting("length_unit")))
    return notes


def _nodes(array: Array, grid: Grid) -> Array:
    """Without its flat axes, and with the outer values continued to the box's faces."""
    return np.pad(array.squeeze(), 1, "edge") if grid.registration == "cell" else array.squeeze()
