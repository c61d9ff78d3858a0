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
# Browsers slow a frame of under 20 ms down to 100 ms.
SHORTEST_FRAME_MS = 20


def numbered_path(path: PathLike, index: int, count: int) -> Path:
    """`out.png` as `out_007.png`, with as many digits as `count` files need to sort in order."""
    path = Path(path)
    suffix = path.name[-8:] if path.name.lower().endswith(".bvp.saf") else path.suffix
    return path.with_name(f"{path.name.removesuffix(suffix)}_{index:0{max(3, len(str(count)))}d}{suffix}")


def write_gif(frames: Iterable[Array], path: PathLike, fps: float, task: Task | None = None) -> Written:
    """Write RGB or RGBA uint8 frames of one size. They share a palette, so that colours do not flicker."""
    from PIL import GifImagePlugin, Image

    if not 0.01 <= fps < np.inf:
        raise ParameterError(f"The frame rate must be at least 0.01 a second, not {fps}.")
    task = task or Task()
    duration = max(SHORTEST_FRAME_MS, 10 * round(100 / fps))
    with atomic_path(path) as temporary, tempfile.TemporaryFile() as spool, temporary.open("wb") as file:
        samples, shapes, random = [], set(), np.random.default_rng(0)
        for frame in frames:
            task.check()
            np.save(spool, frame[..., :3])
            shapes.add(frame.shape[:2])
            pixels = frame.reshape(-1, frame.shape[2])
            samples.append(random.choice(pixels, min(len(pixels), PALETTE_PIXELS), replace=False)[:, :3])
        if len(shapes) != 1:
            raise OutputError(f"Cannot write {path}: an animation needs frames, all of one size.")
        # By the root of its count: in full the background would take the palette from the data, and
        # counted once it would not keep its own colour.
        packed = np.concatenate(samples) @ np.array([1, 2**8, 2**16])
        colours, counts = np.unique(packed, return_counts=True)
        colours = np.repeat(colours, np.ceil(np.sqrt(counts)).astype(int))
        swatch = Image.fromarray((colours[None, :, None] >> [0, 8, 16]).astype(np.uint8))
        palette = task.run(lambda: swatch.quantize(256))
        spool.seek(0)
        for index in range(len(samples)):
            task.check()
            image = Image.fromarray(np.load(spool)).quantize(palette=palette, dither=Image.Dither.NONE)
            if index == 0:
                file.writelines(GifImagePlugin.getheader(image, info={"loop": 0})[0])
            file.writelines(GifImagePlugin.getdata(image, duration=duration))
        file.write(b";")
    return Written((Path(path),))
