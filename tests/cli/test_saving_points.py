import json

import pandas as pd

from shepard_gui.project.document import Project, Source
from shepard_gui.project.parts import with_keywords
from shepard_gui.project.storage import save_project
from tests.datasets.tables import saved

RESULTS = 'well,lead,note|12E3,<4,=1+1|B,7.5,|12000,3,dry|B,9,"a, b"'


def test_the_prepared_points_are_saved_in_the_input_s_order(shepard, tmp_path):
    saved(tmp_path, "r.csv", RESULTS), saved(tmp_path, "w.csv", "well,east,north|12000,1,2|B,3,8|12E3,5,4")
    out = shepard(
        "info r.csv --join w.csv --non-detects half --where lead!=7.5 --json --save-points p.csv"
    ).out
    assert (tmp_path / "p.csv").read_text().splitlines() == [
        "x,y,z,lead,non_detect,well,note",
        "5,4,0,2,1,12E3,'=1+1",
        "1,2,0,3,0,12000,dry",
        '3,8,0,9,0,B,"a, b"',
    ]
    assert json.loads(out)["non_detects"] == 1
    assert "is an input" in shepard("info r.csv --join w.csv --save-points w.csv", code=1).err
    (doubt,) = json.loads(shepard("info r.csv --join w.csv --json").out)["doubts"]
    assert doubt["resolved_by"][0] == "--non-detects half"


def test_a_project_gives_the_same_points_after_its_folder_has_moved(shepard, tmp_path):
    (folder := tmp_path / "old").mkdir()
    assays = saved(folder, "a.csv", "hole,from,to,au|A,0,4,1|A,4,6,4|A,6,12,9|B,0,6,5")
    collars = saved(folder, "c.csv", "hole,x,y,z|A,1,2,30|B,8,3,40")
    settings = {"collars": collars, "composite": 6, "exclude": "hole = A & from = 6"}
    save_project(with_keywords(Project(source=Source(str(assays))), settings), folder / "p.shepard")
    folder.rename(tmp_path / "new")
    shepard("info new/p.shepard --save-points p.csv")
    assert pd.read_csv("p.csv")[["x", "y", "z", "au"]].to_numpy().tolist() == [[1, 2, 27, 2], [8, 3, 37, 5]]
