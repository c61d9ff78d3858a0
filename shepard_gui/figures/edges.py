"""The edge of a masked field as a smooth line, where the cells of its values would print as stairs."""

from __future__ import annotations

import numpy as np
import shapely
from matplotlib.path import Path
from scipy import ndimage

from ..analysis.outlines import Tracer
from ..workflow.sections import PlaneValues


def edge_of(sampled: PlaneValues) -> Path | None:
    """Around the part that has values and lies within the plane's outline; None if that is all of it."""
    known, outline = np.isfinite(sampled.values), sampled.plane.outline
    if known.all():
        return None if outline is None else Path(np.vstack([outline, outline[:1]]), closed=True)
    # An island or a gap of a few cells must not be smoothed away.
    share = ndimage.gaussian_filter(known.astype(float), 1.2, mode="nearest")
    share = np.where(known, np.maximum(share, 0.51), np.minimum(share, 0.49))
    area = shapely.MultiPolygon(Tracer(sampled.u, sampled.v, share).polygons(0.5))
    return path_of(area if outline is None else shapely.make_valid(area) & shapely.Polygon(outline))


def path_of(area: shapely.Geometry) -> Path:
    polygons = (
        shapely.geometry.polygon.orient(part)
        for part in shapely.get_parts(area)
        if part.geom_type == "Polygon" and not part.is_empty
    )
    rings = [Path(ring.coords, closed=True) for part in polygons for ring in (part.exterior, *part.interiors)]
    return Path.make_compound_path(*rings) if rings else Path(np.zeros((1, 2)))
