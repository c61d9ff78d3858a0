"""How much lies above a limit."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis.amounts import Amount, amounts_in, size_notes
from ..analysis.cell_sizes import measured_axes
from ..analysis.earthworks import Earthworks
from ..model.errors import ParameterError
from ..model.task import Task
from ..model.volume import Volume
from ..workflow import measuring
from ..workflow.earthworks import earthworks
from ..workflow.idle import idle_in_amounts, idle_notes
from .keywords import project_with, warn_of
from .origin import model_of_values, origin_of, project_behind

_SIMULATING = ("realisations", "seed")


def measure(volume: Volume, above: Any = None, **settings: Any) -> Amount | list[Amount] | Earthworks:
    """Measure the region at or above a value, within the volume's masks, as ``shepard measure`` does.

    Parameters
    ----------
    volume : Volume
    above : float or sequence of float
        Several values give a grade and tonnage table.
    **settings
        ``factor`` is a density or a porosity, ``factor_unit`` the density's unit such as ``"t/m3"``,
        ``thickness`` that of the layer which a map stands for, and
        ``length_unit`` the unit of the coordinates where the data does not state it. For a map of
        heights, ``base`` in place of `above` is a level, or the file of a raster or of a second survey.
        ``realisations`` and ``seed`` ask for intervals by conditional simulation: without them, smoothing
        biases the amounts.

    Returns
    -------
    Amount or list of Amount
        One for one value; else a list by rising value, and for a space-time volume by time too. Each has
        ``volume`` (an area in 2D), ``mean``, ``integral``, ``extrapolated`` (a share), with a factor
        ``tonnage`` and ``content``, and their ``units``. With realisations, ``simulated.volume`` and the
        like are (P10, P50, P90), and ``simulated.draws["volume"]`` has that of each realisation.
    Earthworks
        With a base: ``cut`` (the volume above it), ``fill``, ``net``, the areas of both, and ``units``.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> grid = sg.Grid((0, 0, 0), (10, 2, 3), (11, 3, 4))
    >>> volume = sg.Volume(grid.nodes()[:, 0].reshape(grid.shape), grid)
    >>> amount = sg.measure(volume, above=6)
    >>> round(amount.volume, 1), round(amount.mean, 1)
    (24.0, 8.0)
    """
    if (above is None) == (settings.get("base") is None):
        raise TypeError("Give either above, or base for cut and fill.")
    origin, levels = origin_of(volume), [] if above is None else np.ravel(above).tolist()
    project = project_with(
        project_behind(volume, origin), {"above": levels, "base": None, **settings}, ["cutoffs"], _SIMULATING
    )
    volume = replace(volume, _is_private=True)
    cutoffs, asked = project.cutoffs, [keyword for keyword, value in settings.items() if value is not None]
    is_solid = len(measured_axes(volume.grid, volume.labels)) == 3
    warn_of(idle_notes(asked, idle_in_amounts(project, volume.labels, is_solid)))
    if above is None:
        model = origin.model() if origin else model_of_values(volume, project)
        warn_of((found := earthworks(model, cutoffs, Task(), volume)).notes)
        return found
    if not (project.quantity.realisations and project.quantity.kind.is_estimate):
        warn_of(idle_notes(asked, [(_SIMULATING, "unless an estimate is measured with realisations=")]))
    elif origin is None:
        raise ParameterError("A simulation needs the points: measure a volume as interpolate gave it.")
    if origin is None:
        amounts = amounts_in(volume, cutoffs, Task())
        warn_of([*measuring.empty_notes(volume, amounts), *size_notes(volume, cutoffs)])
    else:
        measurement = measuring.measure(replace(origin.model(), project=project), cutoffs, Task(), volume)
        warn_of(note for note in measurement.notes if note.code not in ("simulated", "simulation-variogram"))
        amounts = list(measurement.amounts)
    return amounts[0] if np.ndim(above) == 0 and volume.labels.third_axis == "space" else amounts
