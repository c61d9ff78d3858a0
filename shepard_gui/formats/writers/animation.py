"""Frames over time: one animated GIF, or numbered files."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ...model.arrays import Array
from ...model.errors import OutputError, ParameterError
from ...model.task import Task
from ..atomic import PathLike, Written, atomic_path

#: How many pixels of each frame have a say in the palette.
PALETTE_PIXELS = 20_000
#: A colour that has this share of the pixels, as a background has, stays exact. So do black and white.
PLAIN_SHARE = 0.01
#: So many entries go to the colours that the rest serve worst, such as lettering and the ends of a bar.
RARE_ENTRIES = 64
BLACK, WHITE = 0, 2**24 - 1
# Browsers slow a frame of under 20 ms down to 100 ms.
SHORTEST_FRAME_MS = 20


def write_gif(frames: Iterable[Array], path: PathLike, fps: float, task: Task | None = None) -> Written:
    """Write RGB or RGBA uint8 frames of one size. They share a palette, so that colours do not flicker."""
    from PIL import GifImagePlugin, Image
    from scipy.spatial import cKDTree

    if not 0.01 <= fps < np.inf:
        raise ParameterError(f"The frame rate must be at least 0.01 a second, not {fps}.")
    task = task or Task()
    duration = max(SHORTEST_FRAME_MS, 10 * round(100 / fps))
    with atomic_path(path) as temporary, tempfile.TemporaryFile() as spool, temporary.open("wb") as file:
        samples, shapes, random = [], set(), np.random.default_rng(0)
        is_used = np.zeros(2**24, bool)
        for frame in frames:
            task.check()
            pixels = frame[..., :3] @ np.array([1, 2**8, 2**16], np.int32)
            np.save(spool, pixels)
            shapes.add(pixels.shape)
            is_used[pixels] = True
            samples.append(random.choice(pixels.ravel(), min(pixels.size, PALETTE_PIXELS), replace=False))
        if len(shapes) != 1:
            raise OutputError(f"Cannot write {path}: an animation needs frames, all of one size.")
        used = np.flatnonzero(is_used)
        palette = task.run(lambda: _palette(np.concatenate(samples), used))
        # Pillow would match colours by their first six bits, which turns white into a grey beside it.
        entries = np.zeros(2**24, np.uint8)
        entries[used] = task.run(lambda: cKDTree(palette).query(_unpacked(used))[1])
        spool.seek(0)
        for index in range(len(samples)):
            task.check()
            image = Image.fromarray(entries[np.load(spool)])
            image.putpalette(palette.tobytes())
            if index == 0:
                file.writelines(GifImagePlugin.getheader(image, info={"loop": 0})[0])
            file.writelines(GifImagePlugin.getdata(image, duration=duration))
        file.write(b";")
    return Written((Path(path),))


def _palette(sample: Array, used: Array) -> Array:
    """256 rows of red, green and blue, for a sample of the pixels and all their colours, both packed."""
    from PIL import Image

    if len(used) <= 256:
        return np.resize(_unpacked(used), (256, 3))
    colours, counts = np.unique(sample, return_counts=True)
    kept = np.union1d(colours[counts > PLAIN_SHARE * len(sample)], np.intersect1d(used, (BLACK, WHITE)))
    # By the root of its count: in full, a common colour would take the palette from the data.
    swatch = Image.fromarray(_unpacked(np.repeat(colours, np.ceil(np.sqrt(counts)).astype(int)))[None])
    fitted = np.array(swatch.quantize(256 - RARE_ENTRIES - len(kept)).getpalette(), np.uint8)
    palette = [*_unpacked(kept), *fitted.reshape(-1, 3)]
    rare = _unpacked(used[np.unique(used & 0xF8F8F8, return_index=True)[1]]).astype(np.int32)
    errors = np.full(len(rare), np.inf)
    for index in range(256):
        if index == len(palette):
            palette.append(rare[errors.argmax()])
        errors = np.minimum(errors, ((rare - palette[index]) ** 2).sum(axis=1))
    return np.array(palette, np.uint8)


def _unpacked(colours: Array) -> Array:
    return (colours[:, None] >> [0, 8, 16]).astype(np.uint8)
