import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shepard_gui as sg
from shepard_gui.model.labels import Labels
from shepard_gui.project.grid_choice import GridChoice

POINTS = sg.Points([(178_605, 329_714, -12.5), (181_390, 331_711, 40)], [1, 2])


@given(st.floats(0.3, 5000), st.sampled_from(["node", "cell"]))
def test_a_cell_size_is_kept_and_the_box_widens_by_less_than_a_cell(size, registration):
    grid = GridChoice(cell_size=size, registration=registration).resolve(POINTS)
    lower, upper = np.array(POINTS.bounds)
    assert grid.spacing == pytest.approx([size] * 3, rel=1e-9)
    assert (grid.lower <= lower + 1e-6).all() and (grid.upper >= upper - 1e-6).all()
    assert (grid.extents < upper - lower + size).all()


def test_one_size_for_each_axis_and_stated_bounds():
    grid = GridChoice(cell_size=(100, 50, 2.5), min_x=178_000, max_y=332_010).resolve(POINTS)
    assert grid == sg.Grid((178_000, 329_710, -12.5), (181_400, 332_010, 40), (35, 47, 22))


def test_a_size_in_degrees_leaves_a_depth_alone():
    points = sg.Points([(10.1, 40.2, 0), (12, 43, 500)], [1, 2], labels=Labels(geographic=True))
    grid = GridChoice(cell_size="0.25", res_z=6).resolve(points)
    assert grid == sg.Grid((10, 40, 0), (12, 43, 500), (9, 13, 6))
    assert GridChoice(cell_size=0.25).resolve(points).resolution[2] <= 128


@pytest.mark.parametrize("size", [0, -1, "ten", (1, 2, 3, 4), float("nan"), 1e-9])
def test_a_bad_cell_size_is_refused(size):
    with pytest.raises(sg.ShepardError, match="cell_size"):
        GridChoice(cell_size=size).resolve(POINTS)


@pytest.mark.parametrize(
    "stated", [{}, {"res": 60}, {"cubic": True}, {"res_x": 200, "res_z": 5}, {"cell_size": (20, 20, 30)}]
)
def test_a_lower_resolution_enlarges_no_side(stated):
    choice = GridChoice(**stated)
    counts = choice.resolve(POINTS).resolution
    for longest in (max(counts) - 1, 40, 9):
        choice = choice.scaled_to(longest, counts)
        counts, before = choice.resolve(POINTS).resolution, counts
        assert max(counts) == longest and np.less_equal(counts, before).all()
