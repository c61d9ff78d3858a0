import pytest

from shepard_gui.datasets.geography.border import read_border
from shepard_gui.datasets.locations import read_locations
from shepard_gui.datasets.reading import read_file

pytestmark = pytest.mark.realdata


@pytest.mark.parametrize(
    ("file", "value", "count", "dimensions", "span"),
    [
        ("course/point-cloud-1k.raw", None, 1000, 3, (0, 1)),
        ("course/point-cloud-100k.raw", None, 100_000, 3, (0, 1)),
        ("course/input1k.txt", None, 1000, 3, None),
        ("3d/thermal_probes.vtp", None, 245, 3, (10, 270)),
        ("3d/babbitt_cu_points.csv", None, 23_685, 3, (0, 24.4)),
        ("3d/calcofi_2016_winter.csv", None, 2583, 3, (5.344, 18.138)),
        ("3d/fiji_quakes.csv", None, 1000, 3, (4.0, 6.4)),
        ("2d/meuse.txt", "zinc", 155, 2, (113, 1839)),
        ("2d/sic_obs.dat", None, 100, 2, None),
        ("2d/sic_full.dat", None, 467, 2, None),
        ("2d/sic97_train.csv", None, 100, 2, None),
        ("2d/sic97_test.csv", None, 367, 2, None),
        ("2d/walker.dat", "V", 470, 2, (0, 1528.1)),
        ("2d/walker.dat", "U", 275, 2, None),
        ("2d/walker_truth.csv", "V", 78_000, 2, None),
        ("2d/Scotland_Temperatures.csv", None, 151, 2, None),
        ("2d/metpy_station_data.txt", "air_temperature", 1522, 2, (-24.1, 27.0)),
        ("time/noaa_tmax_1993_07.csv", None, 4122, 2, (61, 106)),
        ("time/SFC_obs.csv", None, 9938 - 991, 2, None),
        ("time/temp_obs.txt", None, 493, 2, None),
        ("formats/simple.las", None, 1065, 3, (0, 254)),
        ("formats/autzen_trim.laz", None, 110_000, 3, None),
        ("formats/b9_training_binary_le.ply", "label", 22_300, 3, None),
        ("formats/tut_ship.xyz", None, 82_970, 2, None),
        ("formats/cluster.dat", None, 140, 2, None),
        ("formats/notch_stress_fixed.vtk", None, 3537, 3, None),
        ("formats/Oise_Thickness.csv", None, 1025, 2, (0.4, 15.9)),
        ("formats/33RR20080204_mini_hy1.csv", "SALNTY", 89, 3, (34.5809, 35.4452)),
        ("formats/1.2-with-color.npy", None, 1065, 3, None),
    ],
)
def test_counts_and_ranges(real_data, read, file, value, count, dimensions, span):
    points = read(real_data / file, value=value, time="auto").points
    assert (len(points), points.dimensions) == (count, dimensions)
    assert span is None or points.range == span
    assert (points.times is not None) == file.startswith(("time/noaa", "time/SFC"))


def test_details(real_data, read):
    babbitt = read(real_data / "3d/babbitt_cu_points.csv", group="hole")
    assert (babbitt.repeated, len(set(babbitt.points.groups))) == (112, 390)
    assert babbitt.points.values.mean() == pytest.approx(0.4009, abs=5e-5)
    oise = read(real_data / "formats/Oise_Thickness.csv").points
    assert oise.values.mean() == pytest.approx(7.2364, abs=5e-5)
    assert not read(real_data / "2d/Scotland_Temperatures.csv").points.labels.geographic
    west, east = (corner[0] for corner in read(real_data / "time/SFC_obs.csv").points.bounds)
    assert east - west < 180
    assert len(read_border(real_data / "time/de_borders.txt")) in (491, 492)
    assert len(read_locations(real_data / "2d/franke_nodes_100.csv", None, oise)) == 100


def test_the_truth_has_the_same_variable(real_data, read):
    for variable in "UV":
        like = read(real_data / "2d/walker.dat", value=variable).points
        assert read_file(real_data / "2d/walker_truth.csv", like=like).points.labels.value == variable
