"""A floor, maps of columns, and cut and fill."""

import json

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.model.labels import Labels

BOX = sg.Grid((0, 0, 0), (10, 10, 100), (6, 6, 11))
SITE = sg.Grid((-50, -50), (50, 50), (101, 101))
CONE = np.pi * 40**2 * 20 / 3


def casts(formula, depth=True):
    xyz = sg.Grid((0, 0, 0), (10, 10, 100), (3, 3, 21)).nodes()
    labels = Labels(axes=("x", "y", "depth (m)" if depth else "z (m)"), value="t", depth=depth)
    return sg.Points(xyz, formula(*xyz.T), labels=labels)


def raster(path, formula, grid=SITE):
    sg.write_volume(sg.Volume(formula(*grid.nodes().T[:2]).reshape(grid.shape), grid), path)
    return str(path)


def cone(x, y):
    return 100 + np.maximum(0, 20 - np.hypot(x, y) / 2)


@pytest.mark.parametrize(("sign", "name"), [(-1, "floor.tif"), (1, "floor.tif"), (-1, "floor.nc")])
def test_a_floor_of_heights_or_of_depths_leaves_the_water_over_it(tmp_path, sign, name):
    floor = raster(tmp_path / name, lambda x, y: sign * (65 + 3 * x))
    volume = sg.interpolate(casts(lambda x, y, z: z), "linear", BOX, floor=floor)
    x, _, z = BOX.nodes().T
    np.testing.assert_array_equal(np.isnan(volume.values).ravel(), z > 65 + 3 * x)
    assert sg.measure(volume, above=-1).volume == pytest.approx(10 * 10 * 80, rel=0.01)


@pytest.mark.parametrize(("depth", "first"), [(True, lambda x: 23 + x), (False, lambda x: 77 - x)])
def test_a_column_is_searched_from_the_top(depth, first):
    points = casts(lambda x, y, z: 50 - np.abs(z - 50) - x, depth)
    top, thick = (
        sg.interpolate(points, "linear", BOX, field=f, threshold=23) for f in ("depth-of", "thickness")
    )
    x = top.grid.nodes()[:, 0]
    assert top.grid.resolution == (6, 6, 1) and top.labels.value_unit == thick.labels.value_unit == "m"
    np.testing.assert_allclose(top.values.ravel(), first(x), atol=1e-2)
    np.testing.assert_allclose(thick.values.ravel(), 54 - 2 * x, atol=1e-2)
    np.testing.assert_allclose(top.origin.model().field.predict([(3.3, 1)]), first(3.3), atol=1e-2)


def test_a_column_ends_at_the_floor_and_may_have_no_crossing(tmp_path):
    floor, points = raster(tmp_path / "f.tif", lambda x, y: -33 - 6 * x), casts(lambda x, y, z: z)
    top, thick = (
        sg.interpolate(points, "linear", BOX, field=field, threshold=52, floor=floor).values[0, 0]
        for field in ("depth-of", "thickness")
    )
    np.testing.assert_allclose(top, [np.nan, np.nan, 52, 52, 52, 52], atol=1e-2)
    np.testing.assert_allclose(thick, [0, 0, 5, 17, 29, 41], atol=10 / 32)


def test_a_map_has_no_columns():
    with pytest.raises(sg.ShepardError, match="3D"):
        sg.interpolate(sg.Points([(0, 0), (1, 1)], [1, 2]), field="thickness", threshold=1)


def test_cut_and_fill_of_a_cone(tmp_path):
    surface = sg.read_volume(raster(tmp_path / "cone.tif", cone))
    whole, half = sg.measure(surface, base=100), sg.measure(surface, base=110)
    assert (whole.cut, whole.fill, whole.fill_area) == pytest.approx((CONE, 0, 0), rel=0.002)
    assert (half.cut, half.net) == pytest.approx((CONE / 8, CONE - 10 * 100**2), rel=0.005)
    tilted = sg.measure(surface, base=raster(tmp_path / "base.asc", lambda x, y: cone(x, y) + x / 10))
    assert (tilted.cut, tilted.fill) == pytest.approx((100 * 50 * 5 / 2,) * 2, rel=1e-3)


@pytest.mark.parametrize("unit", ["ft", "ft amsl", "ft NAVD88"])
def test_heights_in_feet_give_volumes_in_the_unit_of_the_map(unit):
    labels = Labels(value=f"h ({unit})", units=("m", "m", "", ""))
    found = sg.measure(sg.Volume(np.full(SITE.shape, 10.0), SITE, labels=labels), base=0)
    assert (found.cut, found.units["cut"]) == (pytest.approx(3.048 * 100**2), "m³")


@pytest.mark.filterwarnings("ignore::shepard_gui.ShepardWarning")
def test_cut_and_fill_of_speeds_is_a_doubt():
    found = sg.measure(sg.Volume(np.ones(SITE.shape), SITE, labels=Labels(value="wind (m/s)")), base=0)
    assert [note.code for note in found.notes if note.doubt] == ["no-heights"]


def test_the_second_survey_is_filtered_as_the_first_is(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, ground in (("after", 3), ("before", 1)):
        corners = "".join(f"{x},{y},{ground},ground\n" for x in (0, 10) for y in (0, 10))
        (tmp_path / f"{name}.csv").write_text(f"x,y,height,kind\n{corners}5,5,{7 * ground},tree\n")
    flags = "--input after.csv --z none --value height --method linear --where kind=ground --base before.csv"
    assert run(["measure", *flags.split(), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["net"] == pytest.approx(200, rel=1e-4)


def test_cut_and_fill_between_two_surveys(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    x, y = np.random.default_rng(0).uniform(-50, 50, (2, 4000))
    for name, heights in (("after", cone(x, y) + x / 10), ("before", 100 + x / 10)):
        np.savetxt(f"{name}.csv", np.c_[x, y, heights], delimiter=",", header=f"x,y,{name}", comments="")
    survey = ["measure", "--input", "after.csv", "--method", "linear", "--json"]
    assert run([*survey, "--base", "before.csv"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["cut"], found["net"]) == pytest.approx((CONE, CONE), rel=0.01) and found[
        "fill"
    ] < CONE / 100
    run([*survey, "--terrain", raster("ground.tif", cone)])
    assert "--terrain has no effect on the amounts of a map; --base" in capsys.readouterr().err
    sg.Project.of("after.csv", base=100).save("p.shepard")
    assert sg.Project.load("p.shepard").cutoffs.base_level == 100
