"""Headerless uint8 for the VPT renderer, and what its other formats share with that."""

from __future__ import annotations

import json
from typing import IO, Any

import numpy as np

from ...model.arrays import Triple
from ...model.earth.crs import WGS84
from ...model.earth.space import Space
from ...model.grid import Grid
from ...model.labels import Labels
from ..atomic import is_device
from ..axis_labels import KEY, axes_text
from .byte_census import ByteCensus
from .export import Export
from .transfer import ByteMapping
from .vpt_transfer import gaussian_bumps

#: The side of the largest 3D texture that most browsers take.
TEXTURE_LIMIT = 2048


def write(export: Export) -> None:
    write_voxels(export, export.create(), "In VPT, type the dimensions {dimensions} and the Scale {scale}.")


def write_voxels(export: Export, file: IO[bytes], how_to_load: str) -> None:
    """Write the bytes to `file`, and beside the output what VPT must be told about them.

    `how_to_load` is the first note, and may name the {dimensions} and the {scale}.
    """
    # Claimed first, so that a name that cannot be written fails before the long work.
    beside = not is_device(export.path)
    description = export.create(export.path.with_name(export.path.name + ".json")) if beside else None
    mapping, pieces = export.with_mapping()
    grid = export.volume.grid
    census = ByteCensus(mapping, grid.size)
    for piece in pieces:
        file.write(census.encode(piece).data)
    dimensions, scale = grid.resolution, scale_of(grid, export.volume.labels, export.options.proportions)
    sides = ", ".join(f"{side:.4g}" for side in scale)
    export.notes.append(how_to_load.format(dimensions=" × ".join(map(str, dimensions)), scale=sides))
    export.notes += [mapping.describe(), *census.notes()]
    if max(dimensions) > TEXTURE_LIMIT:
        export.notes.append(f"Most browsers cannot show a volume of more than {TEXTURE_LIMIT} voxels a side.")
    if description:
        description.write(json.dumps(_description(export, mapping, scale), indent=2).encode() + b"\n")
    if export.transfer and beside:
        bumps = json.dumps(gaussian_bumps(export.transfer, mapping))
        export.create(export.path.with_name(export.path.name + ".transfer.json")).write(bumps.encode())


def scale_of(grid: Grid, labels: Labels, proportions: Triple | None = None) -> Triple:
    """Return the Scale to type into VPT: the sides of the grid's box, as shares of the longest."""
    sides = np.array(proportions or grid.extents)
    if proportions is None:
        space = Space.of(grid, labels)
        sides[0] *= space.plane_scale[0]
        # Metres against degrees, or time against space, have no true proportion.
        if sides[2] and not space.has_one_unit:
            sides[2] = max(sides[:2]) or 1
        else:
            sides[2] *= space.z_length
    shares = sides / (sides.max() or 1)
    x, y, z = (float(f"{share or 1 / max(grid.resolution):.6g}") for share in shares)
    return x, y, z


def _description(export: Export, mapping: ByteMapping, scale: Triple) -> dict[str, Any]:
    grid, labels = export.volume.grid, export.volume.labels
    return {
        "dimensions": grid.resolution,
        "scale": scale,
        "value": labels.value,
        "range": [mapping.low, mapping.high],
        "bytes": [mapping.first, 255],
        "mapping": "logarithmic" if mapping.log else "linear",
        "no_value": 0 if mapping.holes else None,
        "axes": labels.axes,
        "bounds": [grid.lower, grid.upper],
        "registration": grid.registration,
        **({"unit": labels.value_unit} if labels.value_unit else {}),
        **({"crs": labels.crs} if labels.crs not in (None, WGS84) else {}),
        **({KEY: told} if (told := axes_text(labels)) else {}),
    }
