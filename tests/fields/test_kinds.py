import re
import subprocess
import sys
from pathlib import Path

import numpy as np

ARCHITECTURE = Path(__file__).resolve().parents[2] / "docs" / "architecture.md"

# As if its line stood in the registry. The flags are made once, so this needs a process of its own.
REGISTERED_AND_USED = """
from shepard_gui.fields.kinds.registry import KINDS
from shepard_gui.fields.quantity import Quantity
from shepard_gui.model.parameters import parameters_of

KINDS[Anomaly.name] = Anomaly
vars(parameters_of(Quantity)["field"])["choices"] = tuple(KINDS)

import shepard_gui as sg
from shepard_gui.cli import run

flags = "--input in.csv --method nearest --res 2 --field anomaly"
run(f"{flags} --output flags.npy --save-project a.shepard".split())
run("--project a.shepard --output project.npy".split())
volume = sg.interpolate(sg.read_points("in.csv"), "nearest", res=2, field="anomaly")
np.save("python.npy", volume.values)
print(volume.labels.value)
"""


def test_the_documented_class_adds_a_field_to_flags_projects_and_python(tmp_path):
    text = ARCHITECTURE.read_text("utf-8")
    example = re.search(r"## Add a derived field.*?```python\n(.*?)```", text, re.S)[1]
    (tmp_path / "in.csv").write_text("x,y,height\n0,0,1\n1,0,2\n0,1,3\n1,1,10\n")
    job = [sys.executable, "-c", example + REGISTERED_AND_USED]
    said = subprocess.run(job, cwd=tmp_path, capture_output=True, text=True)
    assert said.stdout.endswith("anomaly of height\n"), said.stderr
    for door in ("flags", "project", "python"):
        assert np.load(tmp_path / f"{door}.npy").ravel().tolist() == [-3, -2, -1, 6]
