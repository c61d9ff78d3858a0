"""Border polygons."""

from __future__ import annotations

import numpy as np
import shapely

from ..model.arrays import Polygon
from ..model.errors import DataError
from ..model.points import Points


def border_polygon(border: Polygon, points: Points) -> shapely.Polygon:
    """The border as a valid polygon, in the same turn of longitude as the points that it should enclose."""
    ring = np.array(border)
    lower, upper = points.bounds
    if points.labels.geographic and np.abs(ring[:, 0]).max() <= 360:
        unwrapped = np.unwrap(ring[:, 0], period=360)
        ring[:, 0] = unwrapped if np.ptp(unwrapped) < np.ptp(ring[:, 0]) else ring[:, 0]
        ring[:, 0] += 360 * round(((lower[0] + upper[0]) / 2 - ring[:, 0].mean()) / 360)
    polygon = shapely.Polygon(ring)
    if not polygon.is_valid:
        raise DataError(f"The border crosses itself or encloses nothing: {shapely.is_valid_reason(polygon)}.")
    if not polygon.intersects(shapely.MultiPoint([lower[:2], upper[:2]]).envelope):
        raise DataError(
            "The border lies wholly beside the points; are its x and y swapped, or in another unit?"
        )
    return polygon
