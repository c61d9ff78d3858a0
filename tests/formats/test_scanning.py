"""The compiled scanner of large files must give what Python's own parsing gives."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shepard_gui.formats.tables.parsing import rows
from shepard_gui.formats.tables.roles.repeats import count_by_hashing

CELLS = st.sampled_from(
    [
        *(
            "1",
            "-2.5",
            "+.5",
            "7.",
            "1e3",
            "1E-2",
            "1e",
            "1e400",
            "0012",
            "12E3",
            "1,5",
            "1.234",
            "-",
            "",
            " 3 ",
        ),
        *(
            "NA",
            "<1",
            "č",
            "a b",
            '"4"',
            '"4,5"',
            '"a, ""b"""',
            '5" pipe',
            "#7A",
            "# note",
            "9 # note",
            "1_0",
        ),
        "12345678901234567890123",
    ]
)


def parsed(text, delimiter, decimal, large):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rows, "LARGE_CHARACTERS", large)
        parser = rows.RowParser(delimiter, [decimal] * 3, [False] * 3, False)
        found = [
            (line, [(repr(n[row]), "" if w is None else w[row]) for n, w in columns])
            for _, lines, columns in parser.blocks(text, 0, len(text))
            for row, line in enumerate(lines.tolist())
        ]
    return found, parser.dropped, parser.short, [cells.tolist() for cells in parser.typed(text, [0, 2])]


@settings(max_examples=300, deadline=None)
@given(
    table=st.lists(st.lists(CELLS, min_size=3, max_size=3) | st.lists(CELLS, max_size=4), max_size=3),
    delimiter=st.sampled_from(",;\t "),
    decimal=st.sampled_from(".,"),
)
def test_any_cells_are_read_alike(table, delimiter, decimal):
    text = "\n".join(map(delimiter.join, [*table, "123"]))
    assert parsed(text, delimiter, decimal, 0) == parsed(text, delimiter, decimal, 10**9)


@pytest.mark.parametrize("style", ["{!r}", "{:.18e}", "{:.3f}", "{:.15g}"])
def test_numbers_are_rounded_as_python_rounds_them(read, monkeypatch, style):
    monkeypatch.setattr(rows, "LARGE_CHARACTERS", 0)
    random = np.random.default_rng(0)
    cells = [
        style.format(n) for n in (random.normal(size=5000) * 10.0 ** random.integers(-9, 20, 5000)).tolist()
    ]
    text = "\n".join(f"{n % 70},{n // 70},{cell}" for n, cell in enumerate(cells))
    assert read(text, nodata="none").points.values.tolist() == list(map(float, cells))


def test_repeats_are_counted_alike_without_sorting():
    places = np.random.default_rng(0).integers(-20, 20, (3, 30_000)) * np.random.default_rng(1).choice(
        [1.0, -1.0], 30_000
    )
    assert count_by_hashing(places) == 30_000 - len(set(zip(*places.tolist(), strict=True)))
