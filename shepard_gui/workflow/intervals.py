"""The intervals of amounts, from many realisations."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..analysis.amounts import Amount, cut_cells_of, figure_text
from ..analysis.cell_sizes import cell_sizes
from ..analysis.intervals import Simulated, node_sizes, sums_above
from ..fields.kinds.simulated import USUAL_REALISATIONS
from ..model.notes import Answer, Note, Setting
from ..model.task import Task
from ..model.volume import Volume
from ..project.document import Project
from ..text.times import format_time
from .frames import Frames
from .prepared import PreparedField
from .simulating import cannot_simulate, simulation_of

if TYPE_CHECKING:
    from ..fields.simulation.simulation import Simulation

#: With fewer realisations than this, P10 and P90 are themselves too uncertain.
FEW_REALISATIONS = 20


def smoothing_notes(project: Project) -> list[Note]:
    """For an amount without an interval."""
    if not (project.shows_estimate and project.field.is_fitted) or project.quantity.realisations:
        return []
    text = "Smoothing biases these amounts, most of all above a high or a low cut-off"
    if cannot_simulate(project):
        return [Note("smoothing-bias", text + ".")]
    fix = Setting("realisations", USUAL_REALISATIONS)
    answers = [Answer("Simulate", (fix,))]
    return [Note("smoothing-bias", text + "; {fix} gives an interval.", fix=fix, answers=answers)]


def with_intervals(
    model: PreparedField, volume: Volume, amounts: Sequence[Amount], task: Task
) -> tuple[list[Amount], list[Note]]:
    """The amounts of the model's volume, each with `simulated` if the project asks for it; and notes."""
    quantity = model.project.quantity
    if not (quantity.realisations and quantity.kind.is_estimate):
        return list(amounts), []
    simulation, found = simulation_of(model.project, model.fit, model.grid, task), []
    moments = [list(rows) for _, rows in itertools.groupby(amounts, lambda amount: amount.moment)]
    for index, rows in enumerate(moments):
        frame, at_moment, moment = model, volume, rows[0].moment
        if moment is not None and moment != model.labels.moment:
            frame = Frames(model).model(moment, task.silent())
            at_moment = frame.volume(task.silent())
        part = task.part(index / len(moments), (index + 1) / len(moments))
        found += _simulated(simulation, frame, at_moment, rows, part)
    return found, [*simulation.notes, *_notes(model, amounts)]


def _simulated(
    simulation: Simulation, model: PreparedField, volume: Volume, amounts: list[Amount], task: Task
) -> list[Amount]:
    """Of one moment, within the very region in which the estimate was measured."""
    from ..fields.simulation.realisations import BATCH, brick_size

    quantity, grid, count = model.project.quantity, volume.grid, model.project.quantity.realisations or 0
    cells = cell_sizes(grid, volume.labels, model.project.cutoffs.length_unit)
    sizes = node_sizes(cells, cut_cells_of(volume, cells, (model.field, model.points.xyz), task), grid)
    levels, sums = [amount.above for amount in amounts], []
    stacks = simulation.stacks(quantity.seed, count, grid, amounts[0].moment, task.silent())
    for index, stack in enumerate(stacks):
        part = task.part(index * BATCH / count, min((index + 1) * BATCH / count, 1))
        sums.append(sums_above(stack, sizes, levels, brick_size(grid), part))
    return [
        replace(amount, simulated=Simulated.of(volumes, integrals, amount._multipliers))
        for amount, volumes, integrals in zip(amounts, *np.concatenate(sums, axis=-1), strict=True)
    ]


def _notes(model: PreparedField, amounts: Sequence[Amount]) -> list[Note]:
    notes, greatest, count = [], model.fit.points.range[1], model.project.quantity.realisations or 0
    text = "Simulated figures are P50 (P10 to P90) of {count:,} realisations; the others are the estimate's."
    notes.append(Note("simulated", text, count=count))
    if any(amount.above > greatest for amount in amounts):
        text = "No realisation exceeds the greatest measured value, {high}, though the ground may."
        notes.append(Note("simulation-ends", text, high=figure_text("above", greatest)))
    if times := _times_below(model, [each for each in amounts if each.above <= greatest]):
        text = "At {when}{more} no point reaches a cut-off, so no realisation does, though the ground may."
        when, more = (
            format_time(times[0], model.labels.dates),
            f" and {len(times) - 1:,} more" * (len(times) > 1),
        )
        notes.append(Note("simulation-ends-at-times", text, when=when, more=more))
    if count < FEW_REALISATIONS:
        text = "So few realisations give too narrow an interval; {fix} is usual."
        notes.append(Note("few-realisations", text, fix=Setting("realisations", USUAL_REALISATIONS)))
    return notes


def _times_below(model: PreparedField, amounts: Sequence[Amount]) -> list[float]:
    """Each time is simulated from its own values, which may be those of the clean wells alone."""
    highest = {each.moment: each.above for each in amounts if each.moment is not None}
    return [time for time, level in highest.items() if model.fit.points_behind(time).range[1] < level]
