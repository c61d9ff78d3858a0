import os
from pathlib import Path

import pytest
from hypothesis import settings

from shepard_gui.datasets.reading import read_file
from shepard_gui.model.settings.read_options import ReadOptions

REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

# To colour its messages numba swaps sys.stdout, and a thread that compiles could so undo a test's capture.
os.environ["NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING"] = "1"

# Seeded, and without deadlines: a first call compiles.
settings.register_profile("shepard", deadline=None, derandomize=True, database=None)
settings.load_profile("shepard")


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data sets. Tests that use it carry the marker `realdata`."""
    if not REAL_DATA.is_dir():
        pytest.skip("../shared/data is absent")
    return REAL_DATA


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
