"""What release 1.1 read and was not wrong about stays, and its projects read even the rest as it did."""

import numpy as np
import pytest

from shepard_gui.model.task import Task
from shepard_gui.project.document import Source
from shepard_gui.project.parts import with_keywords
from shepard_gui.workflow import load


@pytest.fixture
def read(saved):
    """Reads the columns after x and y of eight scattered places."""

    def read(header, *columns, **settings):
        rows = zip([3, 9, 4, 1, 8, 2, 7, 5], [2, 6, 9, 4, 1, 7, 8, 3], *columns, strict=True)
        text = "\n".join([f"x,y,{header}", *(",".join(map(str, row)) for row in rows)])
        return load(with_keywords(Source(str(saved(text))), settings), Task())

    return read


VALUES = np.array([4.5, 1.25, 9.5, 3.75, 2.5, 8.25, 6.5, 7.75])


def test_u_and_v_are_a_vector_only_if_their_numbers_could_be(read):
    grades = read("U,V", 90 * VALUES, 40 * VALUES[::-1])
    assert grades.points.labels.value == "V" and grades.has_rivals
    assert read("U,V", 90 * VALUES - 400, 40 * VALUES[::-1]).points.labels.value == "U"


@pytest.mark.parametrize("name", ["Total N", "n_total", "Pt", "root zone moisture"])
def test_whole_numbers_with_a_pattern_on_the_map_stay_the_value(saved, name):
    rows = (f"{x},{y},{(x + y) // 5 + 40},{x * y % 7}.5" for x in range(0, 60, 9) for y in range(0, 60, 11))
    reading = load(Source(str(saved("\n".join([f"x,y,{name},qwert", *rows])))), Task())
    assert reading.points.labels.value == name and not reading.doubts


def test_negative_numbers_under_a_bare_symbol_may_be_measured(read):
    cells = [-1, 2, 5, 1, 3, -1, 4, 2]
    assert not read("Ta_ppm", cells, non_detects="half").doubts
    [doubt] = read("Ta", cells, non_detects="half").doubts
    assert list(read("Ta", cells, nodata=doubt.answers[1].settings[0].value).points.values) == cells


def test_huge_numbers_of_many_kinds_among_everyday_ones_are_missing(read):
    cells = [*VALUES[:4], 1e30, 1e31, -3.4e38, 9.97e36]
    assert list(read("value", cells).points.values) == list(VALUES[:4])
    assert len(read("value", [0, *(1e33 * VALUES[1:])]).points) == 8


def test_packed_hours_stay_numbers_in_an_older_project(read):
    table = ("hour,value", [2020081321, 2020081322] * 4, VALUES)
    assert np.ptp(read(*table, time="hour").points.times) == 3600
    assert set(read(*table, time="hour", reading_rules="1.1").points.times) == {2020081321, 2020081322}


def test_letters_of_a_zone_stay_unread_in_an_older_project(read):
    table = ("when,value", ["2020-08-13 12:00 UTC", "2020-08-13 12:00 CEST"] * 4, VALUES)
    assert np.ptp(read(*table, time="when").points.times) == 7200
    assert list(read(*table, time="when", reading_rules="1.1").points.values) == list(VALUES[::2])


def test_a_level_is_no_sure_layer_where_no_place_repeats(read):
    [doubt] = read("level,qwert", [12, 3, 25, 17, 8, 21, 14, 0], VALUES).doubts
    assert "level" in doubt and "qwert" in doubt
