"""Current VPT's container: a signature, a JSON index, then the files one after another."""

import json
import struct

from .bvp import BLOCK
from .export import Export
from .vpt import write_voxels

SIGNATURE = b"\xabSAF 10\xbb\r\n\x1a\n"
HOW_TO_LOAD = (
    "Only current VPT loads this file, and only if you drop it on the page."
    " It holds its dimensions; type the Scale {scale}."
)


def write(export: Export) -> None:
    grid = export.volume.grid
    byte = {"family": "mono", "count": 1, "size": 1, "type": "u"}
    content = {
        "asset": {"version": "1.0"},
        "formats": [{**byte, "microblockSize": 1, "microblockDimensions": [1, 1, 1]}],
        "modalities": [{"block": 0}],
        "blocks": [{"dimensions": grid.resolution, "format": 0, "data": BLOCK, "encoding": "raw"}],
    }
    manifest = json.dumps(content).encode()
    entries = [{"path": "manifest.json", "size": len(manifest)}, {"path": BLOCK, "size": grid.size}]
    index = json.dumps(entries).encode()
    file = export.create()
    file.write(SIGNATURE + struct.pack("<I", len(index)) + index + manifest)
    write_voxels(export, file, HOW_TO_LOAD)
