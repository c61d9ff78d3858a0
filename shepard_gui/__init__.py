"""Shepard: scattered measurements to volumes. What this module exports is the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .formats.writers.registry import write_volume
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

# Loaded on first use, which keeps `shepard --help` quick.
_DEFERRED = {"interpolate": ".api", "read_points": ".datasets.reading"}
if TYPE_CHECKING:
    from .api import interpolate
    from .datasets.reading import read_points
else:

    def __getattr__(name: str) -> Any:
        if name not in _DEFERRED:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_DEFERRED[name], __name__), name)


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
