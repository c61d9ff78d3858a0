"""The ESRI ASCII grid: one layer of square cells, its northern row first.

GDAL's writer is not used: it rounds the corner and the cell size to 12 decimals, which leaves a fine grid
in degrees few digits.
"""

import math

import numpy as np

from ...model.arrays import Singles
from ...model.earth.crs import crs_of
from ...model.grid import Grid
from ...model.notes import Note
from ..atomic import is_device
from .export import Export
from .placement import cell_sides
from .projection_file import write_projection
from .safe_text import number_texts

USUAL_NODATA = -9999
FAR_NODATA = -3.4e38


def square_side(grid: Grid) -> float | None:
    """Return a round cell size that gives `grid` about as many square cells; None if its own are square."""
    dx, dy = cell_sides(grid)
    return None if math.isclose(dx, dy, rel_tol=1e-9) else float(f"{math.sqrt(dx * dy):.2g}")


def write(export: Export) -> None:
    grid = export.volume.grid
    (layer,) = (layer.copy() for layer in export.layers())
    if side := square_side(grid):
        layer = _on_squares(layer, np.divide(side, cell_sides(grid)))
        text = "An ESRI grid has square cells, so the values were interpolated linearly to cells of {side:g}."
        export.notes.append(Note("resampled", text, side=side))
    side, (x, y, _) = side or cell_sides(grid)[0], grid.origin.tolist()
    nodata = FAR_NODATA if (layer <= USUAL_NODATA + 1).any() else USUAL_NODATA
    header = {
        "ncols": layer.shape[1],
        "nrows": len(layer),
        "xllcorner": x - side / 2,
        "yllcorner": y - side / 2,
        "cellsize": side,
        "NODATA_value": nodata,
    }
    file = export.create()
    file.write("".join(f"{key} {value}\n" for key, value in header.items()).encode())
    for row in layer[::-1]:
        export.task.check()
        file.write((" ".join(number_texts(row, str(nodata))) + "\n").encode())
    if not is_device(export.path):
        export.paths += write_projection(
            export.path, crs_of(export.volume.labels), export.protect, export.notes
        )


def _on_squares(layer: Singles, steps: np.ndarray) -> Singles:
    """`steps` are the new spacings along x and y in units of the old."""
    from scipy.ndimage import affine_transform

    shape = np.floor((np.array(layer.shape) - 1) / steps[::-1] + 1e-9).astype(int) + 1
    known = ~np.isnan(layer)
    values, weights = (
        affine_transform(each, np.diag(steps[::-1]), output_shape=tuple(shape), order=1, mode="nearest")
        for each in (np.where(known, layer, 0), known.astype(np.float32))
    )
    return values / np.where(weights > 0.999, weights, np.float32("nan"))
