"""The only way from a project to its points, a fit, a volume or a score, for all three doors."""

from .adopting import adopt, within_times
from .frames import Frames, PlaceHistory, period_of
from .grids import grid_of, require_possible
from .loading import load
from .prepared import PreparedField, method_of
from .preparing import points_beside, prepare
from .sources import true_field
from .support import support_of

__all__ = [
    "Frames",
    "PlaceHistory",
    "PreparedField",
    "adopt",
    "grid_of",
    "load",
    "method_of",
    "period_of",
    "points_beside",
    "prepare",
    "require_possible",
    "support_of",
    "true_field",
    "within_times",
]
