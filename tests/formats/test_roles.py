import numpy as np
import pytest

from shepard_gui.datasets.reading import AmbiguityError, read_file


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]).lstrip()


def scattered(header, count=200):
    return table(header, *np.random.default_rng(0).uniform(0, 80, (header.count(",") + 1, count)).round(2))


@pytest.mark.parametrize(
    ("header", "choice", "sure"),
    [
        ("x,y,z", "x = x, y = y, value = z (2D)", True),
        ("x,y,z,code", "x = x, y = y, value = z (2D)", False),
        ("id,Y,X,Z,Au", "x = X, y = Y, z = Z, value = Au", True),
        ("Sample No,LAT,Lng,NO2", "x = Lng, y = LAT, value = NO2 (2D)", True),
        ("pH,UTM_N,UTM_E", "x = UTM_E, y = UTM_N, value = pH (2D)", True),
        ("POINT_X,POINT_Y,Elevation", "x = POINT_X, y = POINT_Y, value = Elevation (2D)", True),
        (
            "decimalLatitude,decimalLongitude,N",
            "x = decimalLongitude, y = decimalLatitude, value = N (2D)",
            True,
        ),
        ("collar_x,collar_y,collar_z,cu", "x = collar_x, y = collar_y, z = collar_z, value = cu", True),
        ("x_error,x,y,value", "x = x, y = y, value = value (2D)", True),
        ("lon,lat,x,y,rain", "x = x, y = y, value = rain (2D)", True),
        ("x,y,z,value,other", "x = x, y = y, z = z, value = value", True),
        ("x,y,zinc,lead", "x = x, y = y, value = zinc (2D)", False),
        ("x,y,elevation,grade", "x = x, y = y, z = elevation, value = grade", False),
        ("x,y,zinc,elev", "x = x, y = y, value = zinc (2D)", False),
        ("lat,lon,mag,depth (km)", "x = lon, y = lat, z = depth (km), value = mag", True),
        ("lon,lat,snow_depth,temp", "x = lon, y = lat, value = snow_depth (2D)", False),
        ("a,b,c,d", "x = a, y = b, z = c, value = d", False),
    ],
)
def test_columns_by_name(read, header, choice, sure):
    reading = read(scattered(header))
    assert (reading.choice, reading.sure) == (choice, sure)


def test_elevation_is_z_along_boreholes_and_an_attribute_on_terrain(read):
    x, y, value = np.random.default_rng(1).uniform(0, 1000, (3, 300)).round(1)
    holes = read(table("x,y,cu,elevation", x[:30].repeat(10), y[:30].repeat(10), value, [*range(10)] * 30))
    assert (holes.points.dimensions, holes.sure) == (3, True)
    terrain = table("x,y,elevation,rain", x, y, (x + y / 2).round(), value)
    assert (read(terrain).choice, read(terrain).doubts) == ("x = x, y = y, value = rain (2D)", ())
    assert read(terrain, z="Elevation").points.dimensions == 3


def test_row_numbers_are_passed_over_without_a_header(read):
    columns = np.random.default_rng(2).random((3, 20))
    reading = read(table("", range(1, 21), *columns))
    assert np.array_equal(reading.points.xyz[:, :2], columns[:2].T)
    assert [note.code for note in reading.notes] == ["first-column-ids"]
    assert read(table("", range(1, 21), *columns), x=1).points.dimensions == 3


@pytest.mark.parametrize("other", [[0] * 20, range(20)])
def test_points_along_a_line_are_not_row_numbers(read, other):
    assert read(table("", range(20), other, other, range(20))).points.xyz[:, 0].tolist() == [*range(20)]


def test_named_columns(read):
    text = "a,b,Temp (C),d,d,hole\n1,2,3,4,5,007\n6,7,8,9,10,7\n"
    reading = read(text, x="B", y=1, z="none", value="temp", group="hole")
    assert reading.points.xyz.tolist() == [[2, 1, 0], [7, 6, 0]]
    assert (reading.points.groups.tolist(), reading.value_columns) == (["007", "7"], ("Temp (C)", "4", "5"))
    assert read(text).points.groups is None
    for wanted, message in (("d", "value=4 or 5"), ("e", "only 'a', 'b'"), ("7", "no column")):
        with pytest.raises(AmbiguityError, match=message):
            read(text, value=wanted)


def test_a_coordinate_that_is_not_numeric_is_not_replaced_by_another_column(read):
    with pytest.raises(AmbiguityError, match="'lon'"):
        read("lon,lat,a,b,c\neast 13,45.1,1,2,3\neast 14,45.2,4,5,6\n")


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([178, 179, -179], [178, 179, 181]),
        ([179, -179, -178], [-181, -179, -178]),
        ([358, 359, 1], [-2, -1, 1]),
        ([-170, -90, -10, 70, 150], [-170, -90, -10, 70, 150]),
    ],
)
def test_longitudes_are_unwrapped(read, given, expected):
    reading = read(table("lon,lat,v", given, range(len(given)), given))
    assert reading.points.xyz[:, 0].tolist() == expected
    assert (reading.points.labels.geographic, bool(reading.notes)) == (True, given != expected)


def test_geographic_needs_both_the_names_and_the_range(read):
    assert not read("lon,lat,v\n372,658,1\n78,530,2\n").points.labels.geographic
    assert not read("x,y,v\n13,45,1\n14,46,2\n").points.labels.geographic


def test_repeats_are_counted(read):
    assert read("x,y,v\n0,1,1\n-0,1,2\n1,0,3\n0,1,4\n").repeated == 2


def test_a_truth_file_follows_the_input(read, saved):
    like = read("lon,lat,zinc,lead\n179,1,2,3\n181,2,4,5\n", value="lead").points
    truth = read_file(saved("zinc,lead,lat,lon,depth\n6,7,1,-179.5,3\n8,9,2,179.5,4\n"), like=like).points
    assert (truth.xyz.tolist(), truth.values.tolist()) == ([[180.5, 1, 0], [179.5, 2, 0]], [7, 9])


@pytest.mark.parametrize(
    ("depth", "last"), [("{} m", 8), ("{}m", 8), ("{}.5m", 8.5), ("{},5 ft", 8.5), ("{}A", 0)]
)
def test_cells_with_a_unit_are_numbers(read, depth, last):
    rows = [f"{n * 7 % 5};{n * n % 7};{depth.format(n)};{n % 4}" for n in range(9)]
    points = read("\n".join(["x;y;depth;value", *rows])).points
    assert points.xyz[-1, 2] == last
    assert points.labels.units[2] == ("" if not last else "ft" if "ft" in depth else "m")
