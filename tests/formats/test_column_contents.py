"""The checks that look at what the columns hold. Their names are made up where they must not matter."""

import numpy as np
import pytest

from shepard_gui.datasets.locations import read_locations, write_values_at
from shepard_gui.datasets.reading import AmbiguityError, read_file, read_table
from shepard_gui.formats.readers.text import parse_table
from shepard_gui.formats.tables.parsing import rows as text_rows
from shepard_gui.formats.tables.parsing.blocks import side_by_side
from shepard_gui.formats.tables.table import table_of
from shepard_gui.model.errors import DataError
from shepard_gui.model.settings.read_options import ReadOptions
from shepard_gui.model.task import Task
from shepard_gui.project.document import Source
from shepard_gui.shipped import SAMPLES
from shepard_gui.workflow import load

RANDOM = np.random.default_rng(3)
X, Y, V, W = RANDOM.uniform((500, 700, 1, 1), (600, 800, 9, 9), (24, 4)).round(2).T
#: Six holes of four samples.
HX, HY, LEVELS = X[:6].repeat(4), Y[:6].repeat(4), np.tile([2, 7, 15, 31], 6)


def csv(**columns):
    lines = [columns, *zip(*columns.values(), strict=True)]
    return "\n".join(",".join(map(str, line)) for line in lines).replace("__", " ")


def codes(reading):
    return [doubt.code for doubt in reading.doubts]


def with_answer(read, text, doubt, label):
    [answer] = [answer for answer in doubt.answers if answer.label == label]
    return read(text, **{setting.keyword: setting.value for setting in answer.settings})


@pytest.mark.parametrize(
    "other",
    [
        np.arange(24) + 5001,
        np.arange(24) % 8 + 1,
        np.arange(24) * 0.25,
        np.sort(RANDOM.integers(400_000, 900_000, 24)),
        RANDOM.integers(1, 4, 24),
        20240701 + RANDOM.integers(0, 28, 24),
        -X,
    ],
    ids=["counter", "grid index", "clock", "ids", "codes", "dates", "copy of x"],
)
def test_what_measures_nothing_is_not_the_value(read, other):
    reading = read(csv(x=X, y=Y, aaa=other, bbb=V))
    assert (reading.points.values.tolist(), reading.doubts) == (V.tolist(), ())


def test_parts_of_a_date_are_not_the_value(read):
    day, month = RANDOM.integers(13, 29, 24), RANDOM.integers(1, 13, 24)
    assert read(csv(x=X, y=Y, a=day, b=month, c=2001 + day, d=V)).points.labels.value == "d"


@pytest.mark.parametrize(("other", "code"), [(np.arange(24), "value-counts"), (X, "value-is-coordinate")])
def test_such_a_value_is_doubted_if_there_is_no_other(read, other, code):
    text = csv(x=X, y=Y, z=V, aaa=other)
    [doubt] = read(text).doubts
    assert (
        doubt.code == code and with_answer(read, text, doubt, "z, in 2D").points.values.tolist() == V.tolist()
    )
    assert not read(text, value="aaa").doubts


@pytest.mark.parametrize("name", ["Y (ppm)", "Y_ppm", "Y", "Index", "Depth to water", "N"])
def test_elevation_does_not_become_the_value(read, name):
    reading = read(csv(easting=HX, northing=HY, elevation=300 - LEVELS, **{name: V}))
    assert (reading.choice, reading.doubts) == (
        f"x = easting, y = northing, z = elevation, value = {name}",
        (),
    )


def test_depth_to_water_is_measured_and_no_axis(read):
    dates = np.tile([f"2024-0{month}-15" for month in range(1, 5)], 6)
    reading = read(csv(x=HX, y=HY, date=dates, elevation=HX / 2, Depth__to__water=V))
    assert reading.choice == "x = x, y = y, value = Depth to water (2D)"


def test_an_empty_column_is_not_passed_over_in_silence(read):
    with pytest.raises(AmbiguityError, match="'grade' holds no numbers"):
        read(csv(x=HX, y=HY, elevation=300 - LEVELS, grade=[""] * 24))
    assert codes(read(csv(x=X, y=Y, elevation=V, grade=["NA"] * 24))) == ["value-is-vertical"]
    assert codes(read(csv(x=X, y=Y, elevation=V, remarks=[""] * 24))) == []


def test_a_height_of_the_station_is_not_the_samples(read):
    reading = read(csv(x=HX, y=HY, z=HX / 2, depth=LEVELS, grade=V))
    assert (reading.points.xyz[:, 2].tolist(), reading.doubts) == (LEVELS.tolist(), ())
    assert read(csv(x=HX, y=HY, depth=HX / 2, grade=V)).points.dimensions == 2


def test_a_column_that_runs_down_each_place_is_offered_as_z(read):
    text = csv(x=HX, y=HY, aaa=LEVELS, bbb=V)
    reading = read(text)
    assert (reading.choice, codes(reading)) == ("x = x, y = y, z = aaa, value = bbb", ["z-by-shape"])
    assert not with_answer(read, text, reading.doubts[0], "It is the time").doubts


def test_the_airs_pressure_is_no_axis(read):
    hours = np.tile([f"2024-07-15T0{hour}:00" for hour in range(4)], 6)
    assert (
        read(csv(lon=HX / 10, lat=HY / 10, time=hours, pressure=1010 + LEVELS / 10, t=V)).points.dimensions
        == 2
    )


def test_intervals_lie_at_their_middles(read):
    text = csv(x=HX, y=HY, a=np.tile([0, 2, 6, 7], 6), b=np.tile([2, 6, 7, 9], 6), grade=V)
    reading = read(text)
    assert reading.points.xyz[:4, 2].tolist() == [1, 4, 6.5, 8] and reading.points.labels.depth
    assert reading.points.labels.value == "grade" and not read(text, **vars(reading.options)).doubts


def test_kinds_that_differ_in_size_are_not_one_field(read):
    kinds = ["p", "q"] * 12
    mixed = read(csv(x=X[:12].repeat(2), y=Y[:12].repeat(2), aaa=kinds, bbb=V * ([1, 500] * 12)))
    assert (mixed.points.values.tolist(), codes(mixed), mixed.skipped) == (
        V[::2].tolist(),
        ["mixed-quantities"],
        0,
    )
    assert [answer.settings[0].value for answer in mixed.doubts[0].answers] == [
        "aaa = p",
        "aaa = q",
        "aaa in p, q",
    ]
    alike = read(csv(x=X[:12].repeat(2), y=Y[:12].repeat(2), aaa=kinds, bbb=V))
    assert (len(alike.points), codes(alike)) == (24, ["layers"])


def test_wells_that_share_a_position_are_no_layers(read):
    nests, names = np.tile([0, 0, 0, 1, 1, 2], 4), ["A1", "A2", "A3", "B1", "B2", "C1"] * 4
    dates = np.repeat([f"2024-0{month}-01" for month in range(1, 5)], 6)
    reading = read(csv(x=X[nests], y=Y[nests], well=names, date=dates, nitrate=V), time="date")
    assert (reading.points.values.tolist(), codes(reading)) == (V.tolist(), [])


def test_ore_and_waste_are_one_field(read):
    grades, rocks = V * ([1, 500] * 12), ["waste", "ore"] * 12
    assert not read(csv(x=X, y=Y, rock=rocks, grade=grades)).doubts
    assert not read(csv(x=HX, y=HY, z=LEVELS, unit=rocks, grade=grades)).doubts
    assert not read(csv(x=HX, y=HY, aaa=LEVELS, rock=rocks, grade=grades), z="aaa").doubts


def test_several_units_are_not_one_field(read):
    reading = read(csv(x=X, y=Y, result=V, units=["mg/L", "mg/l", "NTU"] * 8))
    assert (len(reading.points), codes(reading), reading.points.labels.value_unit) == (
        16,
        ["mixed-units"],
        "mg/L",
    )


@pytest.mark.parametrize("gap", [",", ""])
def test_tables_side_by_side_are_told_apart(read, gap):
    text = f"well,result,{gap}well,x,y\nA,1.5,{gap}B,1,2\nA,2.5,{gap}A,3,4\nB,3.5,{gap},,\nB,<1,{gap},,\n"
    left, right = side_by_side(parse_table(text, ReadOptions(), Task()))
    assert left.columns[1].typed().tolist() == ["1.5", "2.5", "3.5", "<1"]
    assert (right.names, right.columns[0].texts(), right.rows.tolist()) == (
        ("well", "x", "y"),
        ["B", "A"],
        [2, 3],
    )
    assert codes(read(text)) == ["side-by-side"]


def test_an_empty_column_within_one_table_parts_nothing(read):
    assert not read(csv(x=X, y=Y, **{"": [""] * 24}, grade=V)).doubts
    assert not read(csv(x=X, y=Y, **{"": [""] * 24}, grade=[*V[:-1], ""])).doubts


def blanked(cells, every=4):
    return [cell if row % every == 0 else "" for row, cell in enumerate(cells)]


def test_a_position_given_once_holds_for_its_station(read):
    names = np.repeat([*"ABCDEF"], 4)
    for first in (names, blanked(names)):
        reading = read(csv(aaa=first, x=blanked(HX), y=blanked(HY), grade=V))
        assert (reading.points.xyz[:, 0].tolist(), reading.doubts) == (HX.tolist(), ())
    assert (
        len(read(csv(aaa=names, x=blanked(HX), y=blanked(HY), grade=V), blank_positions="skip").points) == 6
    )


def test_a_missing_position_is_not_made_up(read):
    named = read(csv(well=[f"W{n}" for n in range(24)], x=blanked(X), y=blanked(Y), grade=V))
    assert (len(named.points), named.doubts) == (6, ())
    text = csv(x=blanked(X), y=blanked(Y), grade=V)
    reading = read(text)
    assert (len(reading.points), codes(reading)) == (6, ["blank-positions"])
    assert len(with_answer(read, text, reading.doubts[0], "Repeat the position above").points) == 24


def test_far_points(read):
    text = csv(x=[*X + 4e5, 0, 0], y=[*Y + 5e6, 0, 0], grade=[*V, 1, 2])
    assert (len(read(text).points), read(text).doubts, len(read(text, far_points="keep").points)) == (
        24,
        (),
        26,
    )
    text = csv(x=[*X, 55_000], y=[*Y, 750], grade=[*V, 1])
    reading = read(text)
    assert (len(reading.points), codes(reading)) == (25, ["far-points"]) and "row 26" in reading.doubts[0]
    assert len(with_answer(read, text, reading.doubts[0], "Leave them out").points) == 24
    assert read(csv(x=[*X - 500, 0], y=[*Y - 700, 0], grade=[*V, 1])).notes == ()


def test_impossible_degrees(read):
    slip = read(csv(lon=X / 50, lat=[*Y[:-1] / 20, 465.2], t=V))
    assert (len(slip.points), slip.points.labels.geographic, codes(slip)) == (
        23,
        True,
        ["impossible-degrees"],
    )
    text = csv(lon=X / 20, lat=Y / 6, t=V)
    [doubt] = read(text).doubts
    swapped = with_answer(read, text, doubt, "Swap them").points
    assert swapped.labels.geographic and swapped.xyz[:, 0].tolist() == (Y / 6).tolist()
    second_turn = read(csv(lon=np.linspace(20, 380, 24), lat=Y / 20, t=V))
    assert second_turn.points.labels.geographic and not second_turn.notes


def test_the_sign_of_split_degrees(read):
    reading = read("lat_deg,lat_min,lon_deg,lon_min,t\n-0,30,-3,15,1\n-1,45,0,-6,2\n")
    assert reading.points.xyz[:, :2].tolist() == [[-3.25, -0.5], [-0.1, -1.75]]


def test_cells_in_related_units_are_converted(read):
    points = read("x,y,depth,c\n1,2,1 m,2 mg/L\n3,4,50 cm,500 µg/L\n5,6,10 ft,3 mg/L\n7,9,2 m,4\n").points
    assert points.xyz[:, 2] == pytest.approx([1, 0.5, 3.048, 2]) and points.values == pytest.approx(
        [2, 0.5, 3, 4]
    )
    assert codes(read("x,y,c,v\n1,2,2 mg/L,1\n3,4,5 NTU,2\n5,6,3 mg/L,3\n")) == ["unread-units"]


IDS = ["12E3", "12000", "1.10", "1.1", "#7A", "3D1", "(5)", "007", "90071992547409931"]


@pytest.mark.parametrize("large", [0, 10**9])
def test_ids_stay_as_typed(read, saved, tmp_path, monkeypatch, large):
    monkeypatch.setattr(text_rows, "LARGE_CHARACTERS", large)
    text = csv(hole=IDS, x=X[:9], y=Y[:9], grade=V[:9], other=["1.50"] * 9)
    points = read(text, group="hole").points
    assert points.groups.tolist() == points.columns["hole"].tolist() == IDS
    assert points.columns["other"].tolist() == [1.5] * 9
    write_values_at(read_locations(saved(text), None, points), np.arange(9.0), tmp_path / "at.csv", "v")
    assert [line.rpartition(",")[0] for line in (tmp_path / "at.csv").read_text().splitlines()] == text.split(
        "\n"
    )


def test_a_table_to_be_joined_needs_no_numbers():
    for text in (
        "well,aquifer\nA,upper\nB,lower\n",
        "well;analyte;result\nA;Benzene;ND\nB;Benzene;<1\nC;Benzene;ND\n",
    ):
        table = parse_table(text, ReadOptions(), Task())
        assert table.names[0] == "well" and table.columns[0].texts() == [line[0] for line in text.split()[1:]]


@pytest.mark.parametrize(
    "header", ["x,y,Cu%,Zn%,Pb%", "Well,Depth,A (ug/L),B (ug/L),C (ug/L)", "a,b,Cu%,Zn%,Pb%"]
)
def test_names_with_units_are_no_row_of_units(header):
    table = parse_table(f"{header}\n1,2,<1,12,3\n2,5,<1,ND,4\n3,7,<1,40,5\n", ReadOptions(), Task())
    assert (table.names, len(table)) == (tuple(header.split(",")), 3)


def test_a_guessed_layout_is_not_kept(read):
    text = csv(x=X, y=Y, grade=V)
    options = read(text).options
    assert (
        read(f"Survey of 2024\n{text.replace(',', ';')}".encode("utf-16"), **vars(options)).points.values[0]
        == V[0]
    )


def test_masked_cells_and_moments():
    arrays = {
        "x": np.array([1, 2, 3, 4]),
        "y": np.array(["1.5", "2", "3", "4"], object),
        "when": np.array(["1970-01-02", "1970-01-03", "NaT", "1970-01-01T00:00:01"], "datetime64[ns]"),
        "v": np.ma.array([5, 6, 7, 8], mask=[0, 1, 0, 0]),
    }
    points = read_table(table_of(arrays.items()), ReadOptions(time="when"), Task()).points
    assert (points.values.tolist(), points.times.tolist(), points.labels.dates) == ([5, 8], [86_400, 1], True)
    with pytest.raises(DataError, match="differ in length"):
        table_of([("x", np.zeros(3)), ("y", np.zeros(2))])


@pytest.mark.parametrize("name", [name for name, sample in SAMPLES.items() if not sample.join])
def test_no_false_alarm_on_the_samples(name):
    assert load(Source(f"sample:{name}"), Task()).doubts == ()


@pytest.mark.realdata
@pytest.mark.parametrize("folder", ["2d", "3d", "course", "formats", "globe", "terrain", "time"])
def test_no_false_alarm_on_real_data(real_data, folder):
    without_values = ("franke_nodes_100.csv", "de_borders.txt")
    files = [file for file in (real_data / folder).iterdir() if file.name not in without_values]
    assert {file.name: codes(read_file(file)) for file in files} == {file.name: [] for file in files}


@pytest.mark.parametrize(
    ("header", "row", "place"),
    [
        ("lat_deg,lon_deg,lat_min,lon_min,t", "46,14,30,15,{}", [14.25, 46.5]),
        ("Lat,Min,Long,Min,t", "46,30,14,15,{}", [14.25, 46.5]),
        ("lat,lon,t", "-46 30 00,14:15:00,{}", [14.25, -46.5]),
        ("lat,lon,lat_hem,lon_hem,t", "46.5,14.25,S,W,{}", [-14.25, -46.5]),
        ("t,lat,lon,wind", "{},46.5,14.25,W", [14.25, 46.5]),
        ("lat_max,lat_min,lat,lon,t", "47,46,46.5,14.25,{}", [14.25, 46.5]),
    ],
)
def test_angles_in_parts(read, header, row, place):
    points = read("\n".join([header, *map(row.format, V)])).points
    assert (points.xyz[0, :2].tolist(), points.labels.value) == (place, "t")


def test_short_parts_of_a_date_and_unix_times_are_not_the_value(read):
    day, seconds = RANDOM.integers(13, 29, 24), 1_721_000_000 + RANDOM.integers(0, 10**6, 24)
    assert (
        read(csv(YY=[24] * 24, MM=[7] * 24, DD=day, x=X, y=Y, aaa=seconds, Mn=V)).points.labels.value == "Mn"
    )


def test_a_height_in_another_unit_and_a_grids_indices_make_no_third_axis(read):
    assert read(csv(x=X, y=Y, z=V, height_ft=(V / 0.3048).round(2))).choice == "x = x, y = y, value = z (2D)"
    reading = read(csv(x=X, y=Y, z=V, aaa=np.arange(24) % 8, bbb=np.arange(24) // 8))
    assert (reading.choice, codes(reading)) == ("x = x, y = y, value = z (2D)", ["only-counters-follow"])


def test_a_choice_between_two_heights_is_a_doubt(read):
    text = csv(x=X, y=Y, elevation=V, depth=W)
    [doubt] = read(text).doubts
    assert with_answer(read, text, doubt, "depth, in 2D").points.values.tolist() == W.tolist()
    assert read(csv(x=HX, y=HY, elevation=-LEVELS, time=V), time="auto").points.dimensions == 3


def test_results_and_intervals_are_no_positions(read):
    with pytest.raises(AmbiguityError, match="add the table of positions"):
        read(csv(well=[*"ABCD"] * 6, SampleDate=40_000 + LEVELS, Result=V))
    with pytest.raises(AmbiguityError, match="collars"):
        read(
            csv(hole=np.repeat([*"ABCDEF"], 4), a=np.tile([0, 2, 6, 7], 6), b=np.tile([2, 6, 7, 9], 6), cu=V)
        )
