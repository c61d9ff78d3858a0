"""What a method's fit is. `methods.base` offers it to those who write a method."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Protocol

from ..model.arrays import Floats, Integers
from ..model.field import Bricks, Lattice
from ..model.grid import Grid
from ..model.task import Task
from .sites import Sites

PREDICT_CHUNK = 1024


class Interpolant(ABC):
    """A method's fit, in the coordinates of its `Sites`. It is used from many threads at once."""

    notes: tuple[str, ...] = ()
    #: How many positions one call of `predict` gets; a cancel acts between calls.
    chunk: int = PREDICT_CHUNK
    #: Whether it claims to be one system of all the points, so that fitting them in parts needs a note.
    uses_all_points: bool = False

    @abstractmethod
    def predict(self, xyz: Floats) -> Floats:
        """Values at a few finite positions: a contiguous, writable (n, 3) array."""

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        """Override to fill a grid faster than by predicting at each node."""
        return lattice.bricks_by(self.predict)

    def curved_bricks(self, grid: Grid, task: Task) -> Bricks | None:
        """The same for a grid on the sphere, which is no lattice; None to predict at each node."""
        return None

    def leave_one_out(self, sites: Integers, task: Task) -> Floats | None:
        """What a fit without each of these sites would predict there; None if only a refit can tell."""
        return None

    def variance(self) -> Interpolant | None:
        """The variance of the prediction, for methods that know it."""
        return None


class Fitter(Protocol):
    """A method, as far as fitting it to sites goes."""

    def _fit(self, sites: Sites, task: Task) -> Interpolant: ...
