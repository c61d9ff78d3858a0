"""An animation of one setting."""

import numpy as np
import pytest
from PIL import Image

import shepard_gui as sg
from shepard_gui import workflow
from shepard_gui.model.task import Task
from shepard_gui.workflow.sweeps import Sweep


def test_each_frame_is_computed_with_the_value_that_it_states():
    project, points = sg.Project(method=sg.BasicShepard()), sg.Points([(0, 0), (3, 0)], [0, 1])
    powers = []
    for model, caption, _ in Sweep.of(("p", 1, 8)).models(workflow.prepare(project, points, Task()), Task()):
        powers.append(float(caption.removeprefix("Power p = ")))
        assert model.field.predict((1, 0))[0] == pytest.approx(1 / (1 + 2 ** powers[-1]))
    np.testing.assert_allclose(powers, np.geomspace(1, 8, 24), rtol=0.01)


def test_the_command_takes_a_method_that_has_the_setting_and_refuses_others(shepard, monkeypatch):
    monkeypatch.setattr("shepard_gui.workflow.sweeps.SWEEP_FRAMES", 3)
    command = "--input sample:franke --res 8 --size 200x150 --screenshot a.gif --sweep"
    assert "--method basic" in shepard(command, "p 1 8").err
    with Image.open("a.gif") as image:
        assert image.n_frames == 3
    assert "no number p" in shepard(command, "p 1 8 --method nearest", code=2).err
    assert "two different numbers" in shepard(command, "R 1 1", code=2).err
