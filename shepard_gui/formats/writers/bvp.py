"""Classic VPT's container: a ZIP whose entries are stored, without zip64."""

import json
import zipfile

from .export import Export
from .vpt import write_voxels

BLOCK = "blocks/0.raw"
HOW_TO_LOAD = "Only classic VPT loads this file. It holds its dimensions; type the Scale {scale}."
GL_RED, GL_R8, GL_UNSIGNED_BYTE = 6403, 33321, 5121


def write(export: Export) -> None:
    dimensions = dict(zip(("width", "height", "depth"), export.volume.grid.resolution, strict=True))
    modality = {
        "name": "default",
        "dimensions": dimensions,
        "transform": {"matrix": [int(row == column) for row in range(4) for column in range(4)]},
        "format": GL_RED,
        "internalFormat": GL_R8,
        "type": GL_UNSIGNED_BYTE,
        "placements": [{"index": 0, "position": dict.fromkeys("xyz", 0)}],
    }
    block = {"url": BLOCK, "format": "raw", "dimensions": dimensions}
    manifest = {"meta": {"version": 1}, "modalities": [modality], "blocks": [block]}
    with zipfile.ZipFile(export.create(), "w", zipfile.ZIP_STORED, allowZip64=False) as archive:
        archive.writestr(zipfile.ZipInfo("manifest.json"), json.dumps(manifest))
        with archive.open(BLOCK, "w") as entry:
            write_voxels(export, entry, HOW_TO_LOAD)
