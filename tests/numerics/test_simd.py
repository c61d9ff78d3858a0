"""The one SIMD operation that differs between processors, compiled for each kind that this one can run."""

import os
import subprocess
import sys

import llvmlite.binding
import pytest

PROGRAM = """
import numba, numpy as np
from shepard_gui.numerics.simd import WIDTH, load, rough_inverse_root, store

@numba.njit
def roots(x, out):
    for at in range(0, len(x), WIDTH):
        store(out, at, rough_inverse_root(load(x, at)))

x = np.geomspace(1e-30, 1e36, 100 * WIDTH).astype(np.float32)
out = np.empty_like(x)
roots(x, out)
print(np.abs(out * np.sqrt(x.astype(float)) - 1).max())
"""


@pytest.mark.parametrize("features", [(), ("avx",), ("avx", "avx2", "avx512f")])
def test_the_rough_inverse_root_has_eleven_bits(features):
    present = llvmlite.binding.get_host_cpu_features()
    if not all(present.get(feature) for feature in features):
        pytest.skip("This processor lacks those instructions.")
    target = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ",".join(f"+{name}" for name in features)}
    result = subprocess.run(
        [sys.executable, "-c", PROGRAM], env=os.environ | target, capture_output=True, text=True, check=True
    )
    assert float(result.stdout) <= 2**-11
