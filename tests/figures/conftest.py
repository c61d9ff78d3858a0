import numpy as np
import pytest

from shepard_gui import workflow
from shepard_gui.methods.linear import Linear
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.keywords import with_settings
from tests.cli.conftest import shepard  # noqa: F401


@pytest.fixture(autouse=True)
def few_values(monkeypatch):
    monkeypatch.setattr("shepard_gui.figures.planes.PRINT_VALUES", 10_000)


@pytest.fixture
def holes(tmp_path):
    """25 upright holes, H00 to H44, 25 m apart and 40 m deep. The grade is x + 2 y + 3 z."""
    rows = [
        f"H{i}{j},{25 * i},{25 * j},{z},{25 * i + 50 * j + 3 * z}"
        for i in range(5)
        for j in range(5)
        for z in range(-40, 1, 5)
    ]
    (tmp_path / "holes.csv").write_text("\n".join(["hole,x_m,y_m,z_m,grade_ppm", *rows]))
    return tmp_path / "holes.csv"


@pytest.fixture
def gauges(tmp_path):
    """A map of 100 × 50 on which the rain equals x."""
    places = np.vstack(
        [[(0, 0), (100, 0), (0, 50), (100, 50)], np.random.default_rng(0).random((40, 2)) * (100, 50)]
    )
    np.savetxt(
        tmp_path / "gauges.csv", places[:, [0, 1, 0]], "%.4f", ",", header="x,y,rain (mm)", comments=""
    )
    return tmp_path / "gauges.csv"


@pytest.fixture
def fitted():
    """Makes the model of a file; by default a linear one, which gives a linear field back exactly."""

    def fitted(path, **settings):
        project = Project(source=Source(str(path)), method=Linear(), grid=GridChoice(res=21))
        project = with_settings(project, settings)
        return workflow.prepare(project, workflow.load(project.source, Task()).points, Task())

    return fitted
