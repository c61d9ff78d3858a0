"""What meshes, particles and scans offer beside the arrays that they hold."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from ...model.arrays import Array
from ..tables.names import is_unmeasured
from ..tables.table import Table, table_of


def magnitudes(arrays: Mapping[str, Array]) -> dict[str, Array]:
    """The length of each vector, as "NAME magnitude"."""
    return {
        f"{name} magnitude": np.linalg.norm(array.astype(np.float64), axis=1)
        for name, array in arrays.items()
        if array.shape[1:] in ((2,), (3,)) and array.dtype.kind in "iuf" and not is_unmeasured(name)
    }


def completed(table: Table, arrays: Mapping[str, Array], averaged: Collection[str] = ()) -> Table:
    """The table of x, y, z and `arrays` with the vectors' magnitudes, and with a value to start from.

    That is a scalar, else a magnitude. The `averaged` columns are only there to be chosen.
    """
    lengths = table_of(magnitudes(arrays).items()).columns
    columns = [replace(c, averaged=True) if c.name in averaged else c for c in (*table.columns, *lengths)]
    measured = {c.name for c in columns if c.is_numeric and not (is_unmeasured(c.name) or c.averaged)}
    measured -= {"x", "y", "z"}
    usual = table.usual_value if table.usual_value in measured else None
    if not any(name in arrays and np.ptp(arrays[name]) for name in measured):
        usual = next((c.name for c in lengths if c.name in measured and np.ptp(c.numbers)), usual)
    return replace(table, columns=columns, usual_value=usual)
