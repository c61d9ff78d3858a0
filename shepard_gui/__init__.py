"""Shepard: scattered measurements to volumes. What this module exports is the whole public interface."""

from .api import interpolate
from .formats.reading import read_points
from .formats.writing import write_volume
from .methods.jump_flood import JumpFlood
from .methods.kpi import KeyPointSpline
from .methods.kriging import Kriging
from .methods.linear import Linear
from .methods.local import LocalShepard
from .methods.natural import NaturalNeighbour
from .methods.nearest import Nearest
from .methods.quadratic import QuadraticShepard
from .methods.rbf import RadialBasis
from .methods.shepard import BasicShepard, ModifiedShepard
from .model.errors import Cancelled, ShepardError
from .model.grid import Grid
from .model.points import Points
from .model.volume import Volume
from .version import __version__

__all__ = [
    "BasicShepard",
    "Cancelled",
    "Grid",
    "JumpFlood",
    "KeyPointSpline",
    "Kriging",
    "Linear",
    "LocalShepard",
    "ModifiedShepard",
    "NaturalNeighbour",
    "Nearest",
    "Points",
    "QuadraticShepard",
    "RadialBasis",
    "ShepardError",
    "Volume",
    "__version__",
    "interpolate",
    "read_points",
    "write_volume",
]
