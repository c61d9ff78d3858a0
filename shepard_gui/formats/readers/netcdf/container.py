"""The variables of a NetCDF file. The library gets bytes and no name, which it might take for an address."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import netCDF4
import numpy as np

from ....model.arrays import Array
from ....model.errors import DataError
from ...input_file import InputFile
from ...limits import require_within
from ...netcdf_lock import NETCDF_LOCK
from .classic import stated_size

#: The library reads the header of a classic file in blocks, and fails where one passes the end.
PADDING = bytes(2**16)


@dataclass(eq=False)
class Variable:
    name: str
    #: Their paths, without the one along the letters of a text.
    dimensions: tuple[str, ...]
    shape: tuple[int, ...]
    attributes: dict[str, Any]
    stored: Any

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def is_text(self) -> bool:
        return self.stored.dtype is str or self.stored.dtype.kind == "S"

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute, "")).strip()

    @cached_property
    def cells(self) -> Array:
        """Strings, or unpacked floats with NaN for what is filled in or outside the valid range."""
        require_within(self.stored.size, "cells")
        cells = self.stored[...]
        if not self.is_text:
            return np.ma.filled(np.ma.asarray(cells).astype(np.float64), np.nan).reshape(self.shape)
        if self.stored.dtype is not str:
            letters = np.ascontiguousarray(np.ma.filled(cells, b"")).reshape(self.size, -1)
            cells = np.strings.decode(letters.view(f"S{letters.shape[1]}"), "utf-8", "replace")
        return np.strings.strip(np.asarray(cells, str), " \0").astype(object).reshape(self.shape)


@contextmanager
def opened(source: InputFile) -> Iterator[dict[str, Variable]]:
    require_within(source.size, "unpacked bytes")
    data = source.read()
    if data.startswith(b"CDF"):
        # The library would make up zeros for the rest.
        if (needed := stated_size(data)) > len(data):
            raise DataError(
                f"its header describes {needed:,} bytes, but it has {len(data):,}; it is truncated"
            )
        data += PADDING
    with NETCDF_LOCK, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            dataset = netCDF4.Dataset("points", memory=data)
        except OSError as error:
            raise DataError(f"it is damaged or truncated ({error.strerror})") from error
        with dataset:
            dataset.set_auto_chartostring(False)
            yield _variables(list(_stored_in(dataset)))


def _stored_in(group: Any) -> Iterator[Any]:
    for stored in group.variables.values():
        # Compound and ragged types have no place in a table.
        if stored.dtype is str or isinstance(stored.datatype, np.dtype | netCDF4.EnumType):
            yield stored
    for child in group.groups.values():
        yield from _stored_in(child)


def _variables(all_stored: list[Any]) -> dict[str, Variable]:
    def paths(stored: Any) -> tuple[str, ...]:
        return tuple(f"{each.group().path}/{each.name}".lstrip("/") for each in stored.get_dims())

    counted = {path for stored in all_stored if stored.dtype != "S1" for path in paths(stored)}
    variables: dict[str, Variable] = {}
    for stored in all_stored:
        dimensions = paths(stored)
        # Along a dimension that numbers also use, each letter is a flag of its own.
        if stored.dtype == "S1" and dimensions and dimensions[-1] not in counted:
            dimensions = dimensions[:-1]
        name = " ".join(stored.name.split())
        name = f"{stored.group().path}/{name}".lstrip("/") if name in variables else name
        if stored.size:
            variables[name] = Variable(
                name, dimensions, stored.shape[: len(dimensions)], stored.__dict__, stored
            )
    return variables
