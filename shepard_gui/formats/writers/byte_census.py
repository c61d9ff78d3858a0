"""How well an 8-bit export uses its bytes, and which setting would use them better."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...model.arrays import Array, Singles
from ...model.notes import Note, Setting
from ...model.settings.export_options import ExportOptions
from ...model.volume import Volume
from ...text.numbers import rounded
from .transfer import ByteMapping

#: How many values other mappings are tried on.
SAMPLE = 2**16
#: How many voxels a forecast counts.
FORECAST_VOXELS = 2**18
#: Two bytes are most of any handful of voxels.
HANDFUL = 8
#: The shares of the values that a narrower range may clamp at each end.
TAILS = (0.01, 0.05, 0.15)


class ByteCensus:
    """Encodes `size` values under `mapping`, piece by piece, and counts the bytes."""

    def __init__(self, mapping: ByteMapping, size: int) -> None:
        self.mapping, self.counts = mapping, np.zeros(256, np.int64)
        self._share, self._random = SAMPLE / size, np.random.default_rng(0)
        self._samples: list[Singles] = []

    def encode(self, values: Singles) -> Array:
        codes, flat = self.mapping.encode(values), values.ravel()
        self.counts += np.bincount(codes.ravel(), minlength=256)
        count = math.ceil(self._share * len(flat))
        self._samples.append(flat.copy() if count >= len(flat) else self._random.choice(flat, count))
        return codes

    def notes(self) -> list[Note]:
        """Why most bytes are one or two values, if they are."""
        first = self.mapping.first
        holes, counts = self.counts[:first].sum(), self.counts[first:]
        top = np.argsort(-counts, kind="stable")[:2]
        if counts[top].sum() > max(counts.sum() / 2, HANDFUL):
            # The second is named only where it matters.
            top = top[:1] if counts[top[0]] > max(counts.sum() / 2, 4 * counts[top[1]]) else np.sort(top)
            share, codes = _percent(counts[top].sum() / counts.sum()), " or ".join(map(str, top + first))
            return [self._explained(f"{share} of the values become the byte {codes}")]
        if holes > max(counts.sum(), HANDFUL):
            text = "{share} of the bytes are 0, since those voxels have no value. Closer bounds leave fewer."
            return [Note("mostly-holes", text, share=_percent(holes / self.counts.sum()))]
        return []

    def _explained(self, finding: str) -> Note:
        values, mapping = np.concatenate(self._samples), self.mapping
        values = values[np.isfinite(values)]
        # No mapping spreads values that are equal, such as a background of zeros.
        distinct, repeats = np.unique(values, return_counts=True)
        others = values[~np.isin(values, distinct[np.argsort(repeats)[-2:]])]
        crowding = _crowding(mapping, others) if len(others) > HANDFUL else 0
        tried = _alternatives(mapping, others, distinct) if crowding > 0.25 else ()
        better = next((each for each in tried if _crowding(each, others) <= crowding / 2), None)
        if better is None:
            text = "{finding}, since so many of them are equal. No mapping would spread those."
            return Note("equal-values", text, finding=finding)
        if np.mean((values < mapping.low) | (values > mapping.high)) > 0.25:
            cause = "they lie outside the range"
        elif better.log and not mapping.log:
            cause = "a linear mapping spends its bytes on the few that are far greater"
        elif mapping.log and not better.log:
            cause = "a logarithmic mapping does not suit them"
        else:
            cause = "they fill only a sliver of the range"
        fixes = {"log": Setting("log_mapping", better.log)} if better.log != mapping.log else {}
        if better.is_stated and (better.low, better.high) != (mapping.low, mapping.high):
            fixes["range"] = Setting("range", (better.low, better.high))
        text = (
            "{finding}, since {cause}; " + " with ".join(f"{{{name}}}" for name in fixes) + " spreads them."
        )
        return Note("crowded-bytes", text, finding=finding, cause=cause, **fixes)


def forecast(volume: Volume, options: ExportOptions, one_slice: bool = False) -> ByteCensus:
    """Count the bytes that an 8-bit export of the volume, or of one slice of it, would hold.

    Nothing is written. A large volume is judged by a random sample.
    """
    values: Array = volume.values
    if one_slice:
        axis = "zyx".index(options.slice_axis)
        index = values.shape[axis] // 2 if options.slice_index is None else options.slice_index
        values = values.take(index, axis, mode="clip")
    values = values.reshape(-1)
    if len(values) > FORECAST_VOXELS:
        values = np.random.default_rng(0).choice(values, FORECAST_VOXELS)
    # A sample would miss the extremes, which set the mapping.
    is_range_enough = options.range or not options.log or volume.range[0] > 0
    pieces = (values, np.array(volume.range, volume.dtype)) if is_range_enough else volume.slabs()
    census = ByteCensus(ByteMapping.of(pieces, options), len(values))
    census.encode(values)
    return census


def _alternatives(mapping: ByteMapping, values: Singles, distinct: Singles) -> Iterator[ByteMapping]:
    """Other mappings for the `values`, those that lose least first. `distinct` are all, in rising order."""
    positive = values[values > 0]
    suits_log = len(positive) > 0.95 * len(values)
    if not mapping.is_stated:
        if suits_log and not mapping.log:
            yield replace(mapping, low=float(distinct[distinct > 0][0]), log=True)
        if mapping.log:
            yield replace(mapping, low=min(mapping.low, float(distinct[0])), log=False)
    elif mapping.low > 0:
        yield replace(mapping, log=not mapping.log)
    for tail in (0, *TAILS) if mapping.is_stated else TAILS:
        for log in (mapping.log, not mapping.log):
            if suits_log or not log:
                low, high = np.quantile((positive if log else values).astype(float), (tail, 1 - tail))
                step = (high - low) / 100
                low, high = rounded(low, min(step, low / 10) if log else step), rounded(high, step)
                if low < high:
                    yield ByteMapping(low, high, log, mapping.holes, is_stated=True)


def _crowding(mapping: ByteMapping, values: Singles) -> float:
    """The share of the values that get the two commonest bytes."""
    return float(np.sort(np.bincount(mapping.encode(values)))[-2:].sum() / len(values))


def _percent(share: float) -> str:
    """Rounded down, so that only all is 100%."""
    return f"{math.floor(share * 1e4) / 100:g}%" if share > 0.99 else f"{share:.0%}"
