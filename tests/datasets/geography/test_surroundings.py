from dataclasses import replace

import numpy as np
import pyproj
import pytest
import rasterio

from shepard_gui import workflow
from shepard_gui.datasets.geography.coasts import coasts_within, land_around
from shepard_gui.methods.nearest import Nearest
from shepard_gui.model.earth.crs import WGS84, system_of
from shepard_gui.model.earth.map_marks import degree_text, degree_ticks, has_one_scale, north_angle, scale_bar
from shepard_gui.model.earth.space import Space
from shepard_gui.model.errors import DataError, ParameterError
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points
from shepard_gui.model.settings.preparation import Preparation
from shepard_gui.model.settings.reference import Reference
from shepard_gui.model.settings.surroundings import Surroundings
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.workflow import surroundings

DEGREES = Labels(geographic=True)
# The Sahara, Hawaii, the South Pole, Chukotka beyond the date line; the Pacific, the North Pole, the Caspian.
LAND, WATER = [(10, 25), (204.5, 19.6), (0, -90), (-178, 67)], [(180, 0), (0, 90), (51, 42)]


def projected(code):
    system = system_of(f"EPSG:{code}")
    return Labels(crs=system.wkt, units=(system.units[0], system.units[0], "", ""))


def model_of(points, res=11, **settings):
    project = Project(method=Nearest(), grid=GridChoice(res=res), surroundings=Surroundings(**settings))
    return workflow.prepare(project, points, Task())


def geotiff(path, values, west, north, step, crs):
    bands = np.asarray(values).reshape(-1, *np.shape(values)[-2:])
    shape = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    transform = rasterio.Affine(step, 0, west, 0, -step, north)
    with rasterio.open(path, "w", "GTiff", **shape, dtype=bands.dtype, crs=crs, transform=transform) as file:
        file.write(bands)
    return str(path)


@pytest.mark.parametrize("mask", ["mask_land", "mask_sea"])
def test_land_and_sea(mask):
    model = model_of(Points([(-30, 0), (100, 40)], [1, 2], labels=DEGREES), **{mask: True})
    assert (
        np.isnan(model.field.predict(LAND + WATER)).tolist()
        == [mask == "mask_land"] * 4 + [mask == "mask_sea"] * 3
    )
    values = model.volume(Task()).values.ravel()
    assert np.array_equal(np.isnan(values), np.isnan(model.field.predict(model.grid.nodes())))


def test_a_small_lake_is_water_for_those_who_survey_it():
    geneva = np.array([(6.55, 46.45)])
    assert land_around(np.array([(5.0, 42)]), WGS84)(geneva)[0]
    assert not land_around(geneva, WGS84)(geneva)[0]


def test_masks_need_a_place():
    with pytest.raises(DataError, match="crs="):
        model_of(Points([(0, 0), (1, 1)], [1, 2]), mask_land=True)
    with pytest.raises(ParameterError, match="nothing"):
        Surroundings(mask_land=True, mask_sea=True)


@pytest.mark.parametrize("code", [4326, 32760])
def test_coasts_pass_through_a_known_cape(code):
    """East Cape, New Zealand, on a map that crosses the date line."""
    move = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform
    corners = np.column_stack(move([174, 183], [-42, -35])) if code != 4326 else [(174, -42), (183, -35)]
    points = Points(corners, [1, 2], labels=DEGREES if code == 4326 else projected(code))
    vertices = np.concatenate(surroundings.coasts_of(model_of(points))["coast"])
    assert points.space.lengths(vertices, move(178.55, -37.69)).min() < (3 if code == 4326 else 3000)


def test_coasts_follow_a_rotated_pole():
    crs = pyproj.CRS("+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +lon_0=18 +datum=WGS84")
    box = Space(Labels(geographic=True, crs=crs.to_wkt()), (-7, 4, 0), (-1, 9, 0))
    skagen = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(10.63, 57.74)
    assert box.lengths(np.concatenate(coasts_within(box)["coast"]), skagen).min() < 3


def test_coasts_have_no_cuts_and_leave_small_maps_alone():
    lines = coasts_within(Space(DEGREES, (20, -90, 0), (380, 90, 0)))["coast"]
    assert max(np.abs(np.diff(line[:, 1])).max() for line in lines) < 3
    harbour = Points([(178.5, -37.75), (178.6, -37.65)], [1, 2], labels=DEGREES)
    assert not surroundings.coasts_of(model_of(harbour))
    assert surroundings.coasts_of(model_of(harbour, show_coasts=True))


def test_degrees_scale_and_north():
    assert [degree_text(*each) for each in ((255, 0), (-33.5, 1), (180, 0), (0, 1))] == [
        "105°W",
        "33.5°S",
        "180°",
        "0°",
    ]
    assert [words for _, words in degree_ticks(20, 380, 5, 0)] == ["90°E", "180°", "90°W", "0°"]
    length, words = scale_bar(Space(DEGREES, (0, 59, 0), (4, 61, 0)), 1)
    assert (words, length) == ("50 km", pytest.approx(50 / 55.6, rel=1e-3))
    assert scale_bar(Space(projected(2229), (0, 0, 0), (9, 9, 0)), 2400) == (2000, "2,000 ft")
    x, y = pyproj.Transformer.from_crs(4326, 32631).transform(60, 6)
    # East of the central meridian, north leans west by about the difference in longitude × sin(latitude).
    angle = north_angle(Space(projected(32631), (x - 99, y - 99, 0), (x + 99, y + 99, 0)))
    assert angle == pytest.approx(-3 * np.sin(np.radians(60)), abs=0.01)
    assert north_angle(Space(projected(3031), (-1e6, -1e6, 0), (1e6, 2e6, 0))) is None


def test_the_scale_bar_allows_for_mercators_stretch():
    y = pyproj.Transformer.from_crs(4326, 3857).transform(60, 0)[1]
    length, words = scale_bar(Space(projected(3857), (0, y - 9000, 0), (9000, y + 9000, 0)), 2500)
    assert (words, length) == ("1 km", pytest.approx(2000, rel=0.01))
    assert not has_one_scale(Space(projected(3857), (-2e7, -y, 0), (2e7, y, 0)))


@pytest.mark.parametrize(("unit", "per_metre"), [("m", 1), ("ft", 1 / 0.3048)])
def test_nothing_is_left_above_a_sloping_terrain(tmp_path, unit, per_metre):
    heights = np.tile(np.arange(5, 100, 10, dtype="float32") / 2, (10, 1))
    path = geotiff(tmp_path / "dem.tif", heights, 500_000, 100, 10, "EPSG:32631")
    labels = replace(projected(32631), axes=("x", "y", f"z ({unit})"))
    points = Points([(500_010, 10, 0), (500_090, 90, 50 * per_metre)], [1, 2], labels=labels)
    model = model_of(points, 12, terrain=path)
    x, _, z = model.grid.nodes().T
    above = z / per_metre > (x - 500_000) / 2
    assert np.array_equal(np.isnan(model.volume(Task()).values.ravel()), above)
    assert np.array_equal(np.isnan(model.field.predict(model.grid.nodes())), above)
    with pytest.raises(DataError, match="beside"):
        model_of(replace(points, xyz=points.xyz + 1000), terrain=path)


@pytest.mark.parametrize("up", [1, -1])
def test_a_ground_through_the_tops_of_the_holes(up):
    tops = np.array([(0, 0, 10), (100, 0, 30), (0, 100, 20), (100, 100, 40), (50, 50, 45)])
    xyz = np.concatenate([tops - np.array([0, 0, down]) for down in (0, 20, 40)]) * (1, 1, up)
    model = model_of(Points(xyz, xyz[:, 0], labels=Labels(depth=up < 0)), terrain="collars")
    assert np.isfinite(model.field.predict(xyz)).all()
    assert np.isnan(model.field.predict(xyz[:5] + np.array([0, 0, 0.01 * up]))).all()
    with pytest.raises(DataError, match="needs holes"):
        model_of(Points(tops, tops[:, 0]), terrain="collars")


def test_collars_above_the_samples_follow_the_points_into_another_system(tmp_path):
    (tmp_path / "collars.csv").write_text(
        "hole,x,y,z\nA,181000,333000,50\nB,181200,333000,70\nC,181000,333200,60\n"
    )
    rows = "".join(f"{hole},{top},{top + 5},{top}\n" for hole in "ABC" for top in (30, 35))
    (tmp_path / "assays.csv").write_text("hole,from,to,cu\n" + rows)
    holes, systems = (
        Preparation(collars=str(tmp_path / "collars.csv")),
        Reference(crs="28992", to_crs="32631"),
    )
    source = Source(str(tmp_path / "assays.csv"), preparation=holes, reference=systems)
    points = workflow.load(source, Task()).points
    ground = surroundings.ground_of(model_of(points, terrain="collars"))
    assert ground.z_at(points.xyz[::2, :2]) == pytest.approx([50, 70, 60])


def test_overlays_are_transformed_to_match(tmp_path):
    (tmp_path / "road.geojson").write_text('{"type": "LineString", "coordinates": [[3, 49], [3, 52]]}')
    colours = np.zeros((3, 2, 2), "uint8")
    colours[0, 0, 0] = colours[2, 1, 1] = 255
    photo = geotiff(tmp_path / "photo.tif", colours, 2.9, 50.1, 0.1, "EPSG:4326")
    (tmp_path / "far.csv").write_text("x,y\n0,0\n1,1\n")
    points = Points([(480_000, 5_520_000), (520_000, 5_560_000)], [1, 2], labels=projected(32631))
    overlays = (tmp_path / "road.geojson", photo, tmp_path / "far.csv")
    road, picture, far = surroundings.plans_of(model_of(points, overlays=overlays))
    (line,) = road.lines
    assert line[:, 0] == pytest.approx(500_000) and np.ptp(line[:, 1]) == pytest.approx(40_000)
    rgba, (west, east, _, _) = picture.image.rgba, picture.image.extent
    assert (west, east) == pytest.approx((500_000 - 7180, 500_000 + 7180), abs=200)
    assert rgba[-40, 40].tolist() == [255, 0, 0, 255] and rgba[40, -40].tolist() == [0, 0, 255, 255]
    assert far.notes[0].code == "overlay-beside"


def test_what_only_changes_the_picture_keeps_the_volume():
    looks = Surroundings(overlays=("plan.shp",), show_coasts=False, show_scale_bar=True, overlay_opacity=1)
    assert Project(surroundings=looks).volume_inputs == Project().volume_inputs
    assert Project(surroundings=Surroundings(mask_sea=True)).volume_inputs != Project().volume_inputs
