import re
from pathlib import Path

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.fields.kinds.registry import KINDS
from shepard_gui.fields.quantity import Quantity
from shepard_gui.model.parameters import parameters_of

ARCHITECTURE = Path(__file__).resolve().parents[2] / "docs" / "architecture.md"


@pytest.fixture
def documented_kind(monkeypatch):
    """The example of the docs, as if its line stood in the registry."""
    text, names = ARCHITECTURE.read_text("utf-8"), {}
    exec(re.search(r"## Add a derived field.*?```python\n(.*?)```", text, re.S)[1], names)
    monkeypatch.setitem(KINDS, "anomaly", names["Anomaly"])
    monkeypatch.setitem(vars(parameters_of(Quantity)["field"]), "choices", tuple(KINDS))


def test_one_class_and_one_line_add_a_field_to_flags_projects_and_python(documented_kind, tmp_path):
    table, output, project = (tmp_path / name for name in ("points.csv", "out.npy", "stored.shepard"))
    table.write_text("x,y,height\n0,0,1\n1,0,2\n0,1,3\n1,1,10\n")
    flags = ["--input", table, "--method", "nearest", "--res", 2, "--field", "anomaly"]
    assert run([*map(str, [*flags, "--output", output, "--save-project", project])]) == 0
    assert np.load(output).ravel().tolist() == [-3, -2, -1, 6]
    assert run(["--project", str(project), "--output", str(tmp_path / "again.npy")]) == 0
    assert np.load(tmp_path / "again.npy").ravel().tolist() == [-3, -2, -1, 6]
    volume = sg.interpolate(sg.read_points(table), "nearest", res=2, field="anomaly")
    assert volume.values.ravel().tolist() == [-3, -2, -1, 6] and volume.labels.value == "anomaly of height"
