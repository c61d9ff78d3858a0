"""Counts the repeated rows of a large table, without sorting it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....model.arrays import Array, Floats
from ....numerics.jit import kernel

#: Of each row's hash, this many bits find the few rows that need comparing.
SPARE_BITS = 4


def count_by_hashing(coordinates: Sequence[Floats]) -> int:
    keys = np.zeros(len(coordinates[0]), np.uint64)
    for numbers in coordinates:
        _mix_in(keys, np.require(numbers, np.float64, ["C", "W"]).view(np.uint64))
    bits = len(keys).bit_length() + SPARE_BITS
    suspects = keys[: _gather_suspects(keys, np.zeros((2, 1 << (bits - 3)), np.uint8), 64 - bits)]
    suspects.sort()
    return int(np.count_nonzero(suspects[1:] == suspects[:-1]))


@kernel
def _mix_in(keys: Array, bits: Array) -> None:
    for row in range(len(keys)):
        # Minus zero is zero.
        key = keys[row] ^ (bits[row] if bits[row] << np.uint64(1) else np.uint64(0))
        for _ in range(2):
            key = (key ^ (key >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
        keys[row] = key


@kernel
def _gather_suspects(keys: Array, seen: Array, shift: int) -> int:
    """Move to the front the keys whose leading bits occur twice, and count them."""
    for key in keys:
        bit = np.int64(key >> np.uint64(shift))
        seen[1, bit >> 3] |= seen[0, bit >> 3] & (1 << (bit & 7))
        seen[0, bit >> 3] |= 1 << (bit & 7)
    count = 0
    for key in keys:
        bit = np.int64(key >> np.uint64(shift))
        keys[count] = key
        count += (seen[1, bit >> 3] >> (bit & 7)) & 1
    return count
