import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.model.datetimes import as_seconds
from shepard_gui.model.times import binned_times, parse_duration, parse_moment
from shepard_gui.text.times import format_time


@pytest.mark.parametrize(
    ("step", "time", "expected"),
    [
        ("1d", "2023-05-01 23:59", "2023-05-01"),
        ("24h", "2023-05-01 15:00", "2023-05-01"),
        ("1 day", "1969-12-31 18:00", "1969-12-31"),
        ("1w", "2024-03-03 23:00", "2024-02-26"),  # A Sunday, and its Monday.
        ("1mo", "2024-02-29 23:59", "2024-02-01"),
        ("1 month", "2023-03-01", "2023-03-01"),
        ("3 months", "1950-09-30", "1950-07-01"),
        ("1y", "2024-12-31 23:00", "2024-01-01"),
        ("100 years", "1999-12-31", "1900-01-01"),
        ("1h", "2023-05-01 11:55", "2023-05-01 12:00"),
    ],
)
def test_days_months_and_years_are_the_calendars(step, time, expected):
    (binned,) = binned_times(np.array([parse_moment(time)]), parse_duration(step), "date", True)
    assert format_time(binned, True) == expected
    assert parse_duration(str(parse_duration(step))) == parse_duration(step)


def test_a_numbered_day_or_year_keeps_its_end():
    assert binned_times(np.array([121.0, 121.9]), parse_duration("1d"), "doy", False).tolist() == [121, 121]
    assert binned_times(np.array([2020.7]), parse_duration("1y"), "Year", False).tolist() == [2020]
    assert binned_times(np.array([121.9]), 1.0, "doy", False).tolist() == [122]


@pytest.mark.parametrize("step", ["1mo", np.timedelta64(1, "M")])
def test_each_month_is_the_mean_of_its_days(step):
    days = np.repeat(np.arange("2024-01-01", "2024-03-01", dtype="M8[D]"), 2)
    points = sg.Points([(0, 0), (1, 1)] * 60, np.repeat(np.arange(60), 2), times=days)
    volume = sg.interpolate(points, "nearest", time_step=step, res=2)
    assert volume.values[:, 0, 0].tolist() == [15, 45]
    assert volume.grid.axis(2).tolist() == as_seconds(np.array(["2024-01", "2024-02"], "M8[M]")).tolist()
