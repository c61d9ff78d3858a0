"""The layouts of appendix H of the CF conventions, each holding the same three casts."""

import netCDF4
import numpy as np
import pyproj
import pytest

from shepard_gui.model.errors import DataError
from tests.formats.fields import rows_of

LON, LAT, COUNTS = np.array([10.5, 11, 12.25]), np.array([40.0, 42.5, 41]), [3, 1, 2]
CAST, DEPTH = np.repeat([0, 1, 2], COUNTS), np.array([5.0, 10, 20, 5, 5, 10])
HEAT = np.array([18.5, 17, 14.25, 19, 16.5, 15])
ROWS = sorted(np.column_stack([LON[CAST], LAT[CAST], DEPTH, HEAT]).tolist())
DOWN, CELSIUS = {"axis": "Z", "positive": "down", "units": "meters"}, {"units": "degree_Celsius"}
MIXED = [3, 0, 4, 1, 5, 2]


def padded(numbers):
    whole = np.full((3, 3), np.nan)
    whole[CAST, [0, 1, 2, 0, 0, 1]] = numbers
    return np.ma.masked_invalid(whole)


def placed(along="cast", lon=LON, lat=LAT):
    return {"a": (along, lon, {"units": "degrees_east"}), "b": (along, lat, {"standard_name": "latitude"})}


LAYOUTS = {
    "points": placed("obs", LON[CAST], LAT[CAST])
    | {"c": ("obs", DEPTH, DOWN), "heat": ("obs", HEAT, CELSIUS)},
    "orthogonal": placed() | {"c": ("c", [5.0, 10, 20], DOWN), "heat": ("c cast", padded(HEAT).T, CELSIUS)},
    "incomplete": placed()
    | {"c": ("cast c_", padded(DEPTH), DOWN), "heat": ("cast c_", padded(HEAT), CELSIUS)},
    "contiguous": placed()
    | {
        "n": ("cast", COUNTS, {"sample_dimension": "obs"}),
        "c": ("obs", DEPTH, DOWN),
        "heat": ("obs", HEAT, CELSIUS),
    },
    "indexed": placed()
    | {
        "of": ("obs", CAST[MIXED], {"instance_dimension": "cast"}),
        "c": ("obs", DEPTH[MIXED], DOWN),
        "heat": ("obs", HEAT[MIXED], CELSIUS),
    },
    "casts at stations": placed("station", LON[::-1], LAT[::-1])
    | {
        "of": ("cast", [2, 1, 0], {"instance_dimension": "station"}),
        "n": ("cast", COUNTS, {"sample_dimension": "obs"}),
        "c": ("obs", DEPTH, DOWN),
        "heat": ("obs", HEAT, CELSIUS),
    },
    "a dimension for each variable": placed("cast", [9, *LON], [39, *LAT])
    | {
        "n": ("cast", [2, *COUNTS], {"sample_dimension": "c_obs"}),
        "m": ("cast", [0, *COUNTS], {"sample_dimension": "heat_obs"}),
        "c": ("c_obs", [1, 2, *DEPTH], DOWN),
        "heat": ("heat_obs", HEAT, CELSIUS),
    },
}


@pytest.fixture
def written(tmp_path):
    def write(variables, format="NETCDF3_CLASSIC", records=None):
        with netCDF4.Dataset(path := tmp_path / "casts.nc", "w", format=format) as file:
            for name, (dimensions, cells, attributes) in variables.items():
                cells = np.ma.asarray(cells)
                for dimension, length in zip(dimensions.split(), cells.shape, strict=True):
                    if dimension not in file.dimensions:
                        file.createDimension(dimension, None if dimension == records else length)
                kind = "i2" if cells.dtype.kind == "i" or "scale_factor" in attributes else cells.dtype
                fill = None if kind == "S1" else -999
                variable = file.createVariable(name, kind, dimensions.split(), fill_value=fill)
                variable.setncatts(attributes)
                variable[...] = cells
        return path

    return write


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_points(read, written, layout):
    reading = read(written(LAYOUTS[layout]))
    assert sorted(rows_of(reading)) == ROWS and not reading.skipped and not reading.doubts
    labels = reading.points.labels
    assert (labels.geographic, labels.depth, labels.axis_unit(2), labels.value_unit) == (
        True,
        True,
        "m",
        "°C",
    )


@pytest.mark.parametrize(
    "format", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"]
)
@pytest.mark.parametrize("records", [None, "obs"])
def test_a_short_file_is_never_filled_with_zeros(read, written, format, records):
    data = written(LAYOUTS["indexed"], format, records).read_bytes()
    assert sorted(rows_of(read(data))) == ROWS
    for size in (len(data) - 1, len(data) - 30, 60):
        with pytest.raises(DataError, match="truncated"):
            read(data[:size])


def test_packed_series_of_named_stations(read, written):
    names = np.array([list("Koper"), list("12E3\0"), list("Bled\0")], "S1")
    rain = np.ma.masked_less([[1.5, 0, 2.25], [-1, 7, 3]], 0)
    series = placed("station") | {
        "name": ("station letters", names, {"cf_role": "timeseries_id"}),
        "alt": ("station", [3.0, 290, 475], {"axis": "Z", "positive": "up"}),
        "time": ("time", [0.0, 36], {"units": "hours since 2000-01-01 02:00:00 +02:00"}),
        "rain": ("time station", rain, {"scale_factor": 0.25, "add_offset": 10.0}),
    }
    points = read(written(series), time="time", group="name").points
    assert points.values.tolist() == [1.5, 0, 2.25, 7, 3] and points.dimensions == 2
    assert (points.times - 946_684_800).tolist() == [0, 0, 0, 129_600, 129_600] and points.labels.dates
    assert points.groups.tolist() == ["Koper", "12E3", "Bled", "12E3", "Bled"]


@pytest.mark.parametrize(
    "flags",
    [
        {
            "q": (
                "obs",
                [1, 4, 2, 1, 4, 3],
                {"flag_values": [1, 2, 3, 4], "flag_meanings": "PASS NOT_EVALUATED SUSPECT FAIL"},
            )
        },
        {
            "q": (
                "obs",
                [0, 3, 1, 0, 2, 1],
                {"flag_masks": [1, 2], "flag_meanings": "low_battery sensor_failure"},
            )
        },
        {"heat_QC": ("obs", np.array(list("14213 "), "S1"), {"conventions": "Argo reference table 2"})},
    ],
)
def test_values_that_are_flagged_as_bad_are_left_out(read, written, flags):
    path = written(LAYOUTS["points"] | flags | {"heat": ("obs", HEAT, {"ancillary_variables": "q"})})
    reading = read(path)
    assert reading.points.values.tolist() == HEAT[[0, 2, 3, 5]].tolist()
    assert "flagged" in [getattr(note, "code", "") for note in reading.notes]
    assert len(read(path, keep_flagged=True).points) == 6


def test_a_projected_grid_keeps_its_system(read, written):
    grid = {
        "x": ("x", [5e5, 5.1e5, 5.2e5], {"standard_name": "projection_x_coordinate", "units": "m"}),
        "y": ("y", [5e6, 5.1e6], {"standard_name": "projection_y_coordinate", "units": "m"}),
        "crs": ("", 0, pyproj.CRS(32633).to_cf()),
        "snow": ("y x", HEAT.reshape(2, 3), {"grid_mapping": "crs"}),
    }
    reading = read(written(grid, "NETCDF4"))
    assert rows_of(reading)[3] == [5e5, 5.1e6, 0, 19]
    assert pyproj.CRS(reading.points.labels.crs).to_epsg() == 32633


def in_degrees(points):
    return pyproj.Transformer.from_crs(points.labels.crs, 4326, always_xy=True).transform(*points.xyz[0, :2])


def on_axes(x, y, unit, mapping):
    return {
        "x": (
            "x",
            np.multiply(x, [1, 1.01, 1.02]),
            {"standard_name": "projection_x_coordinate", "units": unit},
        ),
        "y": ("y", np.multiply(y, [1, 1.01]), {"standard_name": "projection_y_coordinate", "units": unit}),
        "crs": ("", 0, mapping),
        "snow": ("y x", HEAT.reshape(2, 3), {"grid_mapping": "crs"}),
    }


@pytest.mark.parametrize("stated", ["in WKT", "in the axes' unit"])
@pytest.mark.parametrize(
    ("unit", "metres"),
    [("km", 1000), ("feet", 0.3048), ("US_survey_foot", 1200 / 3937), ("100 km", 1e5), ("Meter", 1)],
)
def test_projected_axes_have_their_own_unit(read, written, unit, metres, stated):
    mapping = pyproj.CRS(32633).to_cf()
    if stated != "in WKT":
        del mapping["crs_wkt"]
        mapping["false_easting"] /= metres
    points = read(written(on_axes(6e5 / metres, 5e6 / metres, unit, mapping), "NETCDF4")).points
    assert in_degrees(points) == pytest.approx(pyproj.Proj(32633)(6e5, 5e6, inverse=True), abs=1e-8)


def test_a_geostationary_satellite_s_radians(read, written):
    """The worked example of the GOES-R Product User Guide, volume 3, section 5.1.2.8.1."""
    mapping = {
        "grid_mapping_name": "geostationary",
        "perspective_point_height": 35_786_023.0,
        "semi_major_axis": 6_378_137.0,
        "semi_minor_axis": 6_356_752.31414,
        "longitude_of_projection_origin": -75.0,
        "latitude_of_projection_origin": 0.0,
        "sweep_angle_axis": "x",
    }
    points = read(written(on_axes(-0.024052, 0.095340, "rad", mapping), "NETCDF4")).points
    assert in_degrees(points) == pytest.approx((-84.690932, 33.846162), abs=1e-5)


@pytest.mark.parametrize(
    ("calendar", "units", "numbers", "dates"),
    [
        ("360_day", "days since 1850-01-01", [72165, 72255.5], ["2050-06-16", "2050-09-16T12"]),
        ("360_day", "months since 2000-01-01", [1, 14], ["2000-02-01", "2001-03-01"]),
        ("360_day", "days since 2001-01-01", [58, 59], ["2001-02-28T08", "2001-02-28T16"]),
        ("noleap", "hours since 2000-02-28", [0, 24], ["2000-02-28", "2000-03-01"]),
        ("365_day", "days since 0001-01-01", [0, 730], ["0001-01-01", "0003-01-01"]),
        ("all_leap", "days since 2001-01-01", [60, 366], ["2001-03-01", "2002-01-01"]),
    ],
)
def test_the_dates_of_a_model_s_calendar(read, written, calendar, units, numbers, dates):
    time = ("obs", np.repeat(np.array(numbers, float), 3), {"units": units, "calendar": calendar})
    reading = read(written(LAYOUTS["points"] | {"time": time}), time="time")
    assert np.unique(reading.points.times).tolist() == np.array(dates, "datetime64[s]").astype(int).tolist()
    assert any("February" in note for note in reading.notes) == (numbers == [58, 59])


def test_times_in_an_unknown_calendar_stay_numbers(read, written):
    time = ("obs", np.repeat([5.0, 700], 3), {"units": "days since 2000-01-01", "calendar": "mars"})
    points = read(written(LAYOUTS["points"] | {"time": time}), time="time").points
    assert (np.unique(points.times).tolist(), points.labels.dates) == ([5, 700], False)


@pytest.mark.parametrize(("unit", "downwards"), [("millibars", True), ("Pa", True), ("km", False)])
def test_levels_are_known_by_their_unit(read, written, unit, downwards):
    levels = {"lev": ("lev", [500.0, 850], {"units": unit}), "heat": ("lev cast", HEAT.reshape(2, 3), {})}
    points = read(written(placed() | levels)).points
    assert (points.xyz[:, 2].tolist(), points.labels.depth) == ([500] * 3 + [850] * 3, downwards)


@pytest.mark.parametrize(("modes", "name"), [("DDA", "TEMP_ADJUSTED"), ("DRD", "TEMP_BEST"), ("RRR", "TEMP")])
def test_argo_s_calibrated_values_are_preferred(read, written, modes, name):
    is_raw = np.array([mode == "R" for mode in modes])[CAST]
    profiles = placed() | {"DATA_MODE": ("cast", np.array(list(modes), "S1"), {})}
    for each, cells, attributes in (("PRES", DEPTH, {"axis": "Z"}), ("TEMP", HEAT, {})):
        profiles[each] = ("cast level", padded(cells), attributes)
        profiles[f"{each}_ADJUSTED"] = ("cast level", padded(np.where(is_raw, np.nan, cells - 1)), attributes)
    reading = read(path := written(profiles))
    assert reading.options.value == name and not reading.doubts
    assert np.array_equal(np.array(rows_of(reading))[:, 2:].T, np.array([DEPTH, HEAT]) - ~is_raw)
    as_sent = read(path, z="PRES", value="TEMP")
    assert sorted(rows_of(as_sent)) == ROWS and as_sent.points.labels.depth
    assert any(name in note for note in as_sent.notes) == (modes != "RRR")


def test_counts_that_do_not_fit_are_refused(read, written):
    with pytest.raises(DataError, match="'n' do not fit"):
        read(written(LAYOUTS["contiguous"] | {"n": ("cast", [3, 3, 3], {"sample_dimension": "obs"})}))


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "value", "count", "extremes"),
    [
        ("seacat_1DY11_profiles.nc", "temperature", 2376, (-1.6724, 25.9138)),
        ("2902696_prof.nc", None, 5797, (2.447, 31.098)),
    ],
)
def test_real_profiles(read, real_data, name, value, count, extremes):
    reading = read(real_data / "netcdf" / name, value=value)
    points = reading.points
    assert (len(points), points.dimensions, points.labels.depth, points.labels.value_unit) == (
        count,
        3,
        True,
        "°C",
    )
    assert points.range == pytest.approx(extremes, abs=1e-4) and not reading.doubts
