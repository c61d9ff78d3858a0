import numpy as np
import pytest

from shepard_gui.datasets.reading import read_file
from shepard_gui.model.grid import Grid
from shepard_gui.model.labels import Labels
from shepard_gui.model.settings.read_options import ReadOptions
from shepard_gui.model.volume import Volume
from tests.formats.fields import LOWER, ramp


@pytest.fixture
def saved(tmp_path):
    def save(content, name="points.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def read(saved):
    """Reads a path, or the text or bytes of a file."""

    def read(content, **options):
        path = saved(content) if isinstance(content, str | bytes) else content
        return read_file(path, ReadOptions(**options))

    return read


@pytest.fixture(params=["node", "cell"])
def volume(request):
    grid = Grid(LOWER, np.add(LOWER, (8, 15, 3)), (5, 6, 7), registration=request.param)
    values = ramp(*grid.nodes().T).reshape(grid.shape)
    return Volume(values, grid, labels=Labels(value="grade"))
