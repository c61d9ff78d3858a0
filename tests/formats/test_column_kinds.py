"""Kinds of table that are easily misread, each in its stored case and in other names and layouts."""

import json
import warnings
from pathlib import Path

import numpy as np
import pyproj
import pytest

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.model.errors import DataError
from shepard_gui.model.settings.read_options import ReadOptions
from shepard_gui.model.task import Task
from shepard_gui.project.document import Source
from shepard_gui.project.parts import with_keywords
from shepard_gui.workflow import load
from shepard_gui.workflow.arranging import arranged

CASES = Path(__file__).parents[1] / "cases"
EXPECTED = json.loads((CASES / "columns.json").read_text())
RANDOM = np.random.default_rng(5)
COUNT = 30
U, V = RANDOM.random((2, COUNT))
LON, LAT = (14 + U).round(4), (46 + V).round(4)
X, Y = (450_000 + 9000 * U).round(), (5_100_000 + 9000 * V).round()
#: Two smooth fields, and whole numbers that have nothing to do with the place.
SMOOTH, RELIEF = (10 + 6 * U + 3 * V**2).round(2), (400 + 300 * V + 100 * np.sin(3 * U)).round(1)
CODES = RANDOM.integers(10, 250, COUNT)
NAMES = [f"S{n}" for n in range(COUNT)]
EVERY_FIFTH = np.arange(COUNT) % 5 == 2


@pytest.fixture
def read(saved):
    """Reads a file, its text, or a header with the columns under it."""

    def read(content, *columns, **settings):
        if columns:
            rows = zip(*(np.asarray(column).tolist() for column in columns), strict=True)
            content = "\n".join([content, *(",".join(map(str, row)) for row in rows)]).lstrip()
        path = content if isinstance(content, Path) else saved(content)
        return load(with_keywords(Source(str(path)), settings), Task())

    return read


def codes(reading):
    return [doubt.code for doubt in reading.doubts]


def holds(reading, x, y, values):
    points = reading.points
    found = np.column_stack([points.xyz[:, :2], points.values])
    np.testing.assert_allclose(found, np.column_stack([x, y, values]), rtol=0, atol=1e-6)
    return points.dimensions == 2


@pytest.mark.parametrize("name", EXPECTED)
def test_stored_cases_in_python_and_on_the_command_line(read, capsys, name):
    expected = EXPECTED[name]
    flags = expected.get("flags", "").split()
    assert run(["info", str(CASES / name), "--json", *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["points"], found["range"]) == (expected["points"], expected["range"])
    np.testing.assert_allclose(found["bounds"], expected["bounds"], atol=1e-4, rtol=0)
    assert len(found["doubts"]) <= ("or_a_doubt_about" in expected)
    assert all(a in b for a, b in zip(expected.get("period", ()), found["period"] or (), strict=False))
    settings = {flag[2:].replace("-", "_"): word for flag, word in zip(flags[::2], flags[1::2], strict=True)}
    assert [each._asdict() for each in sg.column_roles(CASES / name, **settings)] == found["roles"]
    assert [each["column"] for each in found["roles"]] == found["columns"]
    with warnings.catch_warnings(action="ignore"):
        points = sg.read_points(CASES / name, **settings)
    # A project spells the choices out, and must read the same again.
    again = read(CASES / name, **{**settings, **vars(read(CASES / name, **settings).options)}).points
    assert (len(points), list(points.range)) == (found["points"], found["range"])
    assert np.array_equal(again.xyz, points.xyz) and np.array_equal(again.values, points.values)


def test_every_column_has_a_role_and_a_reason(read, capsys, tmp_path):
    header = "site,lon,lat,date,n_obs,temp,temp_qc,salinity,habitat,blank"
    same = [["2024-07-15"] * COUNT, CODES, SMOOTH, np.where(EVERY_FIFTH, "bad", "good"), RELIEF / 13]
    reading = read(header, NAMES, LON, LAT, *same, ["reef", "sand"] * 15, [""] * COUNT)
    assert [each.verdict for each in reading.roles] == [
        *("identifier", "position", "position", "time", "count", "value (a guess)", "flag"),
        *("other measurement", "category (a guess)", "unused"),
    ]
    run(["info", str(tmp_path / "points.csv")])
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "temp_qc flag the rows that it marks as bad are left out" in lines


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("xyzzy", CODES),
        ("prelievo", 43_500 + CODES),
        ("gemessen", 43_500.25 + CODES),
        ("jour", 190_401 + CODES % 28),
        ("t0", 1_554_000_000.5 + 9000 * CODES),
        ("gps_sec", 1_554_000_000.5 + 9000 * U),
        ("vuosi", 1990 + CODES % 30),
    ],
)
def test_the_numbers_tell_a_code_or_a_date_in_any_language(read, name, cells):
    reading = read(f"lon,lat,{name},qwert", LON, LAT, cells, SMOOTH)
    assert holds(reading, LON, LAT, SMOOTH)
    [doubt] = reading.doubts
    assert name in doubt and "qwert" in doubt


@pytest.mark.parametrize(
    "name", ["nobs", "num_samples", "Anzahl Messungen", "QF", "ping", "WBAN", "UTM zone"]
)
def test_a_name_that_the_numbers_bear_out_needs_no_doubt(read, name):
    reading = read(f"lon,lat,{name},qwert", LON, LAT, CODES * 0 + 2 if name == "QF" else CODES, SMOOTH)
    assert holds(reading, LON, LAT, SMOOTH) and not reading.doubts


def test_whole_numbers_that_are_measured_stay_the_value(read):
    for name, cells in (("abc", RELIEF.round()), ("Cu", CODES), ("abc (nT)", 48_000 + CODES)):
        reading = read(f"x,y,{name},qwert", X, Y, cells, SMOOTH)
        assert holds(reading, X, Y, cells) and not reading.doubts


@pytest.mark.parametrize("start", [43_500, 58_500, 2_459_000, 1.55e9])
def test_the_times_along_a_track_are_smooth_but_not_the_value(read, start):
    order = np.argsort(X)
    columns = X[order], Y[order], start + 20 * U[order].round(4), SMOOTH[order]
    reading = read("x,y,befahren,qwert", *columns)
    assert holds(reading, *columns[:2], columns[3]) and codes(reading) == ["value-or-other"]


@pytest.mark.parametrize("name", ["Pegelnummer", "postcode"])
def test_numbers_that_are_given_out_by_region_are_not_the_value(read, name):
    assert holds(read(f"x,y,{name},qwert", X, Y, (21_000 + 900 * U).round(), SMOOTH), X, Y, SMOOTH)


@pytest.mark.parametrize("name", ["Cd", "cd", "Cd (mg/kg)", "soil_Cd"])
def test_cadmium_is_no_code(read, name):
    reading = read(f"x,y,parm_cd,{name},Zn", X, Y, CODES * 0 + 60, SMOOTH, RELIEF)
    assert holds(reading, X, Y, SMOOTH) and not reading.doubts


def test_x_may_be_said_to_point_north(read):
    assert holds(read("X (North),Y (East),qwert", Y, X, SMOOTH), X, Y, SMOOTH)


def test_an_upper_limit_with_a_separator_of_thousands(read):
    reading = read("x,y,Cu", X, Y, np.where(EVERY_FIFTH, '">10,000"', SMOOTH))
    assert holds(reading, X, Y, np.where(EVERY_FIFTH, 10_000, SMOOTH))


def test_names_that_only_resemble_a_code_are_not_passed_over_in_silence(read):
    for name in ("calidad", "level"):
        assert holds(read(f"x,y,{name},qwert", X, Y, RELIEF.round(), SMOOTH), X, Y, RELIEF.round())
    assert codes(read("x,y,bird_count,qwert", X, Y, CODES, SMOOTH)) == ["value-or-other"]
    assert read("lon_s,lat_s,lon_e,lat_e,v", LON, LAT, LON, LAT, SMOOTH).points.xyz[:, 1].min() > 0


def test_station_numbers_may_follow_the_map(read):
    assert holds(
        read("kennung,lat,lon,qwert", 10_000 + 90 * np.argsort(np.argsort(U)), LAT, LON, SMOOTH),
        LON,
        LAT,
        SMOOTH,
    )


@pytest.mark.parametrize(
    "header", ["x,y,z,beam", "x,y,Tiefe,Strahl", "E,N,głębokość [m],xyzzy", "x,y,elev,xyzzy"]
)
def test_soundings_are_a_map_of_the_depth(read, header):
    assert holds(read(header, X, Y, SMOOTH, CODES), X, Y, SMOOTH)


@pytest.mark.parametrize("height", ["Z", "z_masl", "station_height", "Wysokość n.p.m.", "altitud (msnm)"])
def test_stations_on_the_ground_are_a_map(read, height):
    reading = read(f"name,X,Y,{height},qwert", NAMES, X, Y, RELIEF, SMOOTH)
    assert holds(reading, X, Y, SMOOTH) and reading.possible_z == height and len(reading.doubts) <= 1


def test_clouds_and_holes_stay_3d_without_a_doubt(read):
    for seed in range(40):
        cloud = read("x,y,z,conc", *np.random.default_rng(seed).random((4, 12 + seed)).round(3))
        assert (cloud.points.dimensions, cloud.doubts) == (3, ())
    down = np.tile(np.arange(0, 50, 5), 3)
    inclined = read("station,x,y,z,au", NAMES, X[:3].repeat(10) + down, Y[:3].repeat(10), 300 - down, SMOOTH)
    assert (inclined.points.dimensions, inclined.doubts) == (3, ())


@pytest.mark.parametrize(
    "header",
    [
        "BHID,X,Y,Z,DEPTH,AZIMUTH",
        "Hole,E,N,Elevation,EOH,Dip",
        "well,x,y,z,TD,azi",
        "Forage,X,Y,Z,Longueur,dip",
    ],
)
def test_collars_are_a_map_of_the_ground(read, header):
    assert holds(read(header, NAMES, X, Y, RELIEF, CODES * 1.5, CODES[::-1]), X, Y, RELIEF)


@pytest.mark.parametrize(
    "header", ["x,y,u,v", "lon,lat,u10,v10", "lon,lat,east,north", "lon,lat,East (m/s),North (m/s)", ""]
)
def test_the_first_component_of_a_plane_vector_is_the_value(read, header):
    u, v = np.sin(3 * U + V).round(3), np.cos(4 * V).round(3)
    assert holds(read(header, LON, LAT, u, v), LON, LAT, u)


def test_few_scattered_vectors_without_names_are_never_3d_in_silence(read):
    for seed in range(30):
        random = np.random.default_rng(seed)
        (x, y), (u, v) = 100 * random.random((2, 6 + seed // 2)), random.normal(size=(2, 6 + seed // 2))
        assert len(read("", x, y, u + 3 * (seed % 2), v).doubts) == 1
        for cloud in (random.random((4, 12 + seed)), random.normal(size=(4, 12 + seed))):
            assert read("", *cloud).points.dimensions == 3


@pytest.mark.parametrize(
    "names",
    ["Enlem,Boylam", "breedtegraad,lengtegraad", "Lintang,Bujur", "Latitudine,Longitudine", "위도,경도"],
)
def test_latitude_first_in_other_languages(read, names):
    reading = read(f"{names},qwert", LAT, LON, SMOOTH)
    assert holds(reading, LON, LAT, SMOOTH) and reading.points.labels.geographic and not reading.doubts


@pytest.mark.parametrize(
    "names",
    [
        "lon_W,lat_S",
        "Longitude (°W),Latitude (°S)",
        "West longitude,South latitude",
        "Longitud (°O),Latitud (°S)",
    ],
)
def test_degrees_west_and_south_are_negative(read, names):
    assert holds(read(f"{names},v", LON, LAT, SMOOTH), -LON, -LAT, SMOOTH)
    assert holds(read(f"{names},v", -LON, -LAT, SMOOTH), -LON, -LAT, SMOOTH)


def test_packed_degrees_with_a_letter(read):
    reading = read("lat,lon,v", ["453036N", "S0130", "4530.6N"], ["0121500E", "W07545", "918E"], [1, 2, 3])
    assert holds(reading, [12.25, -75.75, 9.3], [45.51, -1.5, 45.51], [1, 2, 3])


@pytest.mark.parametrize(("lon", "lat"), [(LAT, LON), (-1, -1), (-LON, LAT), (0, LAT), (99.99, 9.99)])
def test_false_positions_are_left_out(read, lon, lat):
    columns = np.where(EVERY_FIFTH, lon, LON), np.where(EVERY_FIFTH, lat, LAT), SMOOTH
    reading, kept = read("lon,lat,v", *columns), ~EVERY_FIFTH
    assert holds(reading, LON[kept], LAT[kept], SMOOTH[kept]) and codes(reading) == ["false-positions"]
    assert len(read("lon,lat,v", *columns, far_points="keep").points) == COUNT


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("QC", "pass", "FAIL"),
        ("Prüfung", "gut", "verworfen"),
        ("is_valid", 1, 0),
        ("rejected", "no", "yes"),
        ("outlier", 0, 1),
        ("keep", 1, 0),
        ("exclude", 0, 1),
        ("Gültig", "ja", "nein"),
        ("Kontrolle", "plausibel", "unplausibel"),
    ],
)
def test_flagged_rows_are_left_out(read, name, good, bad):
    columns, kept = (X, Y, np.where(EVERY_FIFTH, bad, good), SMOOTH), ~EVERY_FIFTH
    assert holds(read(f"x,y,{name},temp", *columns), X[kept], Y[kept], SMOOTH[kept])
    assert holds(read(f"x,y,{name},temp", *columns, keep_flagged=True), X, Y, SMOOTH)


def test_a_flag_of_unknown_codes_is_a_doubt_but_only_for_its_own_column(read):
    table = ("x,y,temp,salinity,sal_qc", X, Y, SMOOTH, RELIEF, np.where(EVERY_FIFTH, 4, 1))
    assert not read(*table).doubts
    reading = read(*table, value="salinity")
    assert (len(reading.points), codes(reading)) == (COUNT, ["unapplied-flag"])
    for answer, count in zip(reading.doubts[0].answers, (30, 24, 6), strict=True):
        answered = read(*table, value="salinity", where=[answer.settings[0].value])
        assert (len(answered.points), answered.doubts) == (count, ())


@pytest.mark.parametrize(
    ("name", "kinds"), [("Szenario", ["hoch", "basis", "tief"]), ("Etage", [2, 0, 5]), ("layer", [3, 1, 2])]
)
def test_the_first_layer_is_read_alone(read, name, kinds):
    table = (f"x,y,{name},qwert", X[:10].repeat(3), Y[:10].repeat(3), kinds * 10, SMOOTH)
    reading = read(*table)
    assert holds(reading, X[:10], Y[:10], SMOOTH[::3]) and (codes(reading), reading.skipped) == (
        ["layers"],
        0,
    )
    second = read(*table, where=[reading.doubts[0].answers[1].settings[0].value])
    assert holds(second, X[:10], Y[:10], SMOOTH[1::3]) and not second.doubts


@pytest.mark.parametrize(
    ("name", "kinds"),
    [("Szenario", ["tief", "basis", "hoch"]), ("Etage", ["EG", "1.OG", "2.OG"]), ("layer", [1, 2, 3])],
)
def test_values_that_grow_from_layer_to_layer_are_one_quantity_and_no_axis(read, name, kinds):
    values = np.outer(SMOOTH[:10], [1, 3, 9]).ravel()
    reading = read(f"x,y,{name},qwert", X[:10].repeat(3), Y[:10].repeat(3), kinds * 10, values)
    assert holds(reading, X[:10], Y[:10], SMOOTH[:10])
    assert (codes(reading), reading.points.labels.value) == (["layers"], "qwert")


def test_rocks_logged_down_holes_are_no_quantities(read):
    place, z = (X[:3].repeat(10), Y[:3].repeat(10)), np.tile(-50.0 * np.arange(1, 11), 3)
    reading = read("x,y,z,rock", *place, z, np.where(z > -220, "sand", "shale"))
    assert (len(reading.points), codes(reading)) == (COUNT, ["classes-as-text"])
    assert read("x,y,z,rock", *place, z, np.where(z > -220, 1, 2)).points.dimensions == 3


@pytest.mark.parametrize(("name", "mark"), [("WAP7", 100), ("rsrp_dBm", 0), ("RSSI", 127)])
def test_a_mark_for_not_heard_beside_signals_of_a_wide_range(read, name, mark):
    signal, heard = (-104 + 70 * U).round(), ~EVERY_FIFTH
    reading = read(f"x,y,{name}", X, Y, np.where(heard, signal, mark))
    assert holds(reading, X[heard], Y[heard], signal[heard]) and codes(reading) == ["stand-in-value"]
    assert len(read(f"x,y,{name}", X, Y, [mark, *signal[1:]]).points) == COUNT - 1


def test_a_flag_of_detection_is_not_unapplied(read):
    reading = read("x,y,lead,detect_flag", X, Y, SMOOTH, np.where(EVERY_FIFTH, "N", "Y"), non_detects="half")
    assert holds(reading, X, Y, SMOOTH / (1 + EVERY_FIFTH)) and not reading.doubts


@pytest.mark.parametrize(("name", "cell", "unit"), [("CoordUnits", "metres", "m"), ("xy_uom", "feet", "ft")])
def test_a_column_gives_the_unit_of_the_position(read, name, cell, unit):
    reading = read(f"x,y,v,{name}", X, Y, SMOOTH, [cell] + [""] * (COUNT - 1))
    assert holds(reading, X, Y, SMOOTH) and reading.points.labels.units[:2] == (unit, unit)


def test_depths_in_two_units_are_brought_to_the_first(read):
    depth, in_feet = np.tile(np.arange(1.0, 11), 3), np.arange(COUNT) >= 20
    cells = np.where(in_feet, depth / 0.3048, depth), np.where(in_feet, "ft", "m")
    points = read("x,y,depth,depth_unit,v", X[:3].repeat(10), Y[:3].repeat(10), *cells, SMOOTH).points
    np.testing.assert_allclose(np.abs(points.xyz[:, 2]), depth)
    assert points.labels.units[2] == "m"


@pytest.mark.parametrize(("name", "form"), [("EPSG", "{}"), ("crs", "EPSG:{}")])
def test_a_column_of_epsg_codes(read, name, form):
    first, second = (np.array(pyproj.Proj(f"EPSG:{code}")(LON, LAT)) for code in (32633, 3794))
    cells = np.where(EVERY_FIFTH, form.format(3794), form.format(32633))
    reading = read(f"x,y,{name},v", *np.where(EVERY_FIFTH, second, first), cells, SMOOTH)
    np.testing.assert_allclose(reading.points.xyz[:, :2], first.T, rtol=0, atol=0.01)
    assert pyproj.CRS(reading.points.labels.crs).to_epsg() == 32633 and not reading.doubts
    # The code of a system that the degrees were converted from.
    reading = read(f"lon,lat,v,{name}", LON, LAT, SMOOTH, [form.format(32633)] * COUNT)
    assert holds(reading, LON, LAT, SMOOTH) and reading.points.labels.geographic


@pytest.mark.parametrize(
    ("cells", "base", "latitude"), [(("32T", "33T"), 32600, 46), (("32 S", "33 S"), 32700, -33)]
)
def test_two_utm_zones_become_the_first(read, cells, base, latitude):
    lon, lat = 11.5 + U, latitude + V
    west, east = (np.array(pyproj.Proj(f"EPSG:{base + zone}")(lon, lat)) for zone in (32, 33))
    is_west = lon < 12
    table = ("zone,x,y,v", np.where(is_west, *cells), *np.where(is_west, west, east), SMOOTH)
    assert holds(read(*table), *(west if is_west[0] else east), SMOOTH)
    assert holds(read(*table, utm_zone="33" + "NS"[latitude < 0]), *east, SMOOTH)


def test_the_zones_of_a_field_move_no_point(read):
    reading = read("x,y,zone,yield", X, Y, 1 + CODES % 3, SMOOTH)
    assert holds(reading, X, Y, SMOOTH) and not reading.doubts


@pytest.mark.parametrize("zone", ["CEST", "+02:00", "UTC+2", "2", "Europe/Ljubljana"])
def test_a_column_of_time_zones(read, zone):
    same = [[cell] * COUNT for cell in ("2024-07-15", "14:00", zone)]
    reading = read("lon,lat,date,clock,timezone,qwert", LON, LAT, *same, SMOOTH, time="date+clock")
    assert holds(reading, LON, LAT, SMOOTH)
    assert set(reading.points.times) == {np.datetime64("2024-07-15T12:00:00").astype(float)}


def test_letters_of_a_zone_on_another_continent_are_a_doubt(read):
    for lon, doubts in ((LON - 104, []), (LON + 102, ["zone-letters"])):
        assert (
            codes(read("lon,lat,t,v", lon, LAT, ["2024-01-05 7:00 PM CST"] * COUNT, SMOOTH, time="t"))
            == doubts
        )


def test_negative_limits_are_non_detects_only_among_concentrations(read):
    cells = np.where(EVERY_FIFTH, -5, SMOOTH)
    assert holds(read("x,y,As", X, Y, cells, non_detects="half"), X, Y, np.where(EVERY_FIFTH, 2.5, SMOOTH))
    assert holds(read("x,y,As", X, Y, cells, nodata="none"), X, Y, cells)
    unknown = read("x,y,arseen", X, Y, cells)
    assert holds(unknown, X, Y, cells) and codes(unknown) == ["stand-in-value"]


def test_a_sign_apart_under_a_name_of_its_own(read):
    rows = [f"{x} {y} {'<' * int(low)} {v}" for x, y, low, v in zip(X, Y, EVERY_FIFTH, SMOOTH, strict=True)]
    for header in ("x y sign zinc", "Survey of May\nx y zinc"):
        reading = read("\n".join([header, *rows]), non_detects="half")
        assert holds(reading, X, Y, SMOOTH / (1 + EVERY_FIFTH))


@pytest.mark.parametrize(("corner", "gap"), [("", ","), ("lat/lon", ";"), ("", " "), ("0", "\t")])
def test_a_matrix_is_a_point_for_each_cell(read, corner, gap):
    across, down = [10, 11, 12, 13], [48, 47, 46, 45, 44]
    rows = [[corner, *across], *([y, *(x * y / 8 for x in across)] for y in down)]
    reading = read("Rain\n" + "\n".join(gap.join(map(str, row)) for row in rows) + "\nMean of all: 70")
    x, y = np.tile(across, 5), np.repeat(down, 4)
    assert holds(reading, x, y, x * y / 8) and reading.points.labels.geographic == ("lat" in corner)


def test_rising_numbers_under_a_header_are_no_matrix(read):
    assert len(read("x,y,z,a,b", *np.arange(30).reshape(6, 5).T).points) == 6


def test_tecplot_with_a_name_on_each_line_and_elements_after_the_nodes(read):
    head = 'TITLE = "a"\nVARIABLES = "X"\n"Y"\n"Wall temp"\nZONE T="z"\n Nodes=3, Elements=1\n DATAPACKING='
    body = "\n DT=(SINGLE SINGLE SINGLE )\n0 0 5.5\n1 0 6.5\n0 1 7.5\n1 2 3\n"
    reading = read(f"{head}POINT{body}")
    assert (
        holds(reading, [0, 1, 0], [0, 0, 1], [5.5, 6.5, 7.5]) and reading.points.labels.value == "Wall temp"
    )
    with pytest.raises(DataError, match="Tecplot file in block format"):
        read(f"{head}BLOCK{body}")


def test_a_column_for_each_sensor(read):
    logger, places = CASES / "wide-logger-a.csv", str(CASES / "wide-logger-places.csv")
    reading = read(logger, join=[places], time="auto")
    cells = np.loadtxt(logger, delimiter=",", skiprows=1, usecols=range(1, 7))
    x, y = np.tile(np.loadtxt(places, delimiter=",", skiprows=1)[:, 1:], (5, 1)).T
    assert holds(reading, x, y, cells.ravel()) and len(set(reading.points.times)) == 5 and not reading.doubts
    assert arranged([places, str(logger)], Task())[0].preparation.join == (places,)


def test_a_surveyors_list_may_have_the_northing_first(read):
    assert codes(read(CASES / "northing-first-a.csv")) == ["northing-first"]
    assert not read("", NAMES, X, Y, RELIEF, ["TOP"] * COUNT).doubts


#: What release 1.1.0 read: the number of points, their dimensions, the value and the least x.
READ_BY_THE_RELEASE = {
    "array-order-a.npz": (24, 3, "pos_0", -41.94),
    "bad-flag-a.csv": (20, 2, "salinity", 4.1166),
    "date-value-a.csv": (16, 2, "sampled", -3.85914),
    "false-position-a.csv": (24, 2, "water_temp", -69.781),
    "flag-value-a.csv": (18, 2, "n_obs", -64.776),
    "foreign-axes-a.csv": (14, 2, "Opad [mm]", 50.5851),
    "grid-as-table-a.csv": (9, 3, "value", 200.0),
    "hole-length-a.csv": (15, 2, "MAX_DEPTH", 348207.3),
    "not-heard-a.csv": (36, 2, "WAP012", 0.225),
    "over-range-a.csv": (16, 2, "Ag_ppm", 603107.0),
    "particle-id-a.vtk": (24, 3, "id", 0.218),
    "sounding-a.csv": (24, 3, "Beam", -76.431022),
    "stacked-a.csv": (27, 2, "thickness", 455273.5),
    "station-height-a.csv": (32, 3, "annual_precip_mm", 613259.0),
    "two-zones-a.csv": (18, 2, "UTM_Zone", 289788.0),
    "west-positive-a.csv": (14, 2, "Oxygen (mg/L)", 87.314),
}


@pytest.mark.parametrize("name", READ_BY_THE_RELEASE)
def test_a_project_of_the_last_release_reads_what_it_read(tmp_path, name):
    stored = {"format": "shepard-project", "version": 2, "source": {"path": str(CASES / name)}}
    (tmp_path / "old.shepard").write_text(json.dumps(stored))
    sg.Project.load(tmp_path / "old.shepard").save(tmp_path / "new.shepard")
    points = load(sg.Project.load(tmp_path / "new.shepard").source, Task()).points
    assert (len(points), points.dimensions, points.labels.value, points.bounds[0][0]) == READ_BY_THE_RELEASE[
        name
    ]


@pytest.mark.realdata
def test_doubts_are_rare_in_real_data(real_data):
    suffixes = (".csv", ".txt", ".dat", ".xyz", ".nc", ".vtp", ".vtk", ".las", ".npy", ".gpkg", ".ply")
    doubted, read = {}, 0
    for path in sorted(p for p in real_data.glob("*/*") if p.suffix in suffixes):
        try:
            reading = load(Source(str(path), ReadOptions(time="auto")), Task())
        except DataError:
            continue
        read += 1
        doubted |= {path.name: codes(reading)} if reading.doubts else {}
    assert read >= 35
    # A survey has no positions, rocks are text, and 141 of the conductivities are 0.
    assert len(doubted.pop("survey_BABBITT.csv")) >= 1
    assert doubted == {
        "kimberlina_formations.csv": ["classes-as-text"],
        "seacat_1DY11_profiles.nc": ["stand-in-value"],
        "venice_acm.csv": ["classes-as-text"],
    }
