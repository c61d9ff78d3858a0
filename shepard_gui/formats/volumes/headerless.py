"""Volumes without a header: little-endian numbers, x fastest, in a shape that must be stated."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from ...model.arrays import Array, Counts
from ...model.errors import DataError
from ...model.notes import Answer, Note, Setting
from ...model.settings.read_options import ReadOptions
from ...model.volume_layout import VolumeLayout
from ..input_file import MOST_ANSWERS, InputFile
from .voxels import Voxels

_TYPES = {4: "float32", 1: "uint8", 8: "float64", 2: "uint16"}
#: Shapes whose longest side is more than this many times their shortest are offered last.
USUAL_ASPECT = 16
PROBES = 4096


def read(source: InputFile, options: ReadOptions, layout: VolumeLayout) -> Voxels:
    data = source.read()
    x, y, z = (count or 1 for count in layout.counts)
    # One resolution for every axis leaves a map its single layer.
    z = 1 if x == y == z and len(data) in (x * y, 4 * x * y) and x > 4 else z
    kind = options.raw_type or _TYPES.get(len(data) // (x * y * z))
    if not (all(layout.counts[:2]) and kind and x * y * z * np.dtype(kind).itemsize == len(data)):
        raise DataError(_offer(data, options.raw_type or _likely_type(data), layout))
    values = np.frombuffer(data, np.dtype(kind).newbyteorder("<")).reshape(z, y, x)
    notes: list[str] = []
    if not options.raw_type and kind != "float32":
        text = "By the file's size, its numbers are taken to be {kind}{fix:aside}."
        notes.append(Note("raw-type", text, kind=kind, fix=Setting("raw_type")))
    if kind == "float32" and not _are_plausible(values.ravel()):
        text = "Many of its numbers are absurdly large: it may be big-endian, or of another type{fix:aside}."
        notes.append(Note("raw-type", text, fix=Setting("raw_type"), doubt=True))
        # Such bytes hold signalling NaNs, of which NumPy would warn at every step.
        values = np.where(np.isnan(values), np.float32("nan"), values)
    return Voxels(values, notes=notes)


def shapes_that_fit(values: Array, stated: Sequence[int | None]) -> list[Counts]:
    """Those with the stated counts; the first is the one in which neighbours are most alike."""
    size = len(values)
    small = [n for n in range(1, math.isqrt(size) + 1) if not size % n]
    sides = sorted({*small, *(size // n for n in small)} - {1})
    shapes = [(x, y, size // (x * y)) for x in sides for y in sides if not size % (x * y)]
    kept = [shape for shape in shapes if all(n in (None, own) for n, own in zip(stated, shape, strict=True))]
    places = np.random.default_rng(0).integers(size, size=PROBES)

    @cache
    def roughness(lag: int) -> float:
        with np.errstate(invalid="ignore"):
            steps = np.abs(values[places].astype(np.float64) - values[(places + lag) % size])
        return float(steps[np.isfinite(steps)].sum() / max(1, np.isfinite(steps).sum()))

    def rank(shape: Counts) -> tuple[bool, float, float]:
        x, y, z = shape
        aspect = max(shape) / min(n for n in shape if n > 1)
        # A map cut into layers would be far rougher across them than this.
        across = roughness(x * y) if z > 1 else 3 * roughness(x)
        return aspect > USUAL_ASPECT, roughness(x) + across, aspect

    return sorted(kept or shapes, key=rank)[:MOST_ANSWERS]


def _offer(data: bytes, kind: str, layout: VolumeLayout) -> Note:
    dtype, keywords = np.dtype(kind).newbyteorder("<"), ("res_x", "res_y", "res_z")
    fits = not len(data) % dtype.itemsize
    shapes = shapes_that_fit(np.frombuffer(data, dtype), layout.counts) if fits else []
    answers = [Answer(" × ".join(map(str, each)), tuple(map(Setting, keywords, each))) for each in shapes]
    text = "its {size:,} bytes do not fit the stated shape" if all(layout.counts) else "it has no header"
    text += "; give its shape with {x}, {y} and {z}" + ". As {kind} it may be {shapes}" * bool(answers)
    facts = {axis: Setting(keyword) for axis, keyword in zip("xyz", keywords, strict=True)}
    listed = ", or ".join(answer.label for answer in answers)
    return Note("volume-shape", text, size=len(data), kind=kind, shapes=listed, answers=answers, **facts)


def _likely_type(data: bytes) -> str:
    # The low half of a float64 that once was a float32 is mostly zeros, and passes for a small number.
    is_widened = (
        not len(data) % 8 and not (np.frombuffer(data, "<u4")[::2] << 3).any() and data[4::8].strip(b"\0")
    )
    for kind, width in (("float32", 4), ("float64", 8))[bool(is_widened) :]:
        if not len(data) % width and _are_plausible(np.frombuffer(data, f"<f{width}")):
            return kind
    return "uint8"


def _are_plausible(values: Array) -> bool:
    """Other bytes, taken as floats, give many numbers beyond any measurement. A sentinel is only one."""
    with np.errstate(invalid="ignore"):
        sizes = np.abs(values[np.random.default_rng(0).integers(len(values), size=PROBES)])
        absurd = np.unique(sizes[(sizes > 1e25) | ((sizes < 1e-25) & (sizes > 0))])
        return len(absurd[absurd > 1]) <= 2 and len(absurd) <= len(np.unique(sizes)) / 2
