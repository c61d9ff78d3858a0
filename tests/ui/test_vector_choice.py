import numpy as np

from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.scene.layers.flow import FlowLayer


def test_a_files_vectors_are_one_choice_of_value(new_window, tmp_path):
    x, y = np.random.default_rng(0).uniform(-1, 1, (2, 80))
    rows = np.column_stack([x, y, -y, x])
    np.savetxt(tmp_path / "eddy.csv", rows, "%.5f", ",", header="x,y,u,v", comments="")
    user = new_window()
    user.open(Project(source=Source(str(tmp_path / "eddy.csv")), grid=GridChoice(res=12)))
    picker = user.window.panels["Data"].value
    for choice, name in (("Vectors", "speed"), ("v", "v"), ("Vectors", "speed")):
        user.choose("Value", choice)
        picture = user.controller.picture
        assert (picker.currentText(), picture.volume.labels.value) == (choice, name)
        assert (picture.layer(FlowLayer).lines is not None) == (choice == "Vectors")
