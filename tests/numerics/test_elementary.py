import numpy as np
import pytest

from shepard_gui.numerics.elementary import decay


@pytest.mark.parametrize("x", [0.0, 1e-12, *np.geomspace(0.01, 30, 9), np.log(2) / 2, 1.5 * np.log(2)])
def test_decay_is_the_exponential_to_double_precision(x):
    """Odd multiples of ½ ln 2 are the ends of its series. The rounding of x itself grows with x."""
    assert decay(x) == pytest.approx(np.exp(-x), rel=1e-15 * (1 + x), abs=0)
