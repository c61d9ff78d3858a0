"""What the readers of volumes give."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...model.arrays import Array
from ...model.errors import DataError
from ...model.grid import Grid, at_levels
from ...model.labels import Labels
from ...model.notes import Note, Setting
from ...text.names import quoted
from ..tables.names import matches

#: A coordinate that was rounded in the file may be off its node by this share of the spacing.
ROUNDING = 0.02


@dataclass(eq=False)
class Voxels:
    #: Indexed [z, y, x].
    values: Array
    #: None if the file does not say where they lie.
    grid: Grid | None = None
    labels: Labels = field(default_factory=Labels)
    notes: list[str] = field(default_factory=list)
    #: Those of all the file's arrays, the one that was read first.
    names: Sequence[str] = ()


def along(values: Array, axes: Sequence[Array], labels: Labels, names: Sequence[str] = ()) -> Voxels:
    """Values [z, y, x] at these x, y and z, each rising or falling. Only z may be uneven."""
    falling = tuple(2 - axis for axis, each in enumerate(axes) if each[0] > each[-1])
    x, y, z = (each[::-1] if each[0] > each[-1] else each for each in axes)
    if not all((np.diff(each) > 0).all() for each in (x, y, z)):
        raise DataError("its coordinates neither rise nor fall throughout")
    grid = at_levels(Grid((x[0], y[0]), (x[-1], y[-1]), (len(x), len(y))), z)
    for axis, each in enumerate((x, y)):
        if np.abs(each - grid.axis(axis)).max() > ROUNDING * grid.spacing[axis]:
            text = "its {name} is unevenly spaced; {fix} interpolates such nodes"
            raise DataError(Note("uneven-grid", text, name=labels.axes[axis], fix=Setting("input")))
    return Voxels(np.flip(values, falling), grid, labels, names=names)


def chosen_first(names: Sequence[str], wanted: str | None) -> list[str]:
    """The names of a file's arrays, with the wanted one first."""
    if not names:
        raise DataError("it holds no array of numbers on a grid")
    if not (found := matches(wanted, list(names)) if wanted else [0]):
        text = "it has no array {wanted!r}{option:aside}, only {names}"
        raise DataError(Note("no-array", text, wanted=wanted, option=Setting("value"), names=quoted(names)))
    return list(dict.fromkeys([names[found[0]], *names]))
