"""The ESRI ASCII grid: one layer, its northern row first."""

import math

import numpy as np

from .export import Export
from .safe_text import number_texts

USUAL_NODATA = -9999
FAR_NODATA = -3.4e38


def write(export: Export) -> None:
    grid = export.volume.grid
    layer = np.concatenate([piece.copy() for piece in export.pieces()]).reshape(grid.shape[1:])
    nodata = FAR_NODATA if (layer <= USUAL_NODATA + 1).any() else USUAL_NODATA
    (dx, dy, _), (x, y, _) = export.spacing.tolist(), grid.origin.tolist()
    square = math.isclose(dx, dy, rel_tol=1e-9)
    if not square:
        export.notes.append(
            f"The cells are {dx:.6g} by {dy:.6g}. GDAL and QGIS read that, but ArcGIS needs square cells."
        )
    header = {
        "ncols": grid.resolution[0],
        "nrows": grid.resolution[1],
        "xllcorner": x - dx / 2,
        "yllcorner": y - dy / 2,
        **({"cellsize": dx} if square else {"dx": dx, "dy": dy}),
        "NODATA_value": nodata,
    }
    file = export.create()
    file.write("".join(f"{key} {value}\n" for key, value in header.items()).encode())
    for row in layer[::-1]:
        export.task.check()
        file.write((" ".join(number_texts(row, str(nodata))) + "\n").encode())
