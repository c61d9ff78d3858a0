"""Names for the arrays that pass between layers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Integers = NDArray[np.int64]
Array = NDArray[Any]
Triple = tuple[float, float, float]
Counts = tuple[int, int, int]
Polygon = tuple[tuple[float, float], ...]
