"""Tables that do not have a row for each point."""

import numpy as np
import pytest

from shepard_gui.model.errors import DataError
from shepard_gui.model.task import Task
from shepard_gui.workflow.arranging import arranged
from tests.formats.column_kinds.columns import CASES, holds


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
