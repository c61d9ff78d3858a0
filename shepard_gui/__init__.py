"""Shepard: scattered measurements to volumes. What this module exports is the whole public interface."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .former_paths import FormerPaths
from .methods.cells import Cells
from .methods.density import Density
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
from .model.errors import Cancelled, ShepardError, ShepardWarning
from .model.grid import Grid
from .model.points import Points
from .model.volume import Volume
from .version import __version__

sys.meta_path.append(FormerPaths())

# Loaded on first use, which keeps `shepard --help` quick.
_DEFERRED = {
    "Project": ".api.projects",
    "column_roles": ".api.inputs",
    "diff": ".api.volume_files",
    "explain": ".api.explaining",
    "export": ".api.exporting",
    "find_best": ".api.scores",
    "interpolate": ".api.volumes",
    "interpolate_lazily": ".api.lazy",
    "read": ".api.inputs",
    "read_points": ".api.inputs",
    "read_volume": ".api.volume_files",
    "screenshot": ".api.pictures",
    "figure": ".api.sections",
    "profile": ".api.sections",
    "section": ".api.sections",
    "measure": ".api.amounts",
    "show": ".ui.show",
    "suggest": ".api.suggesting",
    "tune": ".api.scores",
    "validate": ".api.scores",
    "write_contours": ".api.outputs",
    "write_points": ".api.inputs",
    "write_volume": ".api.outputs",
}
if TYPE_CHECKING:
    from .api.amounts import measure
    from .api.explaining import explain
    from .api.exporting import export
    from .api.inputs import column_roles, read, read_points, write_points
    from .api.lazy import interpolate_lazily
    from .api.outputs import write_contours, write_volume
    from .api.pictures import screenshot
    from .api.projects import Project
    from .api.scores import find_best, tune, validate
    from .api.sections import figure, profile, section
    from .api.suggesting import suggest
    from .api.volume_files import diff, read_volume
    from .api.volumes import interpolate
    from .ui.show import show
else:

    def __getattr__(name: str) -> Any:
        if name not in _DEFERRED:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_DEFERRED[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})


__all__ = [
    "BasicShepard",
    "Cancelled",
    "Cells",
    "Density",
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
    "Project",
    "QuadraticShepard",
    "RadialBasis",
    "ShepardError",
    "ShepardWarning",
    "Volume",
    "__version__",
    "column_roles",
    "diff",
    "explain",
    "export",
    "figure",
    "find_best",
    "interpolate",
    "interpolate_lazily",
    "measure",
    "profile",
    "read",
    "read_points",
    "read_volume",
    "screenshot",
    "section",
    "show",
    "suggest",
    "tune",
    "validate",
    "write_contours",
    "write_points",
    "write_volume",
]
