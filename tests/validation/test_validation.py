import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.fields.quantity import Quantity
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.task import Task
from shepard_gui.validation.folds import Folds
from shepard_gui.validation.scheme import Scheme
from shepard_gui.validation.scores import Validation, cross_validate, validate_against

RNG = np.random.default_rng(0)
XY = RNG.random((45, 2))
SCATTER = sg.Points(XY, np.sin(4 * XY[:, 0]) + XY[:, 1] + 2)


def holes(tilt):
    """Thirty lines with one value each, so that a neighbour on the same line gives the answer away."""
    rng = np.random.default_rng(1)
    line = np.repeat(np.arange(30), 40)
    xyz = rng.uniform(0, (1000, 1000, 0), (30, 3))[line] + np.tile(np.arange(40.0), 30)[:, None] * (
        tilt,
        0,
        -1,
    )
    return sg.Points(xyz, rng.normal(size=30)[line]), line


def test_the_figures_follow_their_definitions():
    scores = Validation(sg.Nearest(), sg.Points(XY[:4], [1, 2, 3, 9]), np.array([2, 2, 0, np.nan]), "")
    assert (scores.count, scores.missing, scores.worst(2).tolist()) == (3, 1, [2, 0])
    assert (scores.rmse, scores.mae, scores.bias, scores.r2) == pytest.approx(
        (np.sqrt(10 / 3), 4 / 3, -2 / 3, -4)
    )


@pytest.mark.parametrize("name", [name for name, kind in METHODS.items() if not kind.spans_time])
@pytest.mark.parametrize("log", [False, True])
def test_leave_one_out_equals_refitting(name, log):
    method = METHODS[name](map_res=0.02) if name == "jump-flood" else METHODS[name]()
    scores = cross_validate(method, SCATTER, Scheme(kind="loo"), Task(), Quantity(log=log))
    points = replace(SCATTER, values=np.log(SCATTER.values)) if log else SCATTER
    expected = np.array(
        [scores.method.fit(points.take(np.arange(45) != i)).predict(XY[i])[0] for i in range(45)]
    )
    np.testing.assert_allclose(scores.predicted, np.exp(expected) if log else expected, rtol=1e-6)


def test_groups_are_held_out_whole():
    points, line = holes(0.1)
    scores = cross_validate(sg.Nearest(), replace(points, groups=line), Scheme(folds=30), Task())
    distances = np.where(line[:, None] == line, np.inf, cdist(points.xyz, points.xyz))
    assert (scores.predicted == points.values[distances.argmin(axis=1)]).all()


@pytest.mark.parametrize("tilt", [0, 0.1])
def test_points_along_lines_are_not_flattered_by_default(tilt):
    points, _ = holes(tilt)
    assert cross_validate(sg.Nearest(), points, Scheme(kind="loo"), Task()).rmse == 0
    assert cross_validate(sg.Nearest(), points, Scheme(), Task()).rmse > 0.8 * points.values.std()


def test_scattered_points_and_lattices_are_left_out_one_by_one():
    lattice = np.indices((8, 8, 8)).reshape(3, -1).T
    assert Folds(SCATTER, Scheme()).one_by_one
    assert Folds(sg.Points(lattice, lattice[:, 0]), Scheme()).one_by_one


@pytest.mark.parametrize("kind", ["loo", "kfold", "blocks"])
def test_repeats_leave_together_and_row_order_is_irrelevant(kind):
    twice = sg.Points(np.vstack([XY, XY]), np.tile(SCATTER.values, 2))
    scheme = Scheme(kind=kind, most=60)
    first, second = (
        cross_validate(sg.Nearest(), twice.take(order), scheme, Task())
        for order in (np.arange(90), np.random.default_rng(2).permutation(90))
    )
    assert first.count == 60 and (first.residuals != 0).all()
    assert first.rmse == pytest.approx(second.rmse)
    assert cross_validate(sg.Nearest(), twice, replace(scheme, seed=1), Task()).rmse != first.rmse


def test_places_outside_the_hull_get_no_prediction():
    truth = sg.Points([[0.5, 0.5], [7, 7]], [1.5, 0])
    scores = validate_against(sg.Linear(), sg.Points(XY, XY @ (1, 4)), truth, Task())
    assert (scores.count, scores.missing, scores.bias) == (1, 1, pytest.approx(1))


def test_each_time_step_is_validated_on_its_own():
    points = sg.Points(np.vstack([XY, XY]), np.repeat([1.0, 50.0], 45), times=np.repeat([0.0, 1.0], 45))
    for kind in ("loo", "kfold"):
        scores = cross_validate(sg.BasicShepard(), points, Scheme(kind=kind), Task())
        assert (scores.count, scores.rmse) == (90, 0)


def test_too_little_to_validate_says_so():
    with pytest.raises(sg.ShepardError, match="at least two"):
        cross_validate(sg.Nearest(), sg.Points([[0, 0]], [1]), Scheme(), Task())
    with pytest.raises(sg.ShepardError, match="group="):
        cross_validate(sg.Nearest(), SCATTER, Scheme(kind="group"), Task())


def test_named_groups_are_scored_as_groups_unless_a_scheme_is_named(tmp_path, capsys):
    """Pairs of twin holes, which matching would hold out together."""
    collars = np.repeat(np.random.default_rng(0).uniform(0, 1000, (20, 2)), 2, axis=0)
    collars[1::2] += 3
    hole = np.repeat(np.arange(40), 10)
    xyz, values = np.column_stack([collars[hole], np.tile(np.arange(10), 40)]), np.sin(hole // 2) + hole % 2
    nearest_of_others = np.where(hole[:, None] == hole, np.inf, cdist(xyz, xyz)).argmin(axis=1)
    expected = np.sqrt(np.mean((values[nearest_of_others] - values) ** 2))
    path = tmp_path / "holes.csv"
    np.savetxt(path, np.column_stack([xyz, values, hole]), delimiter=",", header="x,y,z,v,hole", comments="")

    flags = ["validate", f"--input={path}", "--value=v", "--group=hole", "--method=nearest", "--json"]
    assert run([*flags, "--folds", "40"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["rmse"] == pytest.approx(expected) and "--cv matched" in printed.err
    points = sg.read_points(path, value="v", group="hole")
    with pytest.warns() as warned:
        assert sg.validate(points, "nearest", folds=40).rmse == pytest.approx(expected)
    assert any("cv='matched'" in str(each.message) for each in warned)
    assert "clusters of groups" in Folds(points, Scheme(kind="matched")).describe(10)
    assert Folds(SCATTER, Scheme()).scheme.kind == "matched"
