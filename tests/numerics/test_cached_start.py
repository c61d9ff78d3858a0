import subprocess
import sys

import pytest

from shepard_gui.numerics.numba_shortcuts import IS_TESTED

JOB = """
import sys
import shepard_gui as sg
from shepard_gui.methods.shepard.loops import loop_address
points = sg.Points([(0, 0), (3, 0)], [10, 20])
volume = sg.interpolate(points, sg.ModifiedShepard(4), sg.Grid((1, 0), (2, 1), (2, 2)))
print(volume.values[0, 0, 0], loop_address.cache_info().currsize, "numba.np.linalg" in sys.modules)
"""


@pytest.mark.skipif(not IS_TESTED, reason="Another release of numba loads its cache in its own way.")
def test_a_later_run_loads_only_its_own_loop_and_not_the_compiler():
    for _ in range(2):
        said = subprocess.run([sys.executable, "-c", JOB], capture_output=True, text=True)
    value, loops, has_compiler = said.stdout.split()
    # The weights are (3/4)² and (2/8)².
    assert float(value) == pytest.approx(11)
    assert (loops, has_compiler) == ("1", "False")
