"""Volumes that are computed in chunks, on as many machines as there are."""

from __future__ import annotations

import itertools
import pickle
import uuid
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..fields import engine
from ..methods.base import Method
from ..model.arrays import Singles
from ..model.conversions import data_array, missing_extra
from ..model.errors import ParameterError
from ..model.field import Field
from ..model.grid import Grid, at_levels
from ..model.points import Points
from ..model.task import Task
from .volumes import model_of

if TYPE_CHECKING:
    import xarray


def interpolate_lazily(
    points: Points,
    method: Method | str = "modified",
    grid: Grid | None = None,
    *,
    chunks: Any = 256,
    **settings: Any,
) -> xarray.DataArray:
    """Like `interpolate`, but each chunk is computed only when Dask asks for it.

    The method is fitted here, once, and the fit is sent to the workers. This needs the extra ``[dask]``.

    Parameters
    ----------
    points, method, grid, **settings
        As for `interpolate`.
    chunks : int, tuple or dict
        The nodes in a chunk: one number, one each for z, y and x, or by the axes' names.

    Returns
    -------
    xarray.DataArray
        Like that of `Volume.to_xarray`, backed by a Dask array.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0, 0), (1, 1, 1)], [3, 5])
    >>> huge = sg.interpolate_lazily(points, sg.Nearest(), res=8192, chunks=(32, 512, 512))
    >>> huge.shape, float(huge[0, 0, 0])
    ((8192, 8192, 8192), 3.0)
    """
    try:
        import dask.array
        from dask.array.core import normalize_chunks
    except ImportError:
        raise missing_extra("Dask", "dask") from None

    model = model_of(points, method, grid, settings, Task())
    grid, name = model.grid, f"shepard-{uuid.uuid4().hex}"
    if isinstance(chunks, Mapping):
        axes = {
            **dict(zip("zyx", range(3), strict=True)),
            **{a: 2 - i for i, a in enumerate(model.labels.axes)},
        }
        chunks = {axes.get(axis, axis): size for axis, size in chunks.items()}
    try:
        sizes = normalize_chunks(chunks, grid.shape, dtype=model.field.dtype)
        if min(map(min, sizes)) < 1:
            raise ValueError("a chunk needs at least one node")
    except (ValueError, TypeError, ZeroDivisionError) as error:
        raise ParameterError(f"chunks={chunks!r} does not suit the shape {grid.shape}: {error}") from None
    spans = [list(enumerate(itertools.pairwise([0, *itertools.accumulate(each)]))) for each in sizes]
    sampler = f"{name}-fit"
    graph: dict[Any, Any] = {sampler: _ChunkSampler(model.field, grid)}
    for (k, z), (j, y), (i, x) in itertools.product(*spans):
        graph[name, k, j, i] = (_ChunkSampler.sample, sampler, slice(*x), slice(*y), slice(*z))
    values = dask.array.Array(graph, name, sizes, meta=np.empty((0, 0, 0), model.field.dtype))
    return data_array(values, grid, model.labels)


def _unpickled(field: bytes, grid: Grid) -> _ChunkSampler:
    return _ChunkSampler(pickle.loads(field), grid)


class _ChunkSampler:
    def __init__(self, field: Field, grid: Grid) -> None:
        self.field, self.grid = field, grid

    def __reduce__(self) -> tuple[Any, ...]:
        from .shipping import pickled

        return _unpickled, (pickled(self.field), self.grid)

    def sample(self, *spans: slice) -> Singles:
        """The nodes within a span of x, y and z."""
        grid, sides, kept = self.grid, [], []
        for axis, span in enumerate(spans):
            # A rim of one node keeps the spacing of a thin chunk, and gives a gradient its neighbours.
            first, end = max(span.start - 1, 0), min(span.stop + 1, grid.resolution[axis])
            ends = (
                grid.axis(axis)[[first, end - 1]] if end - first > 1 else (grid.lower[axis], grid.upper[axis])
            )
            sides.append((*ends, end - first))
            kept.append(slice(span.start - first, span.stop - first))
        lower, upper, counts = zip(*sides, strict=True)
        chunk = Grid(lower, upper, counts)
        chunk = at_levels(chunk, grid.axis(2)[first:end]) if grid.levels else chunk
        # Dask brings the threads.
        values = engine.sample(self.field, chunk, Task(threads=1)).values
        return np.ascontiguousarray(values[tuple(kept[::-1])])
