"""Long tables, units and non-detects."""

import numpy as np
import pytest

from shepard_gui.model.errors import DataError
from tests.datasets.tables import doubts, note, read, saved


def results(folder, names, *rows):
    lines = (f"{3 * n % 7},{n * n},{row}" for n, row in enumerate(rows, 1))
    return saved(folder, "results.csv", "|".join([f"x,y,{names}", *lines]))


@pytest.mark.parametrize(
    ("rule", "values"),
    [("half", [5, 30, 1, 0.25, 2, 3]), ("limit", [10, 30, 2, 0.5, 4, 6]), ("zero", [0, 30, 0, 0, 0, 0])],
)
def test_each_rule_and_each_spelling(tmp_path, rule, values):
    path = results(tmp_path, "benzene", "<10", "30", "ND<2", "nd (0.5)", "4 U", "< 6.0")
    reading = read(path, non_detects=rule)
    assert reading.points.values.tolist() == values and not reading.doubts
    assert reading.points.non_detects.tolist() == [True, False, True, True, True, True]


def test_by_default_they_are_skipped_with_a_doubt_whose_first_answer_is_half(tmp_path):
    path = results(tmp_path, "benzene", "<10", "30", "ND", "7")
    reading = read(path)
    assert reading.points.values.tolist() == [30, 7] and reading.skipped == 2
    assert doubts(reading) == ["non-detects"] and reading.doubts[0].answers[0].settings[0].value == "half"
    assert not read(path, non_detects="skip").doubts


def test_a_missing_limit_comes_from_a_column_or_a_setting_or_is_a_doubt(tmp_path):
    path = results(tmp_path, "benzene,Reporting limit", "ND,8", "30,8", "<4,8", "BDL,")
    reading = read(path, non_detects="half")
    assert reading.points.values.tolist() == [4, 30, 2, 2] and doubts(reading) == ["no-detection-limit"]
    assert read(path, non_detects="half", detection_limit=1).points.values.tolist() == [0.5, 30, 2, 0.5]


@pytest.mark.parametrize(
    ("name", "marks"),
    [("Qualifier", "U,J,UJ"), ("rem", "<,=,<"), ("detect_flag", "N,Y,N"), ("censored", "TRUE,FALSE,TRUE")],
)
def test_a_qualifier_column(tmp_path, name, marks):
    path = results(tmp_path, f"result,{name}", *map("{},{}".format, (1.5, 8.5, 3), marks.split(",")))
    assert read(path, non_detects="half").points.values.tolist() == [0.75, 8.5, 1.5]
    assert read(path, qualifier="none").points.values.tolist() == [1.5, 8.5, 3]


def test_each_result_of_a_wide_table_has_its_own_qualifier(tmp_path):
    path = results(tmp_path, "lead,lead_flag,zinc,zinc_flag,tin,state", "2,U,4,,6,ND", "8,,10,U,12,SD")
    for value, expected in (("lead", [1, 8]), ("zinc", [4, 5]), ("tin", [6, 12])):
        assert read(path, value=value, non_detects="half").points.values.tolist() == expected


LONG = [
    *("Lead,0.25,mg/L", "pH,7.1,pH", "lead ,40,ug/l", "pH,6.6,pH", "Lead,<0.002,MG/L"),
    *("pH,7.4,pH", "Lead,7000,µg/L", "Nitrate,<1,mg/L", "Nitrate,<1,mg/L", "Lead,3,µg/l"),
]


def test_one_quantity_of_a_long_table_in_one_unit(tmp_path):
    path = results(tmp_path, "analyte,result,unit", *LONG)
    reading = read(path, where="analyte = lead", non_detects="half")
    assert reading.points.values.tolist() == [250, 40, 1, 7000, 3] and not reading.doubts
    assert (reading.points.labels.value, reading.points.labels.value_unit) == ("Lead", "µg/L")
    assert set(reading.quantities) == {"Lead", "pH", "Nitrate"} and reading.quantity == "Lead"
    stated = read(path, where=["analyte = lead", "result > 0.1"], value_unit="mg/l")
    assert stated.points.values.tolist() == [0.25, 7]
    assert read(path, where="analyte = Nitrate", non_detects="limit").points.values.tolist() == [1, 1]
    assert not read(path, where="analyte = pH").doubts
    assert "mixed-quantities" in doubts(read(path, where="analyte != Nitrate"))
    with pytest.raises(DataError, match="all 2 results are below"):
        read(path, where="analyte = Nitrate")
    with pytest.raises(DataError, match="cannot be converted"):
        read(path, where="analyte = pH", value_unit="mg/L")


def test_unrelated_units_are_never_mixed(tmp_path):
    path = results(tmp_path, "result,unit", "1.5,mg/L", "20,ug/L", "300,mg/kg", "2.5,mg/L", "4,mg/L as N")
    reading = read(path)
    assert reading.points.values.tolist() == [1500, 20, 2500] and doubts(reading) == ["mixed-units"]
    (setting,) = reading.doubts[0].answers[0].settings
    assert read(path, where=setting.value).points.values.tolist() == [1500, 20, 2500]


def test_a_unit_in_the_name_is_converted_on_request(tmp_path):
    points = read(results(tmp_path, "Cu_ppm", "2500", "-999", "40", "310"), value_unit="%").points
    assert points.values.tolist() == [0.25, 0.004, 0.031]
    assert (points.labels.value, points.labels.value_unit) == ("Cu", "%")


@pytest.mark.realdata
def test_groundwater_monitoring(real_data, tmp_path):
    data, wells = (real_data / f"groundwater/BasicExample_Well{part}.csv" for part in ("Data", "Coords"))
    benzene = read(data, join=wells, where="Constituent = BENZENE", non_detects="half")
    points = benzene.points
    assert (len(points), points.non_detects.sum(), points.range) == (137, 35, (5, 92e3))
    assert points.values.mean() == pytest.approx(5399.1606) and not benzene.doubts

    data, wells = (
        real_data / f"groundwater/ComprehensiveExample_Well{part}.csv" for part in ("Data", "Coords")
    )
    settings = {"where": "Constituent = Toluene", "non_detects": "half", "time": "SampleDate"}
    told = note(read(data, join=wells, **settings), "unmatched-keys")
    assert "10 rows" in told and "'SGS3P2' (near 'SGS3 P2')" in told
    mended = saved(tmp_path, "wells.csv", wells.read_text() + "SGS3P2,551664.466,224454.605,A,")
    points = read(data, join=mended, **settings).points
    assert (len(points), points.non_detects.sum()) == (391, 221)
    assert np.mean(points.values) == pytest.approx(3068.9693)


def test_a_limit_in_a_unit_of_its_own_and_an_estimated_result(tmp_path):
    names = "result,unit,detection condition,detection limit,detection limit unit"
    path = results(tmp_path, names, "4.2,ug/l,,,", ",,Not Detected,0.002,mg/l", "0.4 J,ug/l,,,", "9,ug/l,,,")
    assert read(path, non_detects="half").points.values.tolist() == [4.2, 1, 0.4, 9]
