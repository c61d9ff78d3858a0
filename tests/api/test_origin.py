"""A volume answers from its fit while it is unchanged, and else from its values."""

import gc
import json
import pickle
import weakref
from dataclasses import replace

import numpy as np
import pytest
import trimesh

import shepard_gui as sg

PATH = [(1, 1), (9, 7)]
GRID = sg.Grid((0, 0, 0), (10, 8, 4), (6, 5, 3))


def ramp(xyz):
    return np.asarray(xyz) @ (1, 2, 3)


def by_hand():
    return sg.Volume(ramp(GRID.nodes()).reshape(GRID.shape), GRID)


def interpolated():
    """The linear method gives the ramp exactly, so its fit and its voxels agree."""
    corners = replace(GRID, resolution=(2, 2, 2)).nodes()
    return sg.interpolate(sg.Points(corners, ramp(corners)), "linear", GRID)


def doubled():
    volume = interpolated()
    sg.section(volume, PATH), sg.measure(volume, 19), volume.range
    np.multiply(volume.values, 2, out=volume.values)
    return volume


@pytest.mark.filterwarnings("ignore:The data has no reference system")
@pytest.mark.parametrize(
    ("make", "factor"),
    [
        (by_hand, 1),
        (lambda: pickle.loads(pickle.dumps(interpolated())), 1),
        (doubled, 2),
        (lambda: replace(volume := interpolated(), values=3 * volume.values), 3),
    ],
    ids=["by hand", "unpickled", "changed in place", "replaced"],
)
def test_a_volume_without_its_fit_answers_from_its_values(make, factor, tmp_path):
    volume = make()
    assert volume.range == pytest.approx((0, 38 * factor), abs=1e-4)
    for table in (
        sg.section(volume, PATH),
        sg.profile(volume, (3, 3)),
        sg.profile(volume, (0, 1, 0), (9, 8, 3)),
    ):
        assert table.value.to_numpy() == pytest.approx(factor * ramp(table[["x", "y", "z"]]), abs=1e-3)
    # The level through the middle halves the box.
    assert sg.measure(volume, 19 * factor).volume == pytest.approx(160, rel=1e-3)
    sg.export(volume, tmp_path / "half.stl", iso=19 * factor)
    assert trimesh.load(tmp_path / "half.stl").volume == pytest.approx(160, rel=1e-3)
    sg.write_contours(volume, tmp_path / "a.geojson", [10 * factor], slice_index=0)
    (line,) = json.loads((tmp_path / "a.geojson").read_text())["features"]
    places = np.reshape(line["geometry"]["coordinates"], (-1, np.shape(line["geometry"]["coordinates"])[-1]))
    assert places[:, :2] @ (1, 2) == pytest.approx(10, abs=1e-3)


@pytest.mark.parametrize("cut", [{}, {"section": PATH}, {"borehole": (3, 3)}])
def test_a_figure_of_changed_values_claims_no_points_and_no_method(cut):
    words = " ".join(
        text.get_text() for text in sg.figure(doubled(), **cut).findobj(lambda a: hasattr(a, "get_text"))
    )
    assert "6 × 5 × 3 nodes" in words
    assert not any(claim in words for claim in ("points", "Sample", sg.Linear.title))


@pytest.mark.parametrize("mask", [{"terrain": "collars"}, {"mask_land": True}, {"mask_sea": True}])
def test_a_screenshot_without_a_fit_warns_of_a_mask_and_is_drawn_without_it(mask, tmp_path):
    sg.screenshot(by_hand(), tmp_path / "plain.png", size=(120, 100))
    with pytest.warns(sg.ShepardWarning, match=f"{next(iter(mask))}.* no effect"):
        sg.screenshot(by_hand(), tmp_path / "masked.png", size=(120, 100), **mask)
    assert (tmp_path / "masked.png").read_bytes() == (tmp_path / "plain.png").read_bytes()


def test_an_unchanged_volume_answers_from_its_fit_even_after_others_were_made():
    points = sg.Points([(0, 0), (10, 10)], [0, 1])
    volume = sg.interpolate(points, "nearest", res=2)
    sg.interpolate(points, "basic", res=2)
    assert volume.origin.points is points and volume.origin.project.method == sg.Nearest()
    assert set(sg.profile(volume, (0, 0), (9, 9)).value) == {0, 1}
    # The same numbers in other places are a change too.
    volume.values[...] = volume.values[:, ::-1, ::-1].copy()
    assert sg.profile(volume, (0, 0), (10, 10)).value.iloc[[0, -1]].tolist() == [1, 0]


def test_only_the_latest_volume_of_the_same_points_holds_its_fit_and_none_outlives_it():
    points = sg.Points([(0, 0), (10, 10)], [0, 1])
    volumes = [sg.interpolate(points, "nearest", res=res) for res in (2, 3)]
    fits = [weakref.ref(volume.origin.model().fit) for volume in volumes]
    sg.interpolate(replace(points), "nearest", res=2)
    gc.collect()
    assert [fit() is not None for fit in fits] == [False, True]
    volumes.clear()
    gc.collect()
    assert fits[1]() is None


def test_changed_values_keep_their_holes_and_the_settings_of_their_project(tmp_path):
    corners = replace(GRID, resolution=(2, 2, 2)).nodes()
    rows = [f"H{x:g}-{y:g},{x},{y},{z},{ramp((x, y, z))}" for x, y, z in corners]
    (tmp_path / "a.csv").write_text("\n".join(["hole,x,y,z,grade", *rows]))
    settings = {"group": "hole", "res": 5, "factor": 0.5, "title": "The pit"}
    volume = sg.Project.of(tmp_path / "a.csv", "linear", **settings).compute()
    volume.values[...] *= 2
    holes = ["H0-0", "H10-8"]
    table = sg.section(volume, holes)
    assert table.distance.max() == pytest.approx(np.hypot(10, 8))
    assert table.value.to_numpy() == pytest.approx(2 * ramp(table[["x", "y", "z"]]), abs=1e-3)
    sg.export(volume, tmp_path / "cut.csv", section=holes)
    assert np.loadtxt(tmp_path / "cut.csv", delimiter=",", skiprows=1) == pytest.approx(table.to_numpy())
    texts = sg.figure(volume, section=holes).findobj(lambda a: hasattr(a, "get_text"))
    assert "The pit" in [text.get_text() for text in texts]
    assert sg.measure(volume, 38).tonnage == pytest.approx(80, rel=1e-3)


@pytest.mark.parametrize("setting", [{"res": 3}, {"moment": 1}, {"log": True}])
def test_a_setting_of_the_volume_is_sent_to_the_call_that_makes_it(setting, tmp_path):
    with pytest.raises(TypeError, match="the call that makes the volume"):
        sg.export(by_hand(), tmp_path / "a.npy", **setting)
