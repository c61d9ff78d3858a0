"""Every method, in the order that menus show them."""

from .base import Method
from .cells import Cells
from .density import Density
from .jump_flood import JumpFlood
from .kpi import KeyPointSpline
from .kriging import Kriging
from .linear import Linear
from .local import LocalShepard
from .natural import NaturalNeighbour
from .nearest import Nearest
from .quadratic import QuadraticShepard
from .rbf import RadialBasis
from .shepard import BasicShepard, ModifiedShepard

_ALL: tuple[type[Method], ...] = (
    ModifiedShepard,
    BasicShepard,
    LocalShepard,
    QuadraticShepard,
    Nearest,
    Linear,
    NaturalNeighbour,
    JumpFlood,
    RadialBasis,
    Kriging,
    KeyPointSpline,
)
#: Those that interpolate any points.
METHODS = {method.name: method for method in _ALL}
#: All that `--method` takes.
ALL_METHODS = METHODS | {method.name: method for method in (Cells, Density)}
