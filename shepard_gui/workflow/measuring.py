"""From a fitted project to the amounts above its cut-offs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..analysis.amounts import Amount, amounts_in, figure_text, interval_text, round_cutoffs, size_notes
from ..analysis.cell_sizes import measured_axes
from ..fields import engine
from ..fields.support import OUTLINE
from ..model.arrays import Array, Triple
from ..model.errors import ParameterError
from ..model.labels import Labels
from ..model.notes import Note, Setting, listed
from ..model.settings.cutoffs import MASS_UNITS, Cutoffs
from ..model.task import Task
from ..model.volume import Volume
from ..text.numbers import format_within
from ..text.times import format_time
from .contradictions import contradiction_notes, contradictions
from .frames import Frames
from .grids import moment_of
from .intervals import with_intervals
from .prepared import PreparedField
from .support import support_of

#: From this share of a region on, its being extrapolated is worth a note.
MUCH_EXTRAPOLATED = 0.25
#: And from this share of a border on, its lying outside the box.
MUCH_BEYOND = 0.001
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Measurement:
    #: By ascending cut-off; for a map through time, at each step in turn.
    amounts: tuple[Amount, ...]
    #: The volume's.
    labels: Labels
    notes: tuple[Note, ...]

    @property
    def figures(self) -> tuple[str, ...]:
        """The names of those that the amounts have."""
        names = ("moment", "above", "volume", "tonnage", "extrapolated", "mean", "integral", "content")
        return tuple(name for name in names if getattr(self.amounts[0], name) is not None)

    def power(self, name: str) -> int:
        """The power of ten, a multiple of 3, that shortens a figure's largest number to six digits."""
        if name not in ("volume", "tonnage", "integral", "content"):
            return 0
        largest = max(abs(getattr(amount, name)) for amount in self.amounts)
        return (int(np.log10(largest)) // 3 - 1) * 3 if largest >= 1e6 else 0

    def title(self, name: str, power: int = 0) -> str:
        """Of a figure, with its unit and the power of ten that it is given in."""
        first = self.amounts[0]
        title = {"volume": first.kind, "moment": "Time"}.get(name, name.capitalize())
        if name == "tonnage" and first.units["tonnage"].endswith("³"):
            title = "Pore volume" if first.units["content"] else "Volume"
        if name == "content" and first.units["content"] in MASS_UNITS:
            title = "Mass"
        scale = f"10{str(power).translate(_SUPERSCRIPTS)}" if power else ""
        return f"{title} ({unit})" if (unit := f"{scale} {first.units.get(name, '')}".strip()) else title

    def table(self, brief: bool = False) -> list[Sequence[str]]:
        """The heads, and a row for each amount. A `brief` one is for a narrow panel."""
        # The content says what the integral does.
        names = [
            name for name in self.figures if not (brief and name == "integral" and "content" in self.figures)
        ]
        powers = {name: self.power(name) if brief else 0 for name in names}

        def cell(amount: Amount, name: str) -> str:
            number = getattr(amount, name) / 10 ** powers[name]
            return (
                format_time(number, self.labels.dates)
                if name == "moment"
                else figure_text(name, number, amount.spread)
            )

        columns = []
        for name in names:
            title, intervals = self.title(name, powers[name]), self.intervals(name)
            if not (brief and intervals and name != "volume"):
                columns.append([title, *(cell(amount, name) for amount in self.amounts)])
            # These would only repeat the content's interval, and the area's.
            is_repeated = (name == "integral" and "content" in names) or title.startswith("Pore")
            if intervals and not is_repeated:
                texts = (interval_text(each, powers[name]) for each in intervals)
                columns.append([f"Simulated {title[0].lower()}{title[1:]}", *texts])
        return [list(line) for line in zip(*columns, strict=True)]

    def intervals(self, name: str) -> list[Triple]:
        """Of a figure in each row; empty if it was not simulated."""
        return [interval for each in self.amounts if (interval := getattr(each.simulated, name, None))]


def measure(model: PreparedField, cutoffs: Cutoffs, task: Task, volume: Volume | None = None) -> Measurement:
    """Within the box, the masks and the terrain. `volume` is the model's, if it is at hand.

    Without stated cut-offs, they are round values and the levels of the project's isosurfaces.
    """
    project = model.project
    if project.quantity.period is not None:
        text = "Values that wrap around{option:aside} have no above and below to measure."
        raise ParameterError(Note("measure-period", text, option=Setting("period")))
    share = 0.05 if project.quantity.realisations and project.quantity.kind.is_estimate else 1
    simulating, task = task.part(share, 1), task.part(0, share)
    volume = volume or model.volume(task.part(0, 0.7))
    levels = (*round_cutoffs(volume), *(surface.level for surface in project.appearance.isosurfaces))
    cutoffs = replace(cutoffs, above=cutoffs.above or levels)
    times, task = model.grid.axis(2), task.part(0.7, 1)
    steps = model.steps[(model.steps >= model.grid.lower[2]) & (model.steps <= model.grid.upper[2])]
    layers_are_steps = len(times) == len(steps) and np.allclose(times - times[0], steps - times[0])
    if volume.labels.third_axis != "time" or layers_are_steps or not len(model.steps):
        amounts = _amounts(model, volume, cutoffs, task)
        against = list(contradictions(model, volume, amounts))
    else:
        amounts, against = [], []
        for frame, at_step, _ in Frames(model).captioned(task):
            amounts += (found := _amounts(frame, at_step, cutoffs, task.silent()))
            against += contradictions(frame, at_step, found)
    notes = (*contradiction_notes(against), *_notes(model, volume, cutoffs, amounts))
    amounts, on_intervals = with_intervals(
        replace(model, project=replace(project, cutoffs=cutoffs)), volume, amounts, simulating
    )
    return Measurement(tuple(amounts), volume.labels, (*notes, *on_intervals))


def amounts_of(
    model: PreparedField, volume: Volume, cutoffs: Cutoffs, task: Task, extrapolated: Array | None = None
) -> list[Amount]:
    """Of the model's volume, without notes. `extrapolated` marks the nodes that the data does not support."""
    return amounts_in(volume, cutoffs, task, extrapolated, (model.field, model.points.xyz))


def summary_above(model: PreparedField, volume: Volume, level: float, cutoffs: Cutoffs, task: Task) -> str:
    """The size and the mean of what one isosurface encloses, on a line each; through time, at its largest."""
    if not measured_axes(volume.grid, volume.labels):
        return ""
    plain = Cutoffs(above=(level,), length_unit=cutoffs.length_unit)
    amounts = amounts_of(model, volume, plain, task)
    largest = max(amounts, key=lambda amount: amount.volume)
    size = f"{largest.kind} {'up to ' * (largest.moment is not None)}{largest.text('volume')}"
    summary = f"{size}\nMean {largest.text('mean')}" if largest.volume else size
    summary += "\nThe border is cut: see Amounts" * bool(border_notes(model))
    return summary + "\nPoints disagree: see Amounts" * any(contradictions(model, volume, amounts))


def empty_notes(volume: Volume, amounts: Sequence[Amount]) -> list[Note]:
    """Says why, if nothing lies above a cut-off at any time."""
    empty = {each.above for each in amounts} - {each.above for each in amounts if each.volume}
    low, high = volume.range
    if not empty:
        return []
    if np.isnan(high):
        return [Note("nothing-left", "No part of the box has a value: see to its bounds and the masks.")]
    text = "Nothing lies at or above {level}; the greatest value on the grid is {high}."
    level, greatest = figure_text("above", min(empty), high - low), format_within(high, high - low)
    return [Note("nothing-above", text, level=level, high=greatest, option=Setting("above"))]


def _amounts(model: PreparedField, volume: Volume, cutoffs: Cutoffs, task: Task) -> list[Amount]:
    extrapolated = engine.sample(support_of(model), volume.grid, task.part(0, 0.5)).values < OUTLINE
    amounts = amounts_of(model, volume, cutoffs, task.part(0.5, 1), extrapolated)
    moment = moment_of(model.project, model.fit.points)
    return amounts if moment is None else [replace(amount, moment=moment) for amount in amounts]


def _notes(model: PreparedField, volume: Volume, cutoffs: Cutoffs, amounts: list[Amount]) -> tuple[Note, ...]:
    notes, quantity = [*empty_notes(volume, amounts), *size_notes(volume, cutoffs)], model.project.quantity
    notes += border_notes(model)
    if quantity.log and quantity.kind.is_estimate:
        text = "Under the log transform{option:aside} estimates are geometric means, so totals come out low."
        notes.append(Note("log-totals", text, option=Setting("log")))
    if model.project.mask.distance != "auto" and any(
        amount.extrapolated >= MUCH_EXTRAPOLATED for amount in amounts
    ):
        text = "Much of the region is extrapolated; {fix} measures only what the data supports."
        fix = Setting("mask_distance", "auto")
        notes.append(Note("much-extrapolated", text, fix=fix))
    return tuple(notes)


def border_notes(model: PreparedField) -> list[Note]:
    """The box follows the points, while a reader takes the amounts for those of all the border."""
    if (border := model.project.mask.border) is None:
        return []
    from ..spatial.polygons import beyond_box

    share, corners = beyond_box(border, model.source_points, grid := model.grid)
    if share < MUCH_BEYOND:
        return []
    step = 10 ** np.floor(np.log10(np.ptp(corners, axis=0).max()) - 3)
    lower, upper = np.round(
        [np.floor(corners[0] / step) * step, np.ceil(corners[1] / step) * step], 9
    ).tolist()
    wider = []
    for axis, name in enumerate("xy"):
        wider += [Setting(f"min_{name}", lower[axis])] * bool(corners[0, axis] < grid.lower[axis])
        wider += [Setting(f"max_{name}", upper[axis])] * bool(corners[1, axis] > grid.upper[axis])
    text = (
        "{share:.3g}% of the border's area lies outside the box, and is not counted; {fix} would take it in."
    )
    return [Note("border-beyond-box", text, share=round(100 * share, 1), fix=listed(wider))]
