from PySide6.QtWidgets import QPushButton

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.project.document import Project
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.sources import Source
from tests.ui.evidence import opened

SAID = "some estimates are"


def test_negative_estimates_are_noted_in_the_window_on_the_command_line_and_in_python(
    new_window, tmp_path, capsys
):
    """A spline through one peak among zeros swings below them."""
    rows = [f"{x},{y},{9 * (x == y == 2)}" for x in range(5) for y in range(5)]
    (table := tmp_path / "rain.csv").write_text("\n".join(["x,y,rain", *rows]))
    flags = ["--input", str(table), "--method", "rbf", "--kernel", "thin-plate", "--res", "20"]
    assert run([*flags, "--output", str(tmp_path / "rain.npy")]) == 0 and SAID in capsys.readouterr().err
    spline = sg.RadialBasis("thin-plate")
    assert SAID in " ".join(sg.interpolate(sg.read_points(table), spline, res=20).notes)
    user = opened(new_window, Project(source=Source(str(table)), method=spline, grid=GridChoice(res=20)))
    notes = user.window.panels["Notes"]
    assert SAID in notes.text
    user.find("Stop at zero", QPushButton, notes).click()
    user.settle()
    assert user.controller.result.volume.range[0] == 0 and SAID not in notes.text
