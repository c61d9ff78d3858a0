"""Where the data supports a project's estimate."""

from __future__ import annotations

from ..fields.support import support_for
from ..model.field import Field
from .model import Model, moment_of


def support_of(model: Model) -> Field:
    """From 1 among the points to 0 away from them, at the same positions as `model.field`."""
    points = model.fit.points
    if points.times is None:
        # A draft is fitted to some of the points, but drawn with them all.
        return support_for(model.points, model.fit.method)
    return support_for(points, model.fit.method, moment_of(model.project, points))
