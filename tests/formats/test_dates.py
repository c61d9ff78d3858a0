import calendar
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from shepard_gui.datasets.reading import AmbiguityError
from shepard_gui.model.errors import ParameterError
from shepard_gui.model.times import binned_times, parse_duration

DAY = calendar.timegm((2024, 7, 15, 0, 0, 0))
AFTERNOON = DAY + 14 * 3600 + 30 * 60


def stations(header, times):
    rows = [f"{x};{x * x};{time};{x + n}.5" for n, time in enumerate(times) for x in range(3)]
    return "\n".join([f"x;y;{header};temp", *rows])


@pytest.mark.parametrize(
    ("header", "text", "seconds"),
    [
        *(
            ("when", text, DAY)
            for text in ("2024-07-15", "2024/7/15", "15.07.2024", "15. 7. 2024", "7/15/24")
        ),
        *(
            ("when", text, DAY)
            for text in ("15-Jul-24", "July 15th, 2024", "15 juillet 2024", "2024年7月15日")
        ),
        ("when", "2024-07-15T14:30", AFTERNOON),
        ("when", "2024-07-15 14:30:00Z", AFTERNOON),
        ("when", "2024-07-15 14:30:00 UTC", AFTERNOON),
        ("when", "2024-07-15T16:30:00.5+02:00", AFTERNOON + 0.5),
        ("when", "7/15/2024 2:30 PM", AFTERNOON),
        ("when", "7/15/2024 12:00:00 AM", DAY),
        ("when", "Mon, 15 Jul 2024 09:30:00 -0500", AFTERNOON),
        ("when", "14/07/2024 24:00", DAY),
        ("date", "20240715", DAY),
        ("date", "202407151430", AFTERNOON),
        ("date", "45488.5", DAY + 12 * 3600),
        ("timestamp", str(AFTERNOON), AFTERNOON),
        ("date;clock", "15/07/2024;14:30", AFTERNOON),
        ("DATE;TIME", "20240715;1430", AFTERNOON),
        ("year;month;day", "2024;7;15", DAY),
    ],
)
def test_spellings_of_dates(read, header, text, seconds):
    points = read(stations(header, [text]), time=header.replace(";", "+")).points
    assert (points.times.tolist(), points.labels.dates) == ([seconds] * 3, True)


@pytest.mark.parametrize("header", ["when", "day clock"])
@pytest.mark.parametrize("text", ["2024-07-15 14:30", "15.07.2024 14:30"])
def test_a_date_and_its_clock_among_spaces(read, header, text):
    reading = read(stations(header, [text]).replace(";", " "), time=header.replace(" ", "+"))
    assert reading.points.times.tolist() == [AFTERNOON] * 3


def test_numbers_stay_numbers(read):
    points = read(stations("year", [1990, 2000]), time="year").points
    assert (set(points.times), points.labels.dates) == ({1990, 2000}, False)


@pytest.mark.parametrize("time", ["date", "auto"])
def test_day_and_month_are_not_guessed(read, time):
    text = stations("date", ["01/02/2024", "01/03/2024"])
    with pytest.raises(AmbiguityError, match="date_order") as caught:
        read(text, time=time)
    assert caught.value.option == "date_order"
    for order, days in (("dmy", 29), ("mdy", 1)):
        times = read(text, time=time, date_order=order).points.times
        assert times[-1] - times[0] == days * 86_400
    assert read(text).points.times is None


def test_one_certain_date_settles_the_others(read):
    reading = read(stations("date", ["01/02/2024", "13/02/2024", "soon", ""]), time="date")
    assert (reading.options.date_order, reading.skipped) == ("dmy", 6)
    assert reading.points.times[0] == calendar.timegm((2024, 2, 1, 0, 0, 0))
    assert "rows 8, 9, 10: 'soon'" in reading.notes[0]


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("valid", "2024-07-1{}"),
        ("date;time", "2024-07-15;0{}:00"),
        ("time_s", "{}"),
        ("year;month", "2024;{}"),
    ],
)
def test_repeated_reports_are_recognised(read, header, pattern):
    text = stations(header, [pattern.format(n) for n in range(1, 6)])
    reading = read(text, time="auto")
    assert (len(set(reading.points.times)), reading.repeated, reading.value_columns) == (5, 0, ("temp",))
    assert reading.options.time == header.replace(";", "+")
    unasked = read(text)
    assert unasked.points.times is None
    assert f"time={reading.options.time!r}" in unasked.notes[0]


def test_the_dates_of_a_survey_are_not_a_time_axis(read):
    reading = read(
        "x,y,date,v\n" + "".join(f"{n},{n % 3},0{n}/02/2024,1\n" for n in range(1, 9)), time="auto"
    )
    assert (reading.points.times, reading.notes) == (None, ())


def test_stations_over_time_stay_2d_despite_their_elevation(read):
    rows = [f"{x},{x * x},{z},{t},{x + t}" for t in range(5) for x, z in enumerate([9, 1, 7, 3, 8])]
    assert read("\n".join(["x,y,elevation,time,v", *rows]), time="auto").points.dimensions == 2


@pytest.mark.parametrize(
    ("header", "clocks", "minutes"),
    [
        ("time", ["13.5", "14"], [810, 840]),
        ("time", ["13.50", "13.75"], [810, 825]),
        ("time", ["0.25", "23.1"], [15, 1386]),
        ("time", ["13.30", "9.45"], [810, 585]),
        ("time", ["0015", "0020"], [15, 20]),
        ("time", ["0.25", "0.5"], [360, 720]),
        ("hour", ["0.25", "0.5"], [15, 30]),
    ],
)
def test_a_clock_as_a_number(read, header, clocks, minutes):
    text = stations(f"date;{header}", [f"2024-07-15;{clock}" for clock in clocks])
    assert (read(text, time=f"date+{header}").points.times[::3] - DAY).tolist() == [60 * m for m in minutes]


@pytest.mark.parametrize(
    ("header", "text"),
    [
        ("YYYY;MM;DD;hh;mn", "2024;07;15;14;30"),
        ("year;doy;hour", "2024;197;14.5"),
        ("t (hours since 2024-07-15 00:00)", "14.5"),
        ("when", "20240715T1430"),
    ],
)
def test_dates_in_parts_and_from_an_epoch(read, header, text):
    assert read(stations(header, [text]), time=header.replace(";", "+")).points.times[0] == AFTERNOON


def test_many_different_times_in_several_shapes(read):
    moments = [datetime(1999, 12, 25, tzinfo=UTC) + timedelta(seconds=7919 * n) for n in range(2000)]
    text = stations("when", [f"{m.day}.{m.month}.{m.year} {m.hour}:{m:%M:%S}" for m in moments])
    assert read(text, time="when").points.times[::3].tolist() == [moment.timestamp() for moment in moments]


def test_dates_of_mixed_order_are_refused(read):
    text = stations("date", ["13/02/2024", "14/02/2024", "02/15/2024", "01/02/2024"])
    with pytest.raises(AmbiguityError, match="13/02/2024 and 02/15/2024") as caught:
        read(text, time="date")
    assert caught.value.option == "date_order"
    assert read(text, time="date", date_order="dmy").skipped == 3


@pytest.mark.parametrize(
    ("name", "step"), [("day", 7), ("Time (h)", 168), ("ElapsedDays", 7), ("t_s", 604_800)]
)
def test_a_step_with_a_unit_on_plain_numbers(name, step):
    assert binned_times(np.array([1.2 * step]), parse_duration("7d"), name, False) == step
    assert binned_times(np.array([8.0]), parse_duration("7"), name, False) == 7


def test_a_step_with_a_unit_needs_the_unit_of_the_times():
    with pytest.raises(ParameterError, match="'t' holds plain numbers"):
        binned_times(np.arange(30.0), parse_duration("7d"), "t", False)


def test_non_detects_are_no_times(read):
    assert read(stations("time", ["<1", "<2"]), time="auto").points.times is None
    with pytest.raises(AmbiguityError, match="holds no times"):
        read(stations("time", ["<1", "<2"]), time="time")
