import json

import pytest

from shepard_gui.datasets.border import read_border
from shepard_gui.model.errors import DataError

RING = ((10, 40), (14, 40), (13, 42.5))
POLYGON = {"type": "Polygon", "coordinates": [[*RING, RING[0]]]}


@pytest.mark.parametrize(
    "text",
    [
        "10 40\n14 40\n13 42.5\n",
        "lat;lon\n40;10\n40;14\n42,5;13\n40;10\n",
        json.dumps(POLYGON),
        json.dumps({"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": POLYGON}]}),
    ],
)
def test_borders(saved, text):
    assert read_border(saved(text)) == RING


def test_islands_are_not_dropped_silently(saved):
    islands = {"type": "MultiPolygon", "coordinates": [[[[0, 0], [1, 0], [0, 1]]], POLYGON["coordinates"]]}
    with pytest.warns(UserWarning, match="2 rings"):
        assert read_border(saved(json.dumps(islands))) == RING


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 0\n1 1\n", "three"),
        ("0,0\n1,\n1,1\n0,1\n", "line 2"),
        ('{"type": "Point"}', "three"),
        ("{", "GeoJSON"),
    ],
)
def test_bad_borders(saved, text, cause):
    with pytest.raises(DataError, match=cause):
        read_border(saved(text))
