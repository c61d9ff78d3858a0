"""From a fitted project to its conditional simulation."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..fields.estimator import Estimator
from ..fields.unfitted import Unfitted
from ..model.errors import ParameterError
from ..model.grid import Grid
from ..model.notes import Note, Setting
from ..model.task import Task
from ..project.document import Project

if TYPE_CHECKING:
    from ..fields.simulation.simulation import Simulation


def cannot_simulate(project: Project) -> Note | None:
    """Why the selected field has no realisations."""
    if not project.field.is_fitted:
        return Note("nothing-to-simulate", "Only measured points can be simulated, and this field has none.")
    if project.quantity.covariate_name:
        text = "A simulation cannot follow a covariate{option:aside}."
        return Note("simulation-with-covariate", text, option=Setting("covariate"))
    return None


def simulation_of(project: Project, fit: Estimator | Unfitted, grid: Grid, task: Task) -> Simulation:
    from ..fields.simulation.simulation import Simulation

    if reason := cannot_simulate(project):
        raise ParameterError(reason)
    return task.run(lambda: Simulation(fit.points, fit.method, grid, project.quantity.bounded, task.silent()))
