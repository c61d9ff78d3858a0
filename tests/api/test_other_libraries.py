"""NumPy's, pandas', xarray's, PyVista's and Dask's objects, in and out."""

from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

import shepard_gui as sg
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.labels import Labels
from shepard_gui.model.task import Task
from shepard_gui.project.held_points import held
from shepard_gui.project.storage import load_project, save_project
from shepard_gui.workflow import load

XY = [(0, 0), (1, 0), (0, 1)]
#: 2024-03-01 00:00 UTC.
MARCH = 19783 * 86400


def test_masked_points_are_left_out():
    values = np.ma.masked_equal([1, -999, 3], -999)
    points = sg.Points(XY, values, groups=np.array(["a", "b", "c"]), columns={"n": [7, 8, 9]})
    assert (points.values.tolist(), points.groups.tolist(), points.columns["n"].tolist()) == (
        [1, 3],
        ["a", "c"],
        [7, 9],
    )
    assert sg.Points(np.ma.masked_equal([(0, 0), (9, 0), (0, 1)], 9), [1, 2, 3]).values.tolist() == [1, 3]


def test_masked_voxels_and_positions_have_no_value():
    volume = sg.Volume(np.ma.masked_equal([[[1, -9]]], -9), sg.Grid((0, 0), (1, 0), (2, 1)))
    np.testing.assert_array_equal(volume.values.ravel(), [1, np.nan])
    field = sg.Nearest().fit(sg.Points(XY, [1, 2, 3]))
    np.testing.assert_array_equal(field.predict(np.ma.masked_equal([(0, 0), (9, 0)], 9)), [1, np.nan])


@pytest.mark.parametrize(
    "times",
    [
        *(np.array(["2024-03-01"] * 3, f"M8[{unit}]") for unit in ("ns", "s", "D", "M")),
        pd.Series(pd.to_datetime(["2024-03-01 01:00+01:00"] * 3)),
        [datetime(2024, 3, 1)] * 3,
        [date(2024, 3, 1)] * 3,
    ],
)
def test_dates_of_any_kind_become_seconds(times):
    points = sg.Points(XY, [1, 2, 3], times=times)
    assert points.times.tolist() == [MARCH] * 3 and points.labels.dates


def test_dates_bound_a_grid_and_are_no_values():
    day = np.datetime64("2024-03-01", "ns")
    assert sg.Grid((0, 0, day), (1, 1, day), (2, 2, 1)).lower[2] == MARCH
    with pytest.raises(sg.ShepardError, match="dates go in times"):
        sg.Points(XY, np.array([day] * 3))
    with pytest.raises(sg.ShepardError, match="NaN"):
        sg.Points(XY, [1, 2, 3], times=np.array([day, "NaT", day], "M8[ns]"))


def test_a_data_frame_reads_as_its_file_does(tmp_path):
    frame = pd.DataFrame(
        {
            "well": ["12E3", "12000", "b", "b"],
            "lat": [50.0, 50.5, 51.0, 51.0],
            "lon": [7.0, 8.0, 7.5, 7.5],
            "when": pd.to_datetime(["2024-03-01", "2024-03-01", "2024-03-01", "2024-03-02"]).as_unit("ns"),
            "nitrate": pd.array([3.5, None, 9, 4], "Float64"),
        }
    ).set_index("well")
    frame.to_csv(tmp_path / "a.csv")
    with pytest.warns(sg.ShepardWarning, match="skipped 1"):
        read = [sg.read_points(each, time="when", group="well") for each in (frame, tmp_path / "a.csv")]
    for points in read:
        assert points.xyz[:, :2].tolist() == [[7, 50], [7.5, 51], [7.5, 51]] and points.space.in_degrees
        assert (points.values.tolist(), points.groups.tolist()) == ([3.5, 9, 4], ["12E3", "b", "b"])
        assert points.times.tolist() == [MARCH, MARCH, MARCH + 86400]


def test_dates_of_mixed_order_are_refused():
    frame = pd.DataFrame(
        {"x": [0, 1, 2], "y": [0, 1, 0], "t": ["25/01/2024", "01/26/2024", "03/02/2024"], "v": [1, 2, 3]}
    )
    with pytest.raises(sg.ShepardError, match="date_order="):
        sg.read_points(frame, time="t")


@pytest.fixture
def volume():
    grid = sg.Grid((10, 40, 0), (12, 43, 400), (3, 4, 5))
    labels = Labels(axes=("lon", "lat", "depth_m"), value="O2 (µmol/kg)", geographic=True, depth=True)
    return sg.Volume((grid.nodes() @ (1, 10, 100)).reshape(grid.shape), grid, labels=labels)


def test_xarray_gets_coordinates_names_and_units(volume, tmp_path):
    array = volume.to_xarray()
    assert array.dims == ("depth_m", "lat", "lon") and array.sel(lon=11, lat=43, depth_m=100) == 10441
    assert (array.units, array.long_name) == ("µmol/kg", "O2 (µmol/kg)")
    assert (array.lon.units, array.depth_m.units, array.depth_m.positive) == ("degrees_east", "m", "down")
    array.to_netcdf(tmp_path / "a.nc")


def test_xarray_gets_dates():
    days = np.array(["2024-03-01", "2024-03-01", "2024-03-03", "2024-03-03"], "M8[D]")
    points = sg.Points([(0, 0), (1, 1)] * 2, [1, 2, 11, 12], times=days)
    assert sg.interpolate(points, "nearest", res=2).to_xarray().sel(time="2024-03-03", x=1, y=1) == 12


def test_pyvista_gets_coordinates_names_and_units(volume):
    image = volume.to_pyvista()
    np.testing.assert_allclose(image["O2 (µmol/kg)"], image.points @ (1, 10, 100))
    assert image.user_dict["units"] == ["°", "°", "m", "µmol/kg"]


@pytest.mark.parametrize("sample", ["plume", "ocean", "stations"])
def test_points_reach_the_window_whole_and_are_saved_with_its_project(sample, tmp_path):
    points = sg.read_points(f"sample:{sample}")
    with held(points) as source:
        save_project(sg.Project(source=source), tmp_path / "p.shepard")
    again = load(load_project(tmp_path / "p.shepard").source, Task()).points
    assert again.labels == points.labels and set(again.columns) == set(points.columns)
    for name in ("xyz", "values", "times", "groups"):
        np.testing.assert_array_equal(getattr(again, name), getattr(points, name))


@pytest.fixture(scope="module")
def cluster():
    from distributed import Client

    with Client(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as client:
        yield client


@pytest.mark.parametrize(
    ("sample", "method", "settings"),
    [
        *(("franke", name, {}) for name in METHODS if name != "kpi"),
        ("plume", "kriging", {"log": True, "mask_hull": True}),
        ("plume", "modified", {"field": "gradient", "registration": "cell"}),
        ("plume", "rbf", {"mask_distance": 40}),
        ("stations", "modified", {"time_step": "12h", "border": "sample:stations"}),
        ("stations", "kpi", {"time_step": "6h"}),
    ],
)
def test_a_cluster_computes_the_same_volume(cluster, sample, method, settings):
    points = sg.read_points(f"sample:{sample}")
    lazy = sg.interpolate_lazily(points, method, chunks=(4, 8, 5), res=9, **settings)
    expected = sg.interpolate(points, method, res=9, **settings)
    assert lazy.chunks[1:] == ((8, 1), (5, 4)) and lazy.coords.equals(expected.to_xarray().coords)
    np.testing.assert_allclose(lazy.compute(), expected.values, rtol=0, atol=2e-4 * np.ptp(expected.range))


def test_the_method_is_fitted_once_and_not_for_each_chunk(monkeypatch):
    fits, fit = [], sg.Nearest.fit
    monkeypatch.setattr(sg.Nearest, "fit", lambda *given: fits.append(1) or fit(*given))
    lazy = sg.interpolate_lazily(sg.Points(XY, [1, 2, 3]), "nearest", chunks={"x": 2}, res=8)
    assert lazy.compute(scheduler="synchronous").max() == 3 and len(lazy.chunks[2]) == 4 and len(fits) == 1
