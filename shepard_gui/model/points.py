"""Scattered measurements."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..text.names import counted
from .arrays import Array, Floats, Integers, Triple
from .columns import Columns
from .datetimes import as_seconds, holds_dates
from .earth.space import Space
from .errors import DataError
from .keeping import Keeping
from .labels import Labels
from .mesh import Mesh
from .steps import Steps

_PER_POINT = ("xyz", "values", "times", "groups", "rows", "non_detects", "vectors")


@dataclass(frozen=True, eq=False)
class Points(Keeping):
    """Positions and their values.

    Parameters
    ----------
    xyz : array_like of shape (n, 3) or (n, 2)
        Held with three columns; z is 0 for two.
    values : array_like of shape (n,)
        A point that is masked here, in `xyz` or in `times` is left out.
    times : array_like of shape (n,), optional
        Numbers, or dates of NumPy, pandas or Python, which are held as seconds since 1970 in UTC.
    groups : array_like of shape (n,), optional
        The borehole, cast or track of each point.
    vectors : array_like of shape (n, 2) or (n, 3), optional
        The components u, v and maybe w at each point. The `values` must be their lengths.
    columns : mapping, optional
        Other columns by name, with a cell for each point.

    Attributes
    ----------
    bounds : tuple
        The lowest and the highest x, y and z.
    range : tuple of float
        The least and the greatest value.
    dimensions : int
        2 if all the points share one z, else 3.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (4, 0), (0, 3)], [1, 2, 4])
    >>> points.dimensions, points.take(points.values > 1).range
    (2, (2.0, 4.0))
    """

    xyz: Floats
    values: Floats
    _: KW_ONLY
    times: Floats | None = None
    #: Which borehole, station or track each point belongs to.
    groups: Array | None = None
    #: Where each point stands in its file, from 1: the line of a text file, else the record.
    rows: Integers | None = None
    #: Which values stand for a result below the limit of detection.
    non_detects: Array | None = None
    #: East, north and maybe up; on a projection, along the axes of the points' file.
    vectors: Floats | None = None
    #: The table's other columns by name, with a cell for each point.
    columns: Mapping[str, Array] = field(default_factory=Columns)
    labels: Labels = Labels()
    #: The cells of the file that they were read from. `rows` says which vertex or cell each point is.
    mesh: Mesh | None = field(default=None, repr=False)
    #: Where each time step is a file. Changed points have none, and stand for themselves.
    steps: Steps[Points] | None = field(default=None, init=False, repr=False)

    if TYPE_CHECKING:  # It takes more than it holds.

        def __init__(
            self,
            xyz: ArrayLike,
            values: ArrayLike,
            *,
            times: Any = None,
            groups: ArrayLike | None = None,
            rows: ArrayLike | None = None,
            non_detects: ArrayLike | None = None,
            vectors: ArrayLike | None = None,
            columns: Mapping[str, ArrayLike] = ...,
            labels: Labels = ...,
            mesh: Mesh | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        self._drop_masked()
        xyz, values = _numbers(self.xyz, "positions"), _numbers(self.values, "values")
        if xyz.ndim != 2 or xyz.shape[1] not in (2, 3):
            raise DataError(f"Positions must have the shape (n, 2) or (n, 3), not {xyz.shape}.")
        if not len(xyz):
            raise DataError("There are no points.")
        times = None
        if self.times is not None:
            times = _numbers(as_seconds(given := np.asarray(self.times)), "times")
            if holds_dates(given):
                object.__setattr__(self, "labels", replace(self.labels, dates=True))
        columns = {"values": values, "times": times, "groups": self.groups, "rows": self.rows}
        columns["non_detects"] = self.non_detects
        if not isinstance(self.columns, Columns):
            others = {name: np.asarray(cells) for name, cells in self.columns.items()}
            _require_length(others, len(xyz))
            object.__setattr__(self, "columns", Columns(others))
        _require_length(columns, len(xyz))
        if self.vectors is not None:
            columns["vectors"] = vectors = _numbers(self.vectors, "vectors")
            if vectors.shape not in ((len(xyz), 2), (len(xyz), 3)):
                raise DataError(f"There are {len(xyz)} positions, but vectors of the shape {vectors.shape}.")
            if not np.allclose(np.linalg.norm(vectors, axis=1), values, 1e-3, 0):
                raise DataError("The values of points with vectors must be the vectors' lengths.")
        for name, array in {"xyz": as_xyz(xyz), **columns}.items():
            if array is not None:
                frozen = np.asarray(array).view()
                frozen.flags.writeable = False
                object.__setattr__(self, name, frozen)

    def _drop_masked(self) -> None:
        masks = [
            np.ma.getmaskarray(np.asanyarray(each))
            for each in (self.xyz, self.values, self.times)
            if np.ma.is_masked(each)
        ]
        if not masks:
            return
        given = {
            name: np.asarray(getattr(self, name)) for name in _PER_POINT if getattr(self, name) is not None
        }
        others = {name: np.asarray(cells) for name, cells in self.columns.items()}
        _require_length(
            {**others, **{n: given[n] for n in given if n not in ("xyz", "vectors")}}, len(given["xyz"])
        )
        kept = ~np.any([mask.reshape(len(mask), -1).any(axis=1) for mask in masks], axis=0)
        for name, array in given.items():
            object.__setattr__(self, name, array[kept])
        object.__setattr__(self, "columns", {name: cells[kept] for name, cells in others.items()})

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def bounds(self) -> tuple[Triple, Triple]:
        x, y, z = self.xyz.T
        lower = float(x.min()), float(y.min()), float(z.min())
        return lower, (float(x.max()), float(y.max()), float(z.max()))

    @cached_property
    def range(self) -> tuple[float, float]:
        return float(self.values.min()), float(self.values.max())

    @property
    def dimensions(self) -> int:
        """2 if all the points share one z, else 3."""
        return 2 if self.bounds[0][2] == self.bounds[1][2] else 3

    @cached_property
    def space(self) -> Space:
        return Space(self.labels, *self.bounds)

    @property
    def natural_scale(self) -> Triple:
        """Factors that make the axes comparable: all 1, unless x and y are degrees."""
        return self.space.scale

    @property
    def size_in_words(self) -> str:
        return counted(self.total, "point")

    @property
    def total(self) -> int:
        """How many there are in all, which for a long series of files is more than are held."""
        return len(self) if self.steps is None else int(self.steps.counts.sum())

    def with_steps(self, steps: Steps[Points] | None) -> Points:
        """These new points, leading to the files of their time steps."""
        object.__setattr__(self, "steps", steps)
        return self

    def take(self, selection: Array) -> Points:
        """The points that an index array or a boolean mask selects."""
        taken = {
            name: getattr(self, name)[selection] for name in _PER_POINT if getattr(self, name) is not None
        }
        assert isinstance(self.columns, Columns)
        return replace(self, columns=self.columns.take(selection), **taken)


def concatenated(parts: Sequence[Points], times: Floats | None = None) -> Points:
    """The points of all the parts, with the first one's labels. `times` has one for each part."""

    def joined(arrays: list[Any]) -> Array:
        kind = next(array.dtype for array in arrays if array is not None)
        pairs = zip(arrays, parts, strict=True)
        return np.concatenate([np.zeros(len(part), kind) if a is None else a for a, part in pairs])

    def column(name: str) -> Array:
        return np.concatenate([part.columns[name] for part in parts])

    given = {name: [getattr(part, name) for part in parts] for name in _PER_POINT}
    arrays: dict[str, Any] = {
        n: joined(each) for n, each in given.items() if any(a is not None for a in each)
    }
    if times is not None:
        arrays["times"] = np.repeat(times, list(map(len, parts)))
    shared = [name for name in parts[0].columns if all(name in part.columns for part in parts)]
    columns = Columns({name: partial(column, name) for name in shared})
    return Points(**arrays, columns=columns, labels=parts[0].labels)


def _require_length(columns: Mapping[str, Array | None], count: int) -> None:
    for name, column in columns.items():
        if column is not None and np.shape(column) != (count,):
            raise DataError(f"There are {count} positions, but {name} of the shape {np.shape(column)}.")


def unmasked(array: Any, dtype: type = np.float64) -> Any:
    """A masked array with NaN for what it masks; anything else as it is."""
    return array.astype(dtype).filled(np.nan) if hasattr(array, "filled") else array


def as_xyz(positions: ArrayLike, z: float = 0.0) -> Floats:
    """One or many positions of two or three coordinates, as a contiguous (n, 3) array."""
    xyz = np.atleast_2d(np.asarray(unmasked(positions), np.float64))
    if xyz.ndim != 2 or xyz.shape[1] not in (2, 3):
        raise DataError(f"Positions must have the shape (n, 2) or (n, 3), not {xyz.shape}.")
    return np.ascontiguousarray(xyz) if xyz.shape[1] == 3 else np.column_stack([xyz, np.full(len(xyz), z)])


def _numbers(source: ArrayLike, name: str) -> Floats:
    if getattr(getattr(source, "dtype", None), "kind", "") in ("M", "m", "c"):
        raise DataError(
            f"The {name} must be real numbers, not {np.asarray(source).dtype}; dates go in times."
        )
    try:
        array = np.array(source, np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise DataError(f"The {name} are not all numbers: {error}.") from None
    if not np.isfinite(array).all():
        raise DataError(f"The {name} hold NaN or infinity; leave those points out.")
    return array
