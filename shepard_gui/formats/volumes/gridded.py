"""The grids among the formats that may also hold points: VTK, NetCDF, rasters and NumPy."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...model.datetimes import as_seconds
from ...model.errors import DataError
from ...model.labels import Labels
from ...model.notes import Note, Setting
from ...model.settings.read_options import ReadOptions
from ...model.volume_layout import VolumeLayout
from ..axis_labels import KEY, with_axes
from ..input_file import InputFile
from ..readers.sidecars import as_wkt
from .voxels import Voxels, along, chosen_first


def array(source: InputFile, options: ReadOptions, layout: VolumeLayout) -> Voxels | None:
    from ..readers.arrays import MOST_PLAIN_COLUMNS, load_array

    if source.read(2) == b"PK":
        return None
    with source.open() as file:
        values = load_array(file, source.size)
    if values.ndim not in (2, 3) or values.dtype.kind not in "biuf" or not values.size:
        raise DataError(f"its array of {values.dtype} has the shape {values.shape}, and is no volume")
    if values.ndim == 2 and min(values.shape) <= 5 and max(values.shape) > MOST_PLAIN_COLUMNS:
        return None
    return Voxels(values.reshape(-1, *values.shape[-2:]))


def vtk(source: InputFile, options: ReadOptions, layout: VolumeLayout) -> Voxels | None:
    import pyvista as pv

    from ..readers.vtk import data_in

    data, notes = data_in(source), list[str]()
    if not isinstance(data, pv.ImageData) or not np.array_equal(data.direction_matrix, np.eye(3)):
        return None
    arrays = dict([*data.point_data.items(), *data.cell_data.items()])
    for name, cells in list(arrays.items()):
        # Ours also holds the components apart.
        if cells.ndim == 2 and not (name == "vector" and "u" in arrays):
            arrays |= {f"{name}_{index}": part for index, part in enumerate(cells.T)}
    numbers = [name for name, cells in arrays.items() if cells.ndim == 1 and cells.dtype.kind in "biuf"]
    names = chosen_first(sorted(numbers, key=lambda name: name != data.active_scalars_name), options.value)
    stated = {name: str(cells[0]) for name, cells in data.field_data.items() if len(cells)}
    crs = as_wkt(stated["crs"], "the file", notes) if "crs" in stated else None
    is_component = data.active_scalars_name == "speed" and re.fullmatch("[uvw]|along_[xyz]", names[0])
    unit = stated.get("units", "") if names[0] == data.active_scalars_name or is_component else ""
    labels = with_axes(Labels(value=names[0], units=("", "", "", unit), crs=crs), stated.get(KEY))
    sides = zip(data.origin, data.spacing, data.extent[::2], data.dimensions, strict=True)
    axes = [start + step * (first + np.arange(count)) for start, step, first, count in sides]
    box = [each.min() for each in axes], [each.max() for each in axes]
    if at_cells := len(arrays[names[0]]) != data.n_points:
        axes = [(each[1:] + each[:-1]) / 2 if len(each) > 1 else each for each in axes]
    voxels = along(np.array(arrays[names[0]]).reshape([*map(len, axes[::-1])]), axes, labels, names)
    if at_cells and voxels.grid:
        voxels.grid = replace(voxels.grid, lower=box[0], upper=box[1], registration="cell")  # type: ignore[arg-type]
    return replace(voxels, notes=notes)


def raster(source: InputFile, options: ReadOptions, layout: VolumeLayout) -> Voxels:
    from ..readers.raster import raster_in

    found = raster_in(source, keep_nodata=False)
    if found.is_turned:
        text = "its pixels are turned against x and y; {fix} interpolates them"
        raise DataError(Note("uneven-grid", text, fix=Setting("input")))
    (dx, _, west), (_, dy, south) = found.transform
    x, y = west + dx * np.arange(found.values.shape[1]), south + dy * np.arange(len(found.values))
    labels, titles = Labels(crs=found.crs), list(found.bands)
    levels = [re.fullmatch(r"(.+) = (-?[\d.]+(e[-+]\d+)?)", title) for title in titles]
    if all(levels):
        z, name = np.array([float(each[2]) for each in levels if each]), titles[0].rpartition(" = ")[0]
        labels = replace(labels, axes=("x", "y", name), depth=bool(re.search("depth|pres", name, re.I)))
    elif all(re.fullmatch(r"\d{4}-\d\d-\d\d( [\d:]+)?", title) for title in titles):
        z = as_seconds(np.array(titles, "M8[s]"))
        labels = replace(labels, axes=("x", "y", "time"), third_axis="time", dates=True)
    else:
        z, titles = np.zeros(1), chosen_first(titles, options.value)
    is_stack = len(z) > 1
    value = (found.tags.get("QUANTITY") or "value") if is_stack else titles[0]
    labels = replace(labels, value=value, units=("", "", "", found.units.get(titles[0], "")))
    labels = with_axes(labels, found.tags.get(KEY))
    values = np.stack([found.bands[title] for title in titles[: len(z)]])
    voxels = along(values, (x, y, z), labels, () if is_stack else titles)
    return replace(voxels, notes=found.notes, grid=voxels.grid if found.georeferenced else None)


def netcdf(source: InputFile, options: ReadOptions, layout: VolumeLayout) -> Voxels | None:
    from ..readers.netcdf import conventions
    from ..readers.netcdf.container import opened

    with opened(source) as variables:
        notes: list[str] = []
        position, crs = conventions.position_of(variables, notes)
        across = [name for each in position for name in each.dimensions]
        if len(across) != 2 or across[0] == across[1]:
            return None
        arrays = [
            each.name
            for each in conventions.data_among(variables.values())
            if set(across) <= set(each.dimensions) and conventions.is_measured(each)
            if each.text("standard_name") not in ("longitude", "latitude")
        ]
        names = chosen_first(sorted(arrays, key=lambda name: -variables[name].size), options.value)
        chosen, (x, y) = variables[names[0]], position
        counts = dict(zip(chosen.dimensions, chosen.shape, strict=True))
        # Of several others, those with one entry say nothing.
        others = sorted((name for name in reversed(counts) if name not in across), key=lambda n: -counts[n])
        if len(others) > 1 and counts[others[1]] > 1:
            text = "it has both {first} and {second}, so it holds many volumes; {fix} reads them as points"
            raise DataError(
                Note("many-volumes", text, first=others[0], second=others[1], fix=Setting("input"))
            )
        order = [chosen.dimensions.index(name) for name in (*others, *across[::-1])]
        values = chosen.cells.transpose(order).reshape(-1, y.size, x.size)
        third = variables.get(others[0].rpartition("/")[2]) if others else None
        dates = conventions.dates_of(third, third.cells, notes) if third else None
        in_time = dates is not None or bool(third and third.text("axis") == "T")
        z = as_seconds(dates) if dates is not None else third.cells if third else np.arange(len(values))
        is_ours = re.sub(r"\W+", "_", chosen.text("long_name"), flags=re.ASCII).strip("_") == chosen.name
        *units, z_unit = (conventions.unit_of(each) if each else "" for each in (x, y, chosen, third))
        in_degrees = crs is None and units[0] == "°"
        labels = Labels(
            axes=(x.name, y.name, third.name if third else "z"),
            value=chosen.text("long_name") if is_ours else chosen.name,
            units=(units[0].strip("°"), units[1].strip("°"), "" if in_time else z_unit, units[2]),
            crs=crs,
            geographic=in_degrees,
            depth=bool(third and not in_time and conventions.points_down(third)),
            third_axis="time" if in_time else "space",
            dates=dates is not None,
        )
        return replace(along(values, (x.cells, y.cells, z), labels, names), notes=notes)
