"""How values become colours and bytes."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array, Floats, Singles
from ...model.errors import OutputError
from ...model.notes import Note
from ...model.settings.export_options import ExportOptions
from ...text.numbers import format_among


@dataclass(frozen=True, eq=False)
class Transfer:
    """The colour and the opacity of each value.

    `rgba` is (n, 4), from 0 to 1, evenly spaced over `range` or over its logarithm.
    """

    range: tuple[float, float]
    log: bool
    rgba: Floats

    def colours(self, values: Array) -> Floats:
        rgba = np.asarray(self.rgba, np.float64)
        shares, stops = _shares(values, *self.range, self.log), np.linspace(0, 1, len(rgba))
        return np.column_stack([np.interp(shares, stops, channel) for channel in rgba.T])


@dataclass(frozen=True)
class ByteMapping:
    """Values from `low` to `high` as the bytes 0 to 255, or 1 to 255 where 0 is kept for holes."""

    low: float
    high: float
    log: bool
    holes: bool
    #: Whether the user chose the ends, which are otherwise those of the values.
    is_stated: bool = False

    @classmethod
    def of(cls, pieces: Iterable[Singles], options: ExportOptions) -> ByteMapping:
        """The mapping that the options ask for, of the values in all the pieces."""
        low, high, holes, log = math.inf, -math.inf, options.keeps_zero, options.log
        for piece in pieces:
            least, greatest = piece.min(), piece.max()
            if not (np.isfinite(least) and np.isfinite(greatest)) or (log and least <= 0):
                holes = holes or bool(np.isnan(least))
                usable = piece[np.isfinite(piece) & (piece > 0 if log else True)]
                least, greatest = usable.min(initial=math.inf), usable.max(initial=-math.inf)
            low, high = min(low, float(least)), max(high, float(greatest))
        low, high = options.range or (low, high)
        if low > high:
            raise OutputError(f"The volume has no {'positive ' if log else ''}value to map to 8 bits.")
        return cls(low, high, log, holes, options.range is not None)

    @property
    def first(self) -> int:
        return int(self.holes)

    def encode(self, values: Array) -> Array:
        codes = _shares(values, self.low, self.high, self.log)
        codes *= 255 - self.first
        codes += self.first
        # fmax turns NaN into 0.
        return np.fmax(np.rint(codes, out=codes), 0, out=codes).astype(np.uint8)

    def levels(self) -> Floats:
        """The value that each of the 256 bytes stands for; the holes' byte repeats the lowest."""
        spaced = (np.geomspace if self.log else np.linspace)(self.low, self.high, 256 - self.first)
        return np.concatenate([spaced[: self.first], spaced])

    def describe(self) -> str:
        manner = "logarithmically" if self.log else "linearly"
        holes = "; 0 marks voxels without a value" if self.holes else ""
        low, high = (format_among(end, (self.high - self.low) / 100, 7) for end in (self.low, self.high))
        text = "Values from {low} to {high} map {manner} to {first}..255{holes}."
        return Note("byte-mapping", text, low=low, high=high, manner=manner, first=self.first, holes=holes)


def _shares(values: Array, low: float, high: float, log: bool) -> Floats:
    shares = np.array(values, np.float64)
    np.clip(shares, low, high, out=shares)
    if log:
        np.log(shares, out=shares)
        low, high = np.log(low), np.log(high)
    shares -= low
    if high > low:
        shares /= high - low
    return shares
