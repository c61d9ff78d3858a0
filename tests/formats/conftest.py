import numpy as np
import pytest

from shepard_gui.model.grid import Grid
from shepard_gui.model.labels import Labels
from shepard_gui.model.volume import Volume
from tests.formats.fields import LOWER, ramp


@pytest.fixture(params=["node", "cell"])
def volume(request):
    grid = Grid(LOWER, np.add(LOWER, (8, 15, 3)), (5, 6, 7), registration=request.param)
    values = ramp(*grid.nodes().T).reshape(grid.shape)
    return Volume(values, grid, labels=Labels(value="grade"))
