"""Which of a method's parameters have no effect beside its others."""

from .base import Method
from .kriging import Kriging
from .rbf import RadialBasis


def idle_parameters(method: Method) -> set[str]:
    """By their names. The window hides them, and a note names any that was stated."""
    if isinstance(method, Kriging):
        idle = {"sill", "variogram_range"} if method.variogram == "linear" else {"slope"}
        idle |= set() if method.variogram == "matern" else {"smoothness"}
        if method.structure:
            from .kriging.variogram import variogram_of

            idle |= set() if variogram_of(method).has_main else {"variogram", "smoothness"}
        return idle | (set() if method.max_points is None else {"neighbourhood"})
    if not isinstance(method, RadialBasis):
        return set()
    idle = set() if method.kernel == "linear" and method.degree is None else {"adapt_degree"}
    # With other kernels a stated ε only weighs against the smoothing.
    has_width = method.kernel in ("gaussian", "multiquadric") or (method.epsilon and method.smoothing)
    return idle if has_width else {*idle, "epsilon"}
