import numpy as np
import pytest

from shepard_gui.datasets.locations import read_locations, write_values_at
from shepard_gui.model.errors import DataError


def test_the_table_comes_back_with_values(read, saved, tmp_path):
    like = read("lon,lat,rain\n179,1,2\n181,2,3\n").points
    path = saved('name;lat;lon;rain\n=1+1;1,5;-179;7\n"a, b";;2;\n007;2;179;\n', "at.csv")
    locations = read_locations(path, None, like)
    assert locations.xyz.tolist() == [[181, 1.5, 0], [179, 2, 0]]
    write_values_at(locations, np.array([0.1, np.nan]), tmp_path / "out.csv", "rain")
    assert (tmp_path / "out.csv").read_text().splitlines() == [
        "name,lat,lon,rain,rain_interpolated",
        "'=1+1,1.5,-179,7,0.1",
        '"a, b",,2,,',
        "007,2,179,,",
    ]


def test_locations_have_the_dimensions_of_the_input(read, saved):
    like = read("x,y,z,v\n0,0,0,1\n1,1,1,2\n").points
    assert read_locations(saved("1 2 3\n"), None, like).xyz.tolist() == [[1, 2, 3]]
    with pytest.raises(DataError, match="3D"):
        read_locations(saved("x,y\n1,2\n"), None, like)


def test_locations_have_times_if_the_input_has(read, saved):
    like = read("x,y,when,v\n0,0,1970-01-01,1\n1,1,1970-01-03,2\n", time="when").points
    assert read_locations(saved("date,x,y\n1970-01-02,1,2\n"), None, like).times.tolist() == [86_400]
