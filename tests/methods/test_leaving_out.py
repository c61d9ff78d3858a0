"""Each geometric shortcut for leave-one-out, against really refitting."""

import numpy as np
import pytest

from shepard_gui.methods.registry import Linear, LocalShepard, NaturalNeighbour, Nearest
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from tests.methods.layouts import LAYOUTS, noise

METHODS = {
    "nearest": Nearest(),
    "local nearest": LocalShepard(max_points=5),
    "local window": LocalShepard(radius=0.2, min_points=0),
    "local growing": LocalShepard(radius=0.1, window="box", min_points=3, max_points=4),
    "linear": Linear(),
    "natural": NaturalNeighbour(),
    "natural filled": NaturalNeighbour(outside="nearest"),
}


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("layout", ["scattered", "lattice", "boreholes"])
@pytest.mark.parametrize("name", METHODS)
def test_equals_a_refit_without_the_site_and_its_repeats(name, layout, dimensions):
    xyz, method = LAYOUTS[layout](dimensions), METHODS[name]
    xyz = np.vstack([xyz, xyz[::4]])
    points = Points(xyz, noise(xyz))
    field = method.fit(points)
    chosen = np.random.default_rng(0).permutation(len(field.sites))[:14]
    left = [field.sites.site_of == site for site in chosen]
    expected = [method.fit(points.take(~out)).predict(xyz[out][0])[0] for out in left]
    np.testing.assert_allclose(field.interpolant.leave_one_out(chosen, Task()), expected, atol=1e-6)


@pytest.mark.parametrize("name", ["nearest", "local nearest", "local growing"])
def test_the_only_site_has_no_prediction(name):
    field = METHODS[name].fit(Points([[1, 2], [1, 2]], [3, 4]))
    assert np.isnan(field.interpolant.leave_one_out(np.array([0]), Task())).all()
