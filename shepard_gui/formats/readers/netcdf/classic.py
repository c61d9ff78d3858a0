"""How long a classic NetCDF file must be, from its header (CDF-1, CDF-2 and CDF-5)."""

from __future__ import annotations

import math

from ....model.errors import DataError

_TYPE_BYTES = dict(enumerate((1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8), 1))


class _Header:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 4
        self.count_bytes, self.offset_bytes = 8 if data[3] == 5 else 4, 4 if data[3] == 1 else 8

    def number(self, size: int | None = None) -> int:
        start, self.at = self.at, self.at + (size or self.count_bytes)
        if self.at > len(self.data):
            raise DataError("it ends within its header; it is truncated")
        return int.from_bytes(self.data[start : self.at], "big")

    def entries(self) -> range:
        self.number(4)
        return range(self.number())

    def skip_array(self, item_bytes: int = 1) -> None:
        size = self.number() * item_bytes
        self.at += size + -size % 4

    def skip_attributes(self) -> None:
        for _ in self.entries():
            self.skip_array()
            self.skip_array(_TYPE_BYTES[self.number(4)])


def stated_size(data: bytes) -> int:
    header = _Header(data)
    records, lengths = header.number(), []
    for _ in header.entries():
        header.skip_array()
        lengths.append(header.number())
    header.skip_attributes()
    ends, in_records = [0], []
    for _ in header.entries():
        header.skip_array()
        shape = [lengths[header.number()] for _ in range(header.number())]
        header.skip_attributes()
        size = _TYPE_BYTES[header.number(4)] * math.prod(filter(None, shape))
        header.number()
        start = header.number(header.offset_bytes)
        # A length of 0 marks the dimension of records, which interleave all their variables.
        if 0 in shape:
            in_records.append((start, size))
        else:
            ends.append(start + size)
    if records:
        stride = sum(size + -size % 4 * (len(in_records) > 1) for _, size in in_records)
        ends += [start + (records - 1) * stride + size for start, size in in_records]
    return max(ends)
