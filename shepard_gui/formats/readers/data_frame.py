"""A pandas DataFrame as a table."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...model.errors import NoPointsError
from ..tables.table import Column, Table, numbered_names


def table_of_frame(frame: pd.DataFrame) -> Table:
    """Its columns, after the levels of its index that have a name. Columns without names are numbered."""
    if frame.empty:
        raise NoPointsError("it holds no points")
    named = not pd.api.types.is_integer_dtype(frame.columns)
    names = [_name(each) for each in frame.columns] if named else numbered_names(frame.shape[1])
    levels = [name for name in frame.index.names if name is not None and str(name) not in names]
    columns = [_column(str(name), frame.index.get_level_values(name).to_series()) for name in levels]
    columns += [_column(name, frame.iloc[:, index]) for index, name in enumerate(names)]
    return Table(columns, named=named)


def _name(label: object) -> str:
    return " ".join((" ".join(map(str, label)) if isinstance(label, tuple) else str(label)).split())


def _column(name: str, cells: pd.Series) -> Column:
    kind, missing = cells.dtype.kind, cells.isna().to_numpy()
    if kind in "biuf":
        numbers = cells.to_numpy(np.float64, na_value=np.nan)
        is_long_id = kind in "iu" and bool((np.abs(numbers) > 2**53).any())
        return Column(
            name, numbers, np.where(missing, "", cells.map(str)).astype(object) if is_long_id else None
        )
    if kind == "m":
        return Column(name, cells.dt.total_seconds().to_numpy(np.float64, na_value=np.nan))
    if kind == "M":
        in_utc = cells if cells.dt.tz is None else cells.dt.tz_convert(None)
        texts = np.datetime_as_string(in_utc.to_numpy("M8[us]"), "us" if in_utc.dt.microsecond.any() else "s")
        return Column(name, np.full(len(cells), np.nan), np.where(missing, "", texts).astype(object))
    words = np.array(
        ["" if gap else str(cell).strip() for cell, gap in zip(cells, missing, strict=True)], object
    )
    return Column(name, pd.to_numeric(words, errors="coerce").astype(np.float64), words)
