"""Every kind of field, in the order in which they are offered."""

from .base import FieldKind
from .columns import DepthOf, Thickness
from .exceedance import Exceedance
from .gradient import Gradient
from .simulated import Quantile, Realisation, SimulatedExceedance
from .true_error import TrueError
from .value import Value
from .variance import Variance

_ALL: tuple[type[FieldKind], ...] = (
    Value,
    Variance,
    Exceedance,
    Realisation,
    Quantile,
    Gradient,
    DepthOf,
    Thickness,
    TrueError,
)
KINDS = {kind.name: kind for kind in _ALL}
#: What the names stand for once a number of realisations is stated.
WITH_REALISATIONS: dict[str, type[FieldKind]] = {**KINDS, SimulatedExceedance.name: SimulatedExceedance}
