"""Values on a grid: whole in memory, or as a stream of slabs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from .arrays import Array
from .conversions import data_array, image_data
from .errors import DataError
from .field import Field
from .grid import Grid
from .keeping import Keeping, T
from .labels import Labels
from .points import unmasked
from .precision import needs_float64

if TYPE_CHECKING:
    import pyvista
    import xarray

SLAB_VOXELS = 2**22


@dataclass(frozen=True, eq=False)
class Volume(Keeping):
    """Values on a grid.

    Parameters
    ----------
    values : array_like
        Indexed [z, y, x]. NaN, or a masked entry, marks a voxel that has no value. They are held as float32,
        or as float64 where float32 would round them by more than 1e-4 of their range.
    grid : Grid

    Attributes
    ----------
    range : tuple of float
        The least and the greatest value.
    notes : tuple of str
        What the user should know about how it was made.
    origin : Origin or None
        The ``project`` and the ``points`` that it was interpolated from, so that sections and figures come
        from the fit. It counts only while the values and the grid are unchanged, and is not pickled.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> volume = sg.Volume([[[1, 2], [3, 4]]], sg.Grid((0, 0), (10, 10), (2, 2)))
    >>> volume.range, float(volume.to_xarray().sel(x=10, y=0, z=0))
    ((1.0, 4.0), 2.0)
    """

    values: Array
    grid: Grid
    _: KW_ONLY
    labels: Labels = Labels()
    #: What the user should know about how it was made.
    notes: tuple[str, ...] = ()
    #: An `api.origin.Origin`, which this layer cannot name.
    origin: Any = field(default=None, repr=False)
    #: Keeps float64 whatever the range, for a field that has judged its own digits.
    _keeps_type: bool = field(default=False, repr=False)
    #: Whether no user has its values, which therefore never change.
    _is_private: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        is_single = getattr(self.values, "dtype", None) == np.float32
        values = np.asarray(unmasked(self.values, np.float32 if is_single else np.float64))
        is_wide = not is_single and (self._keeps_type or (values.size and needs_float64(*_range(values))))
        object.__setattr__(
            self, "values", np.ascontiguousarray(values, np.float64 if is_wide else np.float32)
        )
        if self.values.shape != self.grid.shape:
            raise DataError(f"The values have the shape {self.values.shape}, the grid {self.grid.shape}.")

    def kept(self, name: str, key: object, make: Callable[[], T]) -> T:
        """Nothing is kept of values that a user may change in place."""
        return super().kept(name, key, make) if self._is_private else make()

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "origin": None}

    @property
    def range(self) -> tuple[float, float]:
        """The least and the greatest value, passing over NaN; both NaN if there is no value at all."""
        return self.kept("range", None, lambda: _range(self.values))

    @property
    def dtype(self) -> np.dtype:
        """That of the values: float32 or float64."""
        return self.values.dtype

    def to_xarray(self) -> xarray.DataArray:
        """The values as a DataArray, with coordinates, names, units and the reference system."""
        return data_array(self.values, self.grid, self.labels)

    def to_pyvista(self) -> pyvista.ImageData:
        """The values as the point data of an image; its `user_dict` has the axes, units and crs."""
        return image_data(self.values, self.grid, self.labels)

    def _repr_html_(self) -> str:
        """Jupyter asks the object itself, so this one call has to reach up to what draws."""
        return str(import_module("..api.notebook", __package__).frame_of(self))

    def slabs(self) -> Iterator[Array]:
        depth = max(1, SLAB_VOXELS // self.values[0].size)
        return (self.values[z : z + depth] for z in range(0, len(self.values), depth))


@dataclass(frozen=True, eq=False)
class VolumeStream:
    """A volume that is computed as it is read: once, in whole z layers, each slab valid until the next."""

    source: Iterator[Array]
    grid: Grid
    labels: Labels = Labels()
    dtype: np.dtype = Field.dtype

    def slabs(self) -> Iterator[Array]:
        return self.source


def _range(values: Array) -> tuple[float, float]:
    return float(np.fmin.reduce(values, axis=None)), float(np.fmax.reduce(values, axis=None))
