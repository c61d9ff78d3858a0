"""Arrays and images as compressed text, which resources/page/data.js unpacks."""

from __future__ import annotations

import base64
import math
import zlib
from io import BytesIO
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from ...model.arrays import Array

#: A larger image, such as an aerial photograph, is compressed with loss.
MOST_EXACT_PIXELS = 2**18


class Blob(NamedTuple):
    content: bytes
    type: str
    #: For each axis along which differences were taken, its stride and the size of its blocks.
    strides: tuple[tuple[int, int], ...] = ()


def packed(array: Array, smooth_axes: int = 0) -> Blob:
    """Unsigned numbers that change little along their first `smooth_axes` are stored as differences."""
    strides, zero = [], np.zeros((), array.dtype)
    for axis in range(smooth_axes):
        array = np.diff(array, axis=axis, prepend=zero)
        strides.append((math.prod(array.shape[axis + 1 :]), math.prod(array.shape[axis:])))
    if strides:
        # So that a small fall does not fill the upper bytes.
        array = array + np.uint8(128)
    planes = np.ascontiguousarray(array, array.dtype.newbyteorder("<")).reshape(-1, 1).view(np.uint8).T
    return Blob(zlib.compress(planes.tobytes()), array.dtype.name, tuple(strides))


def packed_image(pixels: Array) -> Blob:
    is_exact = pixels[..., 0].size <= MOST_EXACT_PIXELS
    Image.fromarray(pixels).save(encoded := BytesIO(), "WEBP", lossless=is_exact, quality=85, exact=True)
    return Blob(encoded.getvalue(), "image")


class Blobs:
    """Those of one page. What several time steps share is stored once."""

    def __init__(self) -> None:
        self._indices: dict[bytes, int] = {}
        self.size = 0

    def add(self, blob: Blob) -> dict[str, Any]:
        """Return what stands for it in the page's data."""
        self.size += len(blob.content) * (blob.content not in self._indices)
        index = self._indices.setdefault(blob.content, len(self._indices))
        return {"blob": index, "type": blob.type, "strides": blob.strides}

    def array(self, array: Array, smooth_axes: int = 0) -> dict[str, Any]:
        return self.add(packed(array, smooth_axes))

    def as_text(self) -> list[str]:
        return [base64.b64encode(content).decode() for content in self._indices]
