"""The stored cases, projects that read them, and the doubts over the real data."""

import json
import warnings

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.model.errors import DataError
from shepard_gui.model.settings.read_options import ReadOptions
from shepard_gui.model.task import Task
from shepard_gui.project.document import Source
from shepard_gui.workflow import load
from tests.formats.column_kinds.columns import (
    CASES,
    codes,
)

EXPECTED = json.loads((CASES / "columns.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_stored_cases_in_python_and_on_the_command_line(read, capsys, name):
    expected = EXPECTED[name]
    flags = expected.get("flags", "").split()
    assert run(["info", str(CASES / name), "--json", *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["points"], found["range"]) == (expected["points"], expected["range"])
    np.testing.assert_allclose(found["bounds"], expected["bounds"], atol=1e-4, rtol=0)
    assert len(found["doubts"]) <= ("or_a_doubt_about" in expected)
    assert all(a in b for a, b in zip(expected.get("period", ()), found["period"] or (), strict=False))
    settings = {flag[2:].replace("-", "_"): word for flag, word in zip(flags[::2], flags[1::2], strict=True)}
    assert [each._asdict() for each in sg.column_roles(CASES / name, **settings)] == found["roles"]
    assert [each["column"] for each in found["roles"]] == found["columns"]
    with warnings.catch_warnings(action="ignore"):
        points = sg.read_points(CASES / name, **settings)
    # A project spells the choices out, and must read the same again.
    again = read(CASES / name, **{**settings, **vars(read(CASES / name, **settings).options)}).points
    assert (len(points), list(points.range)) == (found["points"], found["range"])
    assert np.array_equal(again.xyz, points.xyz) and np.array_equal(again.values, points.values)


#: What release 1.1.0 read: the number of points, their dimensions, the value and the least x.
READ_BY_THE_RELEASE = {
    "array-order-a.npz": (24, 3, "pos_0", -41.94),
    "bad-flag-a.csv": (20, 2, "salinity", 4.1166),
    "date-value-a.csv": (16, 2, "sampled", -3.85914),
    "false-position-a.csv": (24, 2, "water_temp", -69.781),
    "flag-value-a.csv": (18, 2, "n_obs", -64.776),
    "foreign-axes-a.csv": (14, 2, "Opad [mm]", 50.5851),
    "grid-as-table-a.csv": (9, 3, "value", 200.0),
    "hole-length-a.csv": (15, 2, "MAX_DEPTH", 348207.3),
    "not-heard-a.csv": (36, 2, "WAP012", 0.225),
    "over-range-a.csv": (16, 2, "Ag_ppm", 603107.0),
    "particle-id-a.vtk": (24, 3, "id", 0.218),
    "sounding-a.csv": (24, 3, "Beam", -76.431022),
    "stacked-a.csv": (27, 2, "thickness", 455273.5),
    "station-height-a.csv": (32, 3, "annual_precip_mm", 613259.0),
    "two-zones-a.csv": (18, 2, "UTM_Zone", 289788.0),
    "west-positive-a.csv": (14, 2, "Oxygen (mg/L)", 87.314),
}


@pytest.mark.parametrize("name", READ_BY_THE_RELEASE)
def test_a_project_of_the_last_release_reads_what_it_read(tmp_path, name):
    stored = {"format": "shepard-project", "version": 2, "source": {"path": str(CASES / name)}}
    (tmp_path / "old.shepard").write_text(json.dumps(stored))
    sg.Project.load(tmp_path / "old.shepard").save(tmp_path / "new.shepard")
    points = load(sg.Project.load(tmp_path / "new.shepard").source, Task()).points
    assert (len(points), points.dimensions, points.labels.value, points.bounds[0][0]) == READ_BY_THE_RELEASE[
        name
    ]


@pytest.mark.realdata
def test_doubts_are_rare_in_real_data(real_data):
    suffixes = (".csv", ".txt", ".dat", ".xyz", ".nc", ".vtp", ".vtk", ".las", ".npy", ".gpkg", ".ply")
    doubted, read = {}, 0
    for path in sorted(p for p in real_data.glob("*/*") if p.suffix in suffixes):
        try:
            reading = load(Source(str(path), ReadOptions(time="auto")), Task())
        except DataError:
            continue
        read += 1
        doubted |= {path.name: codes(reading)} if reading.doubts else {}
    assert read >= 35
    # A survey has no positions, rocks are text, and 141 of the conductivities are 0.
    assert len(doubted.pop("survey_BABBITT.csv")) >= 1
    assert doubted == {
        "kimberlina_formations.csv": ["classes-as-text"],
        "seacat_1DY11_profiles.nc": ["stand-in-value"],
        "venice_acm.csv": ["classes-as-text"],
    }
