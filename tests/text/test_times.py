"""Times and durations as they are typed and shown."""

import pytest

import shepard_gui as sg
from shepard_gui.model.times import parse_duration, parse_moment
from shepard_gui.text.times import format_duration, format_time


def test_times_and_durations():
    assert parse_moment("2001-09-09T03:46:40+02:00") == parse_moment("2001-09-09 01:46:40") == 1e9
    assert [format_time(t, True) for t in (1e9, 86400, 90000)] == [
        "2001-09-09 01:46:40",
        "1970-01-02",
        "1970-01-02 01:00",
    ]
    assert [parse_duration(t) for t in ("1h", "10 min", "2 days", "0.5", "1e3", "30s")] == [
        3600,
        600,
        172800,
        0.5,
        1000,
        30,
    ]
    assert format_duration(7200, True) == "2h"
    with pytest.raises(sg.ShepardError, match="duration"):
        parse_duration("5ms")
