"""Where the data supports a project's estimate."""

from __future__ import annotations

import numpy as np

from ..fields.derived import Combined
from ..fields.estimator import Estimator
from ..fields.steps import own_at
from ..fields.support import support_for
from ..fields.unfitted import Unfitted
from ..model.field import Field
from .covariates import Coordinate
from .grids import moment_of
from .prepared import PreparedField


def support_of(model: PreparedField) -> Field:
    """From 1 among the points to 0 away from them, at the same positions as `model.field`."""
    if not model.fit.method.estimates:
        return Combined(np.ones_like, Coordinate(0))
    if (model.fit.points.times is None or model.project.quantity.kind.is_map) and isinstance(
        model.fit, Estimator
    ):
        # A draft is fitted to some of the points, but drawn with them all.
        return support_for(model.points, model.fit.method)
    return _support(model.fit, moment_of(model.project, model.fit.points))


def _support(fit: Estimator | Unfitted, moment: float | None) -> Field:
    """A formula is as well supported as the least of its operands, and a volume from a file everywhere."""
    if isinstance(fit, Estimator):
        points, moment = own_at(fit.points, moment)
        return support_for(points, fit.method, moment)
    parts = [_support(each, moment) for each in fit.operands] or [Combined(np.ones_like, Coordinate(0))]
    return Combined(lambda *each: np.minimum.reduce(each), *parts)
