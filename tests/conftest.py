from pathlib import Path

import pytest
from hypothesis import settings

REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

# Seeded, and without deadlines: a first call compiles.
settings.register_profile("shepard", deadline=None, derandomize=True, database=None)
settings.load_profile("shepard")


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data sets. Tests that use it carry the marker `realdata`."""
    if not REAL_DATA.is_dir():
        pytest.skip("../shared/data is absent")
    return REAL_DATA
