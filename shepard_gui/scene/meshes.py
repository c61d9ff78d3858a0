"""The picture's surfaces as meshes, for the writers."""

from __future__ import annotations

import numpy as np

from ..fields.resampling import evened
from ..formats.writers.meshes import SurfaceMesh
from ..model.errors import DataError
from ..model.field import Field
from ..model.points import Points
from ..model.settings.appearance import Appearance
from ..model.volume import Volume
from ..style import automatic
from ..style.colours import ColourMap, ColourScale, surface_colour
from .layers.surfaces import closed_surface, direction_surface


def isosurface_meshes(
    volume: Volume, appearance: Appearance, points: Points | None = None, field: Field | None = None
) -> list[SurfaceMesh]:
    """A closed mesh around the values at or above each level, in the data's coordinates.

    Of directions, it is the open surface at the level. With `points`, automatic colours are those of the
    window; without, they follow the volume's range. With the volume's `field`, a mesh ends on a mask's edge.
    """
    if min(volume.grid.resolution) == 1:
        raise DataError("The grid is flat, so it has isolines and no isosurfaces.")
    low, high = volume.range
    scale = ColourScale(*(appearance.colour_range or (low, high if high > low else low + 1)))
    if points is not None:
        scale = automatic.scale_of(automatic.resolve(appearance, volume, points))
    meshes, volume = [], evened(volume)
    for surface in appearance.isosurfaces:
        if volume.labels.period:
            xyz, faces = direction_surface(volume, surface.level)
        else:
            xyz, faces = closed_surface(volume, surface.level, field)
        # Where the surface meets a face of the box, vertices coincide and some triangles have no area.
        xyz, merged = np.unique(xyz + volume.grid.lower, axis=0, return_inverse=True)
        faces = merged.ravel()[faces]
        faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
        red, green, blue = (part / 255 for part in surface_colour(surface, scale, ColourMap.of(appearance)))
        meshes.append(SurfaceMesh(xyz, faces, (red, green, blue), surface.opacity, surface.level))
    return meshes
