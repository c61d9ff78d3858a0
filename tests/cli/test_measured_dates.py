import csv

import numpy as np
import pytest
import rasterio
import xarray

import shepard_gui as sg
from shepard_gui.model.datetimes import as_seconds
from shepard_gui.scene.geometry.sampling import values_at
from shepard_gui.scene.picture import Picture

MONTHS = ["2023-01-01", "2023-02-01", "2023-03-01", "2023-07-01"]
RAIN = [10, 80, 20, 50]
STATIONS = [(0, 0), (9, 1), (2, 8), (8, 9), (5, 4)]
MONTHLY = "--input rain.csv --time date --res 4"


def write_table(times, values):
    with open("rain.csv", "w") as file:
        file.write("x,y,date,rain\n")
        for time, value in zip(times, values, strict=True):
            file.writelines(f"{x},{y},{time},{value}\n" for x, y in STATIONS)


def read_netcdf(path):
    with xarray.open_dataset(path) as dataset:
        return dataset.time.values.astype("M8[D]").astype(str).tolist(), dataset.rain.values[:, 1, 1]


@pytest.fixture
def monthly(shepard):
    write_table(MONTHS, RAIN)
    return sg.read_points("rain.csv", time="date")


def test_an_afternoon_belongs_to_its_own_day(shepard):
    write_table(
        [f"2023-05-0{day} {hour}:10" for day in (1, 2, 3) for hour in (10, 17)], [1, 3, 11, 13, 21, 23]
    )
    shepard(MONTHLY, "--time-step 1d --output days.nc")
    dates, values = read_netcdf("days.nc")
    assert dates == ["2023-05-01", "2023-05-02", "2023-05-03"] and values == pytest.approx([2, 12, 22])


@pytest.mark.parametrize(
    "flags",
    ["", "--registration cell", "--res-z 4", "--time-step 1mo", "--mask-distance auto", "--method kriging"],
)
def test_a_file_has_the_measured_dates(shepard, monthly, flags):
    said = shepard(MONTHLY, flags, "--output rain.nc")
    dates, values = read_netcdf("rain.nc")
    assert dates == MONTHS and values == pytest.approx(RAIN) and "uneven" not in said.out + said.err


def test_a_missing_day_is_made_up_only_for_a_stated_step(shepard):
    write_table(days := ["2023-05-01", "2023-05-02", "2023-05-04"], [1, 2, 6])
    shepard(MONTHLY, "--output measured.nc")
    shepard(MONTHLY, "--time-step 1d --output daily.nc")
    assert read_netcdf("measured.nc")[0] == days and read_netcdf("daily.nc")[1] == pytest.approx([1, 2, 4, 6])


def test_bounds_in_time_pick_among_the_measured_dates(shepard, monthly):
    shepard(MONTHLY, f"--min-z {as_seconds(np.datetime64('2023-01-15'))} --output rain.nc")
    assert read_netcdf("rain.nc")[0] == MONTHS[1:]


def test_tables_and_rasters_have_them_too(shepard, monthly):
    shepard(MONTHLY, "--output nodes.csv")
    shepard(MONTHLY, "--output rain.tif")
    with open("nodes.csv") as file, rasterio.open("rain.tif") as raster:
        assert sorted({row["date"][:10] for row in csv.DictReader(file)}) == MONTHS
        assert list(raster.descriptions) == MONTHS and raster.read()[:, 0, 0] == pytest.approx(RAIN)


@pytest.mark.parametrize("suffix", ["vti", "nrrd", "raw", "npy", "bvp"])
def test_a_format_that_cannot_hold_them_says_so(shepard, monthly, suffix):
    said = shepard(MONTHLY, f"--output rain.{suffix}")
    assert "unevenly spaced" in said.out + said.err and "--res-z" in said.out + said.err
    said = shepard(MONTHLY, f"--res-z 9 --output rain.{suffix}")
    assert "unevenly spaced" not in said.out + said.err


def test_even_layers_lie_on_the_lines_between_the_dates(monthly):
    volume, seconds = sg.interpolate(monthly, res=4), as_seconds(np.array(MONTHS, "M8[D]"))
    for even in (sg.interpolate(monthly, res=4, res_z=9), Picture(volume, monthly).drawn):
        times = np.linspace(seconds[0], seconds[-1], len(even.values))
        assert even.values[:, 1, 1] == pytest.approx(np.interp(times, seconds, RAIN))
    image = volume.to_pyvista()
    assert image["rain"] == pytest.approx(np.interp(image.points[:, 2], seconds, RAIN))
    assert values_at(volume, [(1, 1, time) for time in seconds]) == pytest.approx(RAIN)


def test_python_has_the_measured_dates(monthly):
    volume = sg.interpolate(monthly, grid=sg.Grid.around(monthly, 4))
    for array in (volume.to_xarray(), sg.interpolate_lazily(monthly, res=4, chunks=2)):
        assert array.date.values.astype("M8[D]").astype(str).tolist() == MONTHS
        assert array.values[:, 1, 1] == pytest.approx(RAIN)
    assert volume.grid.nodes()[-17, 2] == as_seconds(np.datetime64(MONTHS[2]))
