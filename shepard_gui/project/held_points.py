"""Points from Python in a temporary file, since a project's source is always a file."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..model.datetimes import as_datetimes
from ..model.earth.vector_axes import VectorAxes
from ..model.points import Points
from ..model.settings.read_options import ReadOptions
from ..model.settings.reference import Reference
from .sources import Source

_PREFIX = "shepard-held-points-"


def is_held(path: str) -> bool:
    """Whether the file will be gone when the window closes."""
    return Path(path).parent.name.startswith(_PREFIX)


@contextmanager
def held(points: Points) -> Iterator[Source]:
    """A source that reads as these points, for as long as the block lasts."""
    labels, table, roles = points.labels, dict[str, Any](), {"z": "none", "time": "none", "nodata": "none"}

    def add(name: str, cells: Any, role: str = "") -> None:
        while name in table:
            name += "_"
        table[name] = cells.astype(str) if cells.dtype == object else cells
        roles.update({role: str(len(table))} if role else {})

    for axis in range(3 if points.xyz[:, 2].any() else 2):
        add(labels.axes[axis], points.xyz[:, axis], "xyz"[axis])
    if points.vectors is None:
        add(labels.value, points.values, "value")
    else:
        # The file is in the system that the points were transformed to.
        level = VectorAxes(points.space).along_grid(points.xyz, points.vectors)[:, :2]
        for name, cells in zip("uvw", (*level.T, *points.vectors.T[2:]), strict=False):
            add(f"{name} ({labels.value_unit})" if labels.value_unit else name, cells)
        roles["vector"] = ",".join(list(table)[-points.vectors.shape[1] :])
    if points.times is not None:
        add(labels.time, as_datetimes(points.times).astype(str) if labels.dates else points.times, "time")
    others = {name: cells for name, cells in points.columns.items() if name not in table}
    if points.groups is not None:
        own = next((name for name, cells in others.items() if np.array_equal(cells, points.groups)), None)
        add(own or "group", others.pop(own) if own else points.groups, "group")
    for name, cells in others.items():
        add(name, cells)
    with tempfile.TemporaryDirectory(prefix=_PREFIX) as folder:
        path = Path(folder, "points.npy")
        np.save(path, np.rec.fromarrays(list(table.values()), [(n, c.dtype) for n, c in table.items()]))
        reference = Reference(crs=labels.crs, distance="sphere" if labels.sphere else "plane")
        yield Source(str(path), ReadOptions(**roles), reference=reference)  # type: ignore[arg-type]
