"""The weights behind a value, against the methods' formulas."""

import json

import numpy as np
import pytest
from scipy.spatial import Delaunay

import shepard_gui as sg

RANDOM = np.random.default_rng(3)
XYZ, VALUES = RANDOM.random((60, 3)), 1 + 9 * RANDOM.random(60)
XYZ[7] = XYZ[3] = 0.5
AT = np.array([0.45, 0.55, 0.4])
D = np.linalg.norm(XYZ - AT, axis=1)
POINTS = sg.Points(XYZ, VALUES)


def weights_of(found, count=60):
    weights = np.zeros(count)
    weights[[point.row - 1 for point in found.points]] = [point.weight for point in found.points]
    return weights


@pytest.mark.parametrize(
    ("method", "formula"),
    [
        (sg.BasicShepard(3), D**-3),
        (sg.BasicShepard(2, scale=(1, 2, 5)), np.linalg.norm((XYZ - AT) * (1, 2, 5), axis=1) ** -2),
        (sg.ModifiedShepard(0.4), (np.maximum(0.4 - D, 0) / (0.4 * D)) ** 2),
        (sg.ModifiedShepard(0.001), D.min() == D),
        (sg.LocalShepard(1.5, 0.3, "box"), D**-1.5 * (np.abs(XYZ - AT).max(axis=1) <= 0.3)),
        (sg.LocalShepard(max_points=6), D**-2 * (np.sort(D)[5] >= D)),
        (sg.LocalShepard(radius=0.01, min_points=5), D**-2 * (np.sort(D)[4] >= D)),
        (sg.Nearest(), D.min() == D),
    ],
)
def test_the_weights_are_the_formulas(method, formula):
    found = sg.explain(POINTS, AT, method)
    np.testing.assert_allclose(weights_of(found), formula / formula.sum(), atol=1e-12)
    assert found.value == pytest.approx(np.average(VALUES, weights=formula))
    assert len(found.points) == np.count_nonzero(formula)


def test_on_a_point_its_repeats_share_all_the_weight():
    assert [(p.row, p.weight) for p in sg.explain(POINTS, XYZ[3]).points] == [(4, 0.5), (8, 0.5)]


def test_linear_weights_are_barycentric_and_outside_there_are_the_nearest():
    xy, mesh = XYZ[10:, :2], Delaunay(XYZ[10:, :2])
    corners, points = mesh.simplices[mesh.find_simplex(AT[:2])], sg.Points(xy, VALUES[10:])
    expected = np.zeros(50)
    expected[corners] = np.linalg.solve(np.vstack([xy[corners].T, np.ones(3)]), [*AT[:2], 1])
    np.testing.assert_allclose(weights_of(sg.explain(points, AT[:2], "linear"), 50), expected, atol=1e-9)
    outside = sg.explain(points, (3, 3), "linear")
    assert np.isnan(outside.value) and {point.weight for point in outside.points} == {None}
    np.testing.assert_allclose(outside.distances, np.sort(np.linalg.norm(xy - 3, axis=1))[:10])


def test_transforms_say_what_is_weighted():
    found = sg.explain(POINTS, AT, "basic", log=True)
    assert found.value == pytest.approx(np.prod(VALUES ** weights_of(found)))
    assert [note.code for note in found.notes] == ["weights-of-logarithms"]
    found = sg.explain(POINTS, AT, "basic", period=10)
    angle = np.angle(weights_of(found) @ np.exp(2j * np.pi * VALUES / 10))
    assert found.value % 10 == pytest.approx(angle / (2 * np.pi) * 10 % 10)
    assert [note.code for note in found.notes] == ["weights-of-directions"]
    assert [note.code for note in sg.explain(POINTS, AT, "basic", at_most=2).notes] == ["held-at-bound"]


def test_two_time_steps_share_the_weight():
    points = sg.Points([(0, 0), (3, 0)] * 2, [10, 20, 30, 60], times=[0, 0, 4, 4])
    for found in sg.explain(points, (1, 0, 1), "basic"), sg.explain(points, (1, 0), "basic", moment=1):
        np.testing.assert_allclose(weights_of(found, 4), [0.6, 0.15, 0.2, 0.05])
        assert found.value == pytest.approx(18)


def test_the_command_gives_what_python_does(shepard, tmp_path):
    (tmp_path / "a.csv").write_text("x,y,z,v\n0,0,-1,10\n3,0,-1,20\n9,9,9,70\n")
    found = json.loads(shepard("explain --input a.csv --position 1 0 -1 --R 4 --json").out)
    assert found["value"] == pytest.approx(11)
    assert found["points"] == [
        {"row": 2, "distance": 1, "value": 10, "weight": pytest.approx(0.9)},
        {"row": 3, "distance": 2, "value": 20, "weight": pytest.approx(0.1)},
    ]
    project = sg.Project.of("a.csv", sg.ModifiedShepard(4), res=4)
    for what in project, project.compute():
        assert [point._asdict() for point in sg.explain(what, (1, 0, -1)).points] == found["points"]
    assert "90.00 %" in shepard("explain --input a.csv --position 1 0 -1 --R 4").out
    assert "needs a z" in shepard("explain --input a.csv --position 1 0", code=2).err


def test_krigings_weights_on_a_line_with_a_linear_variogram_are_those_of_the_two_neighbours():
    points = sg.Points([(0, 0), (1, 0), (5, 0), (7, 0)], [3, 1, 9, 4])
    found = sg.explain(points, (2, 0), sg.Kriging(variogram="linear", slope=1, nugget=0))
    np.testing.assert_allclose(weights_of(found, 4), [0, 0.75, 0.25, 0], atol=1e-9)


def test_natural_neighbours_weights_on_a_square_are_bilinear():
    points = sg.Points([(0, 0), (1, 0), (0, 1), (1, 1)], [3, 1, 9, 4])
    found = sg.explain(points, (0.25, 0.4), "natural")
    np.testing.assert_allclose(weights_of(found, 4), np.outer([0.6, 0.4], [0.75, 0.25]).ravel(), atol=1e-9)
