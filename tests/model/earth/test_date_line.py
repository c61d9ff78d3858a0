"""A border across the date line keeps its inside in every working system."""

import numpy as np
import pyproj
import pytest

import shepard_gui as sg
from shepard_gui import workflow
from shepard_gui.model.border import Border
from shepard_gui.model.earth.crs import system_of
from shepard_gui.model.task import Task
from shepard_gui.project.keywords import with_border

PACIFIC = "EPSG:3832"
RING = ((176, -20), (-176, -20), (-176, -14), (176, -14))
PLACES = {
    (178, -17): True,
    (-178, -17): True,
    (179.99, -15): True,
    (173, -17): False,
    (-173, -17): False,
    (179, -22): False,
}


def kept(tmp_path, longitudes, border, system, places):
    rows = [f"{lon},{lat},{(lon * lat) % 7}" for lon in longitudes for lat in (-24, -17, -10)]
    (path := tmp_path / "sea.csv").write_text("\n".join(["lon,lat,t", *rows]))
    project = with_border(sg.Project.of(path, "nearest", to_crs=system), border)
    xy = pyproj.Transformer.from_crs(4326, system or 4326, always_xy=True).transform(
        *np.transpose(list(places))
    )
    return np.isfinite(
        workflow.prepare(project, project.points(), Task()).field.predict(np.transpose(xy))
    ).tolist()


@pytest.mark.parametrize(
    "system", [None, PACIFIC, "EPSG:32760", "EPSG:3857", "ESRI:54009", "EPSG:3031", "EPSG:4167"]
)
@pytest.mark.parametrize("drawn", ["either side", "beyond 180", "projected"])
def test_the_inside_stays_inside(tmp_path, system, drawn):
    border = RING if drawn == "either side" else tuple((lon % 360, lat) for lon, lat in RING)
    if drawn == "projected":
        ring = pyproj.Transformer.from_crs(4326, PACIFIC, always_xy=True).itransform(RING)
        border = Border(((tuple(ring),),), crs=system_of(PACIFIC).wkt)
    assert kept(tmp_path, (170, 175, 179, -179, -175, -170), border, system, PLACES) == list(PLACES.values())


@pytest.mark.parametrize("system", [None, "EPSG:3857", PACIFIC, "ESRI:54009"])
@pytest.mark.parametrize("side", [170, 180])
def test_among_points_all_round_the_world_a_wide_border_stays_wide(tmp_path, system, side):
    border = ((-side, -20), (side, -20), (side, -14), (-side, -14))
    places = {(0, -17): True, (-100, -17): True, (160, -17): True, (175, -17): side == 180, (0, -22): False}
    assert kept(tmp_path, range(-175, 180, 25), border, system, places) == list(places.values())
