"""The edge of a masked field as a smooth line, where the cells of its values would print as stairs."""

from __future__ import annotations

import contourpy
import numpy as np
import shapely
from matplotlib.path import Path
from scipy import ndimage

from ..model.arrays import Array
from ..workflow.sections import PlaneValues


def filled(values: Array) -> Array:
    """With the nearest value in the cells just outside the mask, which the edge may take in."""
    missing = np.isnan(values)
    if missing.all() or not missing.any():
        return values
    distances, nearest = ndimage.distance_transform_edt(missing, return_indices=True)
    return np.where(distances <= 3, values[tuple(nearest)], np.nan)


def edge_of(sampled: PlaneValues) -> Path | None:
    """Around the part that has values and lies within the plane's outline; None if that is all of it."""
    known, outline = np.isfinite(sampled.values), sampled.plane.outline
    if known.all():
        return None if outline is None else Path(np.vstack([outline, outline[:1]]), closed=True)
    # An island or a gap of a few cells must not be smoothed away.
    share = ndimage.gaussian_filter(known.astype(float), 1.2, mode="nearest")
    share = np.where(known, np.maximum(share, 0.51), np.minimum(share, 0.49))
    generator = contourpy.contour_generator(sampled.u, sampled.v, share, fill_type="OuterOffset")
    rings = (
        np.split(vertices, offsets[1:-1]) for vertices, offsets in zip(*generator.filled(0.5, 2), strict=True)
    )
    area = shapely.MultiPolygon([(outer, holes) for outer, *holes in rings])
    return path_of(area if outline is None else shapely.make_valid(area) & shapely.Polygon(outline))


def path_of(area: shapely.Geometry) -> Path:
    polygons = (
        shapely.geometry.polygon.orient(part)
        for part in shapely.get_parts(area)
        if part.geom_type == "Polygon" and not part.is_empty
    )
    rings = [Path(ring.coords, closed=True) for part in polygons for ring in (part.exterior, *part.interiors)]
    return Path.make_compound_path(*rings) if rings else Path(np.zeros((1, 2)))
