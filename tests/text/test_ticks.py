"""Round numbers and dates along an axis."""

import pytest

from shepard_gui.model.times import parse_moment
from shepard_gui.text.ticks import date_ticks, linear_ticks, log_ticks


@pytest.mark.parametrize(
    ("ticks", "expected"),
    [
        (linear_ticks(4253027.99, 4253028.32, 3), ["4253028", "4253028.1", "4253028.2", "4253028.3"]),
        (linear_ticks(-1e-9, 1e-9, 2), ["-1e-09", "0", "1e-09"]),
        (linear_ticks(0, 300, 3), ["0", "100", "200", "300"]),
        (linear_ticks(5, 5, 4), ["5"]),
        (log_ticks(0.01, 100, 4), ["0.01", "0.1", "1", "10", "100"]),
        (date_ticks(parse_moment("2019-06-01"), parse_moment("2022-06-01"), 4), ["2020", "2021", "2022"]),
        (log_ticks(0.15, 18, 6), ["0.2", "0.5", "1", "2", "5", "10"]),
        (log_ticks(1e-12, 1e12, 2), ["1e-12", "0.001", "1000000"]),
        (date_ticks(*map(parse_moment, ("2024-01-20", "2024-04-02")), 3), ["2024-02", "2024-03", "2024-04"]),
        (date_ticks(*map(parse_moment, ("2024-01-02", "2024-01-20")), 3), ["2024-01-08", "2024-01-15"]),
        (
            date_ticks(*map(parse_moment, ("1969-12-31T17:00", "1970-01-01T04:00")), 2),
            ["1969-12-31 18:00", "1970-01-01"],
        ),
    ],
)
def test_ticks_are_round_and_distinct(ticks, expected):
    assert [words for _, words in ticks] == expected
