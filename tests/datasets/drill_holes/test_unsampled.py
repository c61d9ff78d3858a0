"""The length of holes that has no assay, and composites of directions."""

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.model.errors import ParameterError
from tests.datasets.tables import doubts, note, read, saved

COLLARS = "hole,x,y,z,length,zone|A,0,0,100,60,north|B,50,0,100,20,south|C,0,50,100,20,south"
#: A has nothing down to 10, a blank row, a gap and a tail. C has no row at all.
ASSAYS = "hole,from,to,au,rock|A,10,20,4,vein|A,20,30,,wall|A,40,50,2,vein|B,0,10,6,wall|B,10,20,8,vein"


@pytest.fixture
def drilled(tmp_path):
    def drilled(assays=ASSAYS, collars=COLLARS, **settings):
        files = {"collars": saved(tmp_path, "collars.csv", collars), "value": "au"}
        return read(saved(tmp_path, "assays.csv", assays), **{**files, **settings})

    return drilled


def by_depth(reading, x=0, y=0):
    points = reading.points
    rows = np.flatnonzero((points.xyz[:, :2].round(6) == (x, y)).all(axis=1))
    return dict(
        sorted(zip((100 - points.xyz[rows, 2]).round(6).tolist(), points.values[rows].tolist(), strict=True))
    )


def test_much_unsampled_length_is_a_doubt_until_it_is_answered(drilled):
    doubt = note(drilled(), "unsampled")
    assert doubt.doubt and doubt.facts["share"] == pytest.approx(60 / 100)
    assert [answer.settings[0].value for answer in doubt.answers] == ["ignore", "zero"]
    assert by_depth(drilled()) == by_depth(drilled(unsampled="ignore")) == {15: 4, 45: 2}
    assert "unsampled" not in (*doubts(drilled(unsampled="ignore")), *doubts(drilled(unsampled="zero")))
    assert "unsampled" not in doubts(drilled("hole,from,to,au|A,5,60,1|B,0,20,2|C,0,18,3"))


def test_blank_rows_gaps_both_ends_and_whole_holes_count_as_zero(drilled):
    reading = drilled(unsampled="zero")
    assert by_depth(reading) == {5: 0, 15: 4, 25: 0, 35: 0, 45: 2, 55: 0}
    assert by_depth(reading, 0, 50) == {5: 0, 15: 0} and len(set(reading.points.groups)) == 3
    assert note(reading, "unsampled-as-zero").facts["length"] == 60
    assert {reading.place_of(point) for point in range(len(reading.points))} >= {"Row 3", "Unsampled"}


def test_composites_are_diluted_and_keep_the_metal(drilled):
    reading = drilled(unsampled="zero", composite=20)
    assert by_depth(reading) == {10: 2, 30: 0, 50: 1}
    assert 20 * reading.points.values.sum() == 10 * (4 + 2 + 6 + 8)


@pytest.mark.parametrize(
    ("settings", "first", "count"),
    [
        ({"where": ["rock = wall"]}, {25: 0}, 2),
        ({"where": ["zone = south"]}, {}, 4),
        ({"where": ["to <= 30", "hole = A"]}, {5: 0, 15: 4, 25: 0}, 3),
        ({"exclude": ["hole = A & from = 10", "hole = C"]}, {5: 0, 25: 0, 35: 0, 45: 2, 55: 0}, 7),
    ],
)
def test_what_a_filter_takes_out_does_not_come_back_as_zero(drilled, settings, first, count):
    reading = drilled(unsampled="zero", **settings)
    assert by_depth(reading) == first and len(reading.points) == count


def test_a_result_without_a_number_is_no_gap_and_a_blank_row_dilutes_no_assay(drilled):
    assays = (
        "hole,from,to,au|A,0,60,|A,0,10,3|A,10,20,>10|A,20,30,<0.1|A,30,40,NS|A,40,50,-999|B,0,10,1|B,10,20,2"
    )
    assert by_depth(drilled(assays, unsampled="zero", nodata="-999")) == {5: 3, 15: 10, 35: 0, 45: 0, 55: 0}


def test_in_a_long_table_each_quantity_has_its_own_gaps(drilled):
    rows = [f"A,{top},{top + 10},Cu,1,ppm" for top in range(0, 60, 10)] + [
        "A,0,10,Au,5,ppm",
        "A,20,30,Au,7,ppm",
    ]
    assays = "|".join(["hole,from,to,analyte,result,unit", *rows])
    reading = drilled(assays, unsampled="zero", value="result", where=["analyte = Au"], composite=30)
    assert by_depth(reading) == {15: 4, 45: 0} and reading.quantity == "Au"


def test_composites_of_directions_go_the_shorter_way_in_every_door(tmp_path):
    collars = saved(tmp_path, "collars.csv", COLLARS)
    path = saved(tmp_path, "dips.csv", "hole,from,to,trend|A,0,10,350|A,10,20,30|B,0,10,80|B,10,20,100")
    settings = {"collars": collars, "composite": 20, "period": 360, "unsampled": "ignore"}
    assert sg.read_points(path, **settings).values == pytest.approx([10, 90])
    sg.Project.of(path, **settings).save(stored := tmp_path / "p.shepard")
    project = sg.Project.load(stored)
    assert project.points().values == pytest.approx([10, 90])
    assert project.with_settings(period=None).points().values == pytest.approx([190, 90])
    flags = [f"--{keyword}={value}" for keyword, value in settings.items()]
    assert run(["info", str(path), *flags, "--save-points", str(out := tmp_path / "out.csv")]) == 0
    assert sg.read_points(out, value="trend").values == pytest.approx([10, 90])


def test_composites_far_shorter_than_the_assays_are_refused():
    with pytest.raises(ParameterError, match="more than 1,000,000 composites"):
        sg.read_points("sample:drill-holes", composite=0.001)


@pytest.mark.realdata
def test_babbitt(real_data):
    import pandas as pd

    assays, collars, surveys = (
        real_data / "drillholes" / f"{n}_BABBITT.csv" for n in ("assay", "collar", "survey")
    )
    table, files = pd.read_csv(assays), {"collars": collars, "surveys": surveys, "value": "CU"}
    lengths, drilled = table.TO - table.FROM, table.groupby("BHID").TO.max().sum()
    assert note(read(assays, **files), "unsampled").facts["share"] == pytest.approx(
        1 - lengths[table.CU.notna()].sum() / drilled
    )
    points = read(assays, **files, unsampled="zero", composite=20, composite_coverage=0).points
    sampled = np.asarray(points.columns["sampled length"], float)
    assert (sampled.sum(), sampled @ points.values) == pytest.approx((drilled, (lengths * table.CU).sum()))
