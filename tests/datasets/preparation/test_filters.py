import pytest
from hypothesis import given, strategies

from shepard_gui.model.errors import DataError, ParameterError
from shepard_gui.model.settings.conditions import Condition, parse_condition, parse_conditions
from tests.datasets.tables import note, read, saved

TABLE = """x,y,zinc,well,land use,depth in m,sampled,lead
3,1,11,W-1,Forest,2.5,2023-12-31 23:00,<1
8,7,12,W-2,forest ,10,2024-01-01 00:00,4
1,4,13,W-10,"Park, wet",-999,2024-01-01 18:30,9
6,2,14,1.10,,10.0,2024-02-29 12:00,<20
2,9,15,1.1,Field,31,2025-01-01 00:00,30"""


@pytest.fixture
def table(tmp_path):
    return saved(tmp_path, "soil.csv", TABLE)


@pytest.mark.parametrize(
    ("where", "values"),
    [
        ("depth in m = 10", [12, 14]),
        ("depth in m<10", [11]),
        ("6 >= 10", [12, 14, 15]),
        ("depth in m in 2.5, 31", [11, 15]),
        ("zinc > 13", [14, 15]),
        ("LAND USE = FOREST", [11, 12]),
        ("land use != forest", [13, 14, 15]),
        ("land use in field, 'Park, wet'", [13, 15]),
        ("land use not in forest, ''", [13, 15]),
        ("well = 1.1", [15]),
        ("well >= W-2", [12, 13]),
        ("sampled = 2024-01-01", [12, 13]),
        ("sampled <= 2024-01-01", [11, 12, 13]),
        ("sampled > 2024-01-01", [14, 15]),
        ("sampled < 2024-01-01T12:00", [11, 12]),
        ("sampled = 2024", [12, 13, 14]),
        ("sampled in 2023-12, 2024-02", [11, 14]),
        ("lead < 5", [11, 12]),
        ("lead > 5", [13, 15]),
        (("x > 1", "x < 8", "well != 1.10"), [11, 15]),
    ],
)
def test_a_filter_keeps_the_rows_that_meet_it(table, where, values):
    reading = read(table, where=where, value="zinc", z="none")
    assert reading.points.values.tolist() == values
    assert reading.points.rows.tolist() == [value - 9 for value in values]
    assert reading.skipped == 0


@pytest.mark.parametrize("dates", ["45291|45292|45323", "31.12.2023|1.1.2024|1.2.2024"])
def test_dates_are_filtered_however_the_file_writes_them(tmp_path, dates):
    rows = "|".join(f"{n * n},{7 - n},{n + 0.5},{date}" for n, date in enumerate(dates.split("|")))
    path = saved(tmp_path, "t.csv", f"x,y,value,date|{rows}")
    assert read(path, where="date >= 2024-01-01").points.values.tolist() == [1.5, 2.5]
    assert read(path, where=f"date = {dates.split('|')[0]}").points.values.tolist() == [0.5]


def test_the_filter_that_leaves_nothing_is_named(table):
    with pytest.raises(DataError, match=r"'land use = Forrest'.* none of 4 rows.* holds 'Forest'"):
        read(table, where=["x > 1", "land use = Forrest", "y > 0"])


@pytest.mark.parametrize("where", ["zinc", "zinc >", "= 3", "zinc => 3", "__import__('os').getcwd()"])
def test_what_is_no_condition_is_refused(table, where):
    with pytest.raises(ParameterError):
        read(table, where=where)


@pytest.mark.parametrize(("where", "cause"), [("tin > 1", "no column 'tin'"), ("x > 1 or 1", "a number")])
def test_a_filter_that_does_not_fit_the_table_says_why(table, where, cause):
    with pytest.raises(DataError, match=cause):
        read(table, where=where)


WORDS = strategies.text("ab1 ,&'\"=<>!in", max_size=7)


@given(WORDS, strategies.sampled_from(["=", "!=", "<", ">=", "in", "not in"]), WORDS, WORDS)
def test_any_name_and_cell_can_be_spelled(column, operator, first, second):
    condition = Condition(column, operator, (first, second) if "in" in operator else (first,))
    assert parse_condition(str(condition)) == condition
    assert parse_conditions(f"{condition} & {condition}") == (condition, condition)


def test_an_exclusion_survives_new_rows_new_columns_and_another_value(tmp_path):
    path = saved(tmp_path, "t.csv", "x,y,zinc,tin,lab|0,0,5,1,A|4,1,90,2,A|4,1,90,3,B|2,6,7,4,A")
    exclusions = read(path, value="zinc").exclusions_of([1])
    assert read(path, value="tin", exclude=exclusions).points.values.tolist() == [1, 3, 4]
    saved(tmp_path, "t.csv", "n,x,y,zinc,tin,lab|a,4,1,8,2,A|b,2,6,7,4,A|c,4.0,1.00,90,2,A|d,0,0,5,1,A")
    reading = read(path, value="zinc", exclude=exclusions)
    assert reading.points.values.tolist() == [8, 7, 5] and reading.left_out == 1
    saved(tmp_path, "t.csv", "x,y,zinc,tin,lab|0,0,5,1,A|4,1,9.0,2,A")
    assert "zinc = 90" in note(read(path, value="zinc", exclude=exclusions), "unused-exclusions")
