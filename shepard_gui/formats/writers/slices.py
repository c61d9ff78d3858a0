"""Layers of a volume as images, one pixel a node: east to the right, and north or up at the top."""

from __future__ import annotations

from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image

from ...model.arrays import Array, Singles
from ...model.earth.crs import crs_of
from ..atomic import is_device
from .byte_census import ByteCensus
from .export import Export
from .placement import auxiliary_path, auxiliary_text, cell_sides, north_west_corner
from .series import numbered_path, remove_surplus


def write(export: Export) -> None:
    """As PNG, transparent where there is no value, or as binary PPM, black there."""
    image_format, mode = ("PPM", "RGB") if export.format == "ppm" else ("PNG", "RGBA")
    options, grid = export.options, export.volume.grid
    axis = "xyz".index(options.slice_axis)
    count = grid.resolution[axis]
    middle = count // 2 if options.slice_index is None else options.slice_index
    wanted = range(count) if options.all_slices else range(middle, middle + 1)
    mapping, pieces = export.with_mapping()
    census = ByteCensus(mapping, grid.size // count * len(wanted))
    palette = np.column_stack([*[np.arange(256)] * 3, np.full(256, 255)]).astype(np.uint8)
    if export.transfer:
        palette[:, :3] = np.rint(255 * export.transfer.colours(mapping.levels())[:, :3])
    palette[: mapping.first] = 0
    downwards = axis < 2 and export.volume.labels.depth and export.volume.labels.third_axis == "space"
    for index, codes in _encoded(_layers(pieces, grid.shape[1:]), axis, wanted, census):
        export.task.check()
        image = Image.fromarray(palette[codes if downwards else codes[::-1]])
        path = numbered_path(export.path, index, count) if options.all_slices else export.path
        # In memory, since Pillow does not notice when only a part of its last block is written.
        image.convert(mode).save(encoded := BytesIO(), image_format)
        with export.create(path) as file:
            file.write(encoded.getvalue())
        if axis == 2 and (crs := crs_of(export.volume.labels)) and not is_device(path):
            _place(export, path, crs)
    if options.all_slices:
        export.notes += remove_surplus(export.path, count, export.paths, export.protect)
    elif count > 1:
        export.notes.append(
            f"The image shows layer {middle}, at {options.slice_axis} = {grid.axis(axis)[middle]:.10g}."
        )
    export.notes += [] if export.transfer else [mapping.describe()]
    export.notes += census.notes()


def _place(export: Export, path: Path, crs: str) -> None:
    """With these two beside it, a GIS lays the image on its map."""
    (dx, dy), (x, y) = cell_sides(export.volume.grid), north_west_corner(export.volume.grid)
    with export.create(path.with_suffix(".pgw" if path.suffix.lower() == ".png" else ".wld")) as file:
        file.write("".join(f"{number!r}\n" for number in (dx, 0, 0, -dy, x + dx / 2, y - dy / 2)).encode())
    with export.create(auxiliary_path(path)) as file:
        file.write(auxiliary_text(crs))


def _layers(pieces: Iterator[Singles], shape: tuple[int, ...]) -> Iterator[Singles]:
    pending, count = bytearray(), shape[0] * shape[1]
    for piece in pieces:
        size = count * piece.itemsize
        pending += piece.data
        while len(pending) >= size:
            yield np.frombuffer(pending[:size], piece.dtype).reshape(shape)
            del pending[:size]


def _encoded(
    layers: Iterator[Singles], axis: int, wanted: range, census: ByteCensus
) -> Iterator[tuple[int, Array]]:
    """The index and the bytes of each wanted slice."""
    if axis == 2:
        yield from ((index, census.encode(layer)) for index, layer in enumerate(layers) if index in wanted)
        return
    strips = [
        census.encode((layer if axis == 1 else layer.T)[wanted.start : wanted.stop]) for layer in layers
    ]
    for offset, index in enumerate(wanted):
        yield index, np.array([strip[offset] for strip in strips])
