"""Values on a grid as other libraries hold them."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..text.names import distinct
from .datetimes import as_datetimes
from .earth.cf_attributes import grid_mapping, horizontal_attributes
from .errors import ShepardError
from .grid import Grid, evenly_spaced
from .labels import Labels


def missing_extra(library: str, extra: str) -> ShepardError:
    """Return the error that tells how to install an optional library."""
    return ShepardError(f"This needs {library}; install it, or Shepard with its extra [{extra}].")


def data_array(values: Any, grid: Grid, labels: Labels) -> Any:
    """An xarray DataArray of a NumPy or Dask array [z, y, x], with CF's attributes."""
    try:
        import xarray
    except ImportError:
        raise missing_extra("xarray", "xarray") from None

    # NetCDF and Zarr read a slash as a group, and a name may stand only once.
    *axes, name = distinct(each.replace("/", "_") for each in (*labels.axes, labels.value))
    coordinates: dict[str, Any] = {
        axes[axis]: (axes[axis], *_coordinate(grid, labels, axis)) for axis in range(3)
    }
    if labels.moment is not None and "time" not in (*axes, name):
        coordinates["time"] = as_datetimes(np.array([labels.moment]))[0] if labels.dates else labels.moment
    attributes = _described(labels.value, labels.value_unit)
    if labels.crs:
        coordinates["spatial_ref"] = ((), 0, grid_mapping(labels.crs))
        attributes["grid_mapping"] = "spatial_ref"
    return xarray.DataArray(values, coordinates, axes[::-1], name, attributes)


def image_data(values: Any, grid: Grid, labels: Labels) -> Any:
    """A PyVista image with the values as point data, and the axes' names and the units in its `user_dict`."""
    import pyvista

    values, grid = evenly_spaced(values, grid)
    spacing = np.where(grid.spacing > 0, grid.spacing, 1.0)
    image = pyvista.ImageData(dimensions=grid.resolution, spacing=spacing, origin=grid.origin)
    image.point_data[labels.value] = values.ravel()
    units = [*map(labels.axis_unit, range(3)), labels.value_unit]
    image.user_dict = {"axes": list(labels.axes), "units": units, "crs": labels.crs}
    return image


def _coordinate(grid: Grid, labels: Labels, axis: int) -> tuple[Any, dict[str, str]]:
    nodes, unit = grid.axis(axis), labels.axis_unit(axis)
    if axis == 2 and labels.third_axis == "time":
        return as_datetimes(nodes) if labels.dates else nodes, {"long_name": labels.axes[2], "axis": "T"}
    if axis < 2:
        return nodes, {"long_name": labels.axes[axis], **horizontal_attributes(labels, axis)}
    downwards = {"positive": "down"} if labels.depth else {}
    return nodes, {**_described(labels.axes[2], unit), "axis": "Z", **downwards}


def _described(name: str, unit: str) -> dict[str, str]:
    return {"long_name": name, **({"units": unit} if unit else {})}
