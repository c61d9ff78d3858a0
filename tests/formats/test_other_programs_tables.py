import json
import shlex
from pathlib import Path

import numpy as np
import pytest

from tests.formats.trade_files import EXPORTS

CASES = Path(__file__).parents[1] / "cases"
EXPECTED = json.loads((CASES / "tables.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_kinds_of_table(read, name):
    expected = EXPECTED[name]
    flags = shlex.split(expected.get("flags", ""))
    reading = read(
        CASES / name, **{flag[2:]: word for flag, word in zip(flags[::2], flags[1::2], strict=True)}
    )
    points = reading.points
    assert (len(points), list(points.range)) == (expected["points"], expected["range"])
    np.testing.assert_allclose(
        np.array(points.bounds)[:, : points.dimensions], expected["bounds"], atol=1e-5, rtol=0
    )
    assert not reading.doubts or expected.get("or_a_doubt")
    assert np.array_equal(read(CASES / name, **vars(reading.options)).points.xyz, points.xyz)


@pytest.mark.parametrize("name", EXPORTS)
def test_exports_of_other_trades(read, name):
    export = EXPORTS[name]
    reading = read(export.text, time="auto", **export.options)
    found = np.column_stack([reading.points.xyz, reading.points.values])
    assert found.shape == export.points.shape and np.allclose(found, export.points, atol=2e-6, rtol=0), (
        reading.choice
    )
    assert (tuple(doubt.code for doubt in reading.doubts), reading.skipped) == (export.doubts, 0)
    assert np.array_equal(read(export.text, **vars(reading.options)).points.xyz, reading.points.xyz)
