"""Five trades' jobs on public data: in the window, then by the copied command, and in Python."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from PySide6.QtWidgets import QApplication, QCheckBox, QPushButton

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.ui.dialogs.import_dialog import ImportDialog

pytestmark = [pytest.mark.realdata, pytest.mark.filterwarnings("ignore::shepard_gui.ShepardWarning")]


@pytest.fixture
def user(new_window, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return new_window((1200, 620))


def drop(user, *paths):
    """Open them together, and accept what the window proposes. Gives whether it asked."""
    user.window.documents.may_discard = lambda: True
    user.window.documents.open_paths(paths)
    user.settle()
    asking = [dialog for dialog in user.window.findChildren(ImportDialog) if dialog.isVisible()]
    for dialog in asking:
        dialog.accept()
        user.settle()
    assert user.controller.is_current
    return bool(asking)


def copied(user):
    user.do("Copy as Command Line")
    user.viewport.doneCurrent()
    return shlex.split(QApplication.clipboard().text())[1:]


def assert_equal_bytes(user, in_python):
    shown, words = user.controller.result.volume.values.tobytes(), copied(user)
    assert run(words) == 0
    with open(words[-1], "rb") as written:
        assert written.read() == shown
    assert in_python.values.tobytes() == shown


def export_figure(user, path):
    user.will_answer(lambda dialog: None, path)
    user.do("Export Figure")
    user.messages()
    assert path.read_bytes().startswith(b"%PDF")


def test_the_main_job_on_babbitt_has_equal_bytes_in_every_door(user, real_data):
    path = real_data / "3d/babbitt_cu_points.csv"
    assert not drop(user, path)
    assert_equal_bytes(user, sg.interpolate(sg.read_points(path)))


def test_a_student_sets_the_radius_and_the_box_and_exports_for_vpt(user, real_data, tmp_path):
    path = real_data / "course/input1k.txt"
    assert not drop(user, path)
    assert not any(user.window.panels[title].isVisible() for title in ("Place", "Notes", "Point"))
    user.do("Auto-update")
    user.type("Radius R", "0.5")
    for axis, half, nodes in zip("xyz", (1.5, 1.5, 1), (32, 32, 16), strict=True):
        for name, number in ((f"Min {axis}", -half), (f"Max {axis}", half), (f"Resolution {axis}", nodes)):
            user.type(name, str(number))
    user.do("Update")
    user.will_answer(lambda dialog: None, tmp_path / "out.raw")
    user.do("Export for VPT")
    assert "32 × 32 × 16" in user.messages()[0]
    volume = sg.interpolate(
        sg.read_points(path), sg.ModifiedShepard(0.5), sg.Grid((-1.5, -1.5, -1), (1.5, 1.5, 1), (32, 32, 16))
    )
    assert_equal_bytes(user, volume)
    low, high = json.loads((tmp_path / "out.raw.json").read_text())["range"]
    expected = np.clip(255 * (volume.values.ravel() - low) / (high - low), 0, 255)
    np.testing.assert_allclose(np.fromfile(tmp_path / "out.raw", np.uint8), expected, atol=0.51)


def test_a_hydrogeologist_maps_toluene_on_the_site_plan(user, real_data, tmp_path):
    results, wells = (real_data / f"groundwater/ComprehensiveExample_Well{n}.csv" for n in ("Data", "Coords"))
    drop(user, wells, results)
    user.choose("Value", "Toluene")
    user.will_answer(real_data / "groundwater/GWSDATex2.shp")
    user.do("Add Site Plan")
    user.window.time_bar.slider.setValue(user.window.time_bar.slider.maximum() // 2)
    user.do("Amounts")
    user.type("Above", "1000")
    export_figure(user, tmp_path / "toluene.pdf")
    time, (amount,) = user.project.time, user.window.panels["Amounts"].found.amounts
    points = sg.read_points(
        results, join=wells, where="Constituent = Toluene", non_detects="half", time="SampleDate"
    )
    volume = sg.interpolate(points, moment=time.moment, time_step=time.step)
    assert_equal_bytes(user, volume)
    assert amount.kind == "Area" and amount.volume == sg.measure(volume, 1000).volume > 0


def test_a_geologist_goes_from_three_tables_to_tonnes(user, real_data, tmp_path, monkeypatch):
    from shepard_gui.validation import ranking

    monkeypatch.setattr(ranking, "METHODS", {kind.name: kind for kind in (sg.ModifiedShepard, sg.Nearest)})
    assays, collars, surveys = (
        real_data / f"drillholes/{n}_BABBITT.csv" for n in ("assay", "collar", "survey")
    )
    drop(user, collars, surveys, assays)
    user.type("Resolution", "40")
    user.type("Composite", "100")
    user.click("Compare all methods", QPushButton)
    user.do("Section")
    user.type("Path", "2294000,422500 2300000,415500")
    export_figure(user, tmp_path / "section.pdf")
    user.do("Amounts")
    user.type("Above", "0.3")
    user.type("Factor", "2.9")
    user.choose("Factor's unit", "t/m³")
    user.choose("Coordinates in", "Coordinates in ft")
    (amount,) = user.window.panels["Amounts"].found.amounts
    points = sg.read_points(assays, collars=collars, surveys=surveys, composite=100)
    volume = sg.interpolate(points, user.project.method, user.controller.result.volume.grid)
    assert points.labels.value == "CU" and sg.find_best(points).method == user.project.method
    assert_equal_bytes(user, volume)
    assert (
        amount.tonnage == pytest.approx(2.9 * 0.3048**3 * sg.measure(volume, 0.3).volume)
        and amount.units["tonnage"] == "t"
    )


def test_an_oceanographer_gets_a_globe_without_land_and_a_section(user, real_data, tmp_path):
    argo, casts = real_data / "globe/argo2016_global.csv", real_data / "3d/calcofi_2016_winter.csv"
    drop(user, argo)
    user.click("Mask land", QCheckBox)
    volume = sg.interpolate(sg.read_points(argo), mask_land=True)
    assert_equal_bytes(user, volume)
    nearest = volume.to_xarray().isel(z=0).sel
    assert (
        np.isnan(nearest(lon=100, lat=45, method="nearest"))
        and 15 < nearest(lon=180, lat=0, method="nearest") < 32
    )
    drop(user, casts)
    user.type("Resolution", "24")
    user.do("Section")
    user.type("Path", "-124,30.5 -118,33.4")
    export_figure(user, tmp_path / "section.pdf")
    assert run([*copied(user)[:-1], "section.csv"]) == 0
    volume = sg.interpolate(sg.read_points(casts), grid=user.controller.result.volume.grid)
    expected = sg.section(volume, [(-124, 30.5), (-118, 33.4)])
    np.testing.assert_allclose(pd.read_csv("section.csv"), expected, rtol=1e-6)


def test_a_climatologist_gets_a_geotiff_in_the_right_place(user, real_data, tmp_path):
    import rasterio

    path, terrain = real_data / "terrain/colorado_stations.csv", real_data / "terrain/colorado_dem.tif"
    drop(user, path)
    user.choose("Value", "tmax_spring_c")
    user.choose("Method", "Kriging")
    user.will_answer(terrain)
    user.click("Load covariate…", QPushButton)
    user.export("Volume or map", "geotiff", tmp_path / "spring.tif")
    assert_equal_bytes(
        user, sg.interpolate(sg.read_points(path, value="tmax_spring_c"), "kriging", covariate_grid=terrain)
    )
    stations = pd.read_csv(path).dropna(subset="tmax_spring_c")
    with rasterio.open(tmp_path / "spring.tif") as raster:
        sampled = np.ravel(list(raster.sample(stations[["lon", "lat"]].to_numpy())))
        assert raster.crs.to_epsg() == 4326
    assert np.nanmedian(np.abs(sampled - stations.tmax_spring_c)) < 1
