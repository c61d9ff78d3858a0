"""The window, the command line and Python write the same files, for every kind and format in the registry."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from PIL import Image, ImageSequence

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.exports.registry import EXPORTS
from shepard_gui.scene.rendering import screenshot
from shepard_gui.ui.dialogs.export_choice import OUTPUTS

SIZE = (96, 64)
#: What a kind needs beyond a plain 3D project: settings of the project, and of the file.
IN_PROJECT = {"surfaces": {"iso": 50}, "spline": {"method": "kpi"}, "cut": {"slice": "z=4"}}
IN_TIME = ("spline", "animation")


def contents(folder):
    """By name. A GeoPackage says when it was written, so its rows stand for it."""

    def content(path):
        if path.suffix == ".gpkg":
            with closing(sqlite3.connect(path)) as database:
                return [
                    database.execute(f"select * from {name}").fetchall() for name in ("isolines", "bands")
                ]
        if path.suffix == ".gif":
            with Image.open(path) as image:
                return [np.asarray(frame.convert("RGB")).tobytes() for frame in ImageSequence.Iterator(image)]
        return path.read_bytes()

    return {path.name: content(path) for path in folder.iterdir()}


def flags_of(settings):
    for keyword, value in settings.items():
        words = ["{}x{}".format(*value)] if keyword == "size" else [] if value is True else np.ravel(value)
        yield from ("--" + keyword, *map(str, words))


def through_the_window(user, kind, output, path, settings):
    if output is None:
        user.will_answer(lambda dialog: None, path)
        user.do("Export Figure")
        return user.messages()
    chosen = {"frames": settings.get("frames", False), "resolution": settings.get("resample")}
    # The dialog starts from the view's range and proportions, which the others take only when told.
    chosen |= {"width": SIZE[0], "height": SIZE[1], "range": None, "proportions": None, "log": False}
    chosen |= {"sweep_range": settings["sweep"][1:]} if "sweep" in settings else {}
    paths = [settings["at"], path] if "at" in settings else [path]
    return user.export(kind.title, output.name, *paths, then=lambda dialog: dialog.change(**chosen))


def compare(user, project, kind, output, folder, **settings):
    name = "a" + (output.suffix if output else next(iter(kind.formats)))
    window, command, python, of_volume = folders = [
        folder / door for door in ("ui", "cli", "project", "volume")
    ]
    for each in folders:
        each.mkdir(parents=True)
    through_the_window(user, kind, output, window / name, settings)
    project.save(stored := folder / "a.shepard")
    assert (
        run(["--project", str(stored), f"--{kind.flags[0]}", str(command / name), *flags_of(settings)]) == 0
    )
    sg.export(project, python / name, kind=kind.name, **settings)
    sg.export(project.compute(), of_volume / name, kind=kind.name, **settings)
    assert contents(command)
    for each in (window, python, of_volume):
        assert contents(each) == contents(command), f"{each.name}/{name}"


def opened(new_window, project, **settings):
    user, project = (
        new_window(),
        sg.Project(**vars(project)).with_settings(show_volume=False, res=8, **settings),
    )
    user.open(project)
    return user, sg.Project(**vars(user.project))


@pytest.mark.filterwarnings("ignore::shepard_gui.ShepardWarning")
@pytest.mark.parametrize("name", EXPORTS)
def test_every_door_writes_the_same_files(name, new_window, wells, series, tmp_path, monkeypatch):
    monkeypatch.setattr(screenshot, "TURNTABLE_FRAMES", 3)
    monkeypatch.setattr("shepard_gui.workflow.sweeps.SWEEP_FRAMES", 3)
    kind = EXPORTS[name]
    user, project = opened(new_window, series() if name in IN_TIME else wells, **IN_PROJECT.get(name, {}))
    (table := tmp_path / "places.csv").write_text("x,y,z\n1,2,3\n4,5,6\n")
    usual = {"at": table, "size": SIZE, "resample": (5, 6, 7), "sweep": ("R", 2, 4)}
    settings = {keyword: value for keyword, value in usual.items() if keyword in kind.settings}
    settings |= {"slice": "z=4"} if name == "cut" else {}
    for index, output in enumerate(kind.outputs() or [None]):
        if output is None or output.name != "asc":
            format = {"format": output.name} if name == "volume" else {}
            compare(user, project, kind, output, tmp_path / str(index), **settings, **format)


@pytest.mark.filterwarnings("ignore::shepard_gui.ShepardWarning")
def test_every_door_writes_the_same_frames(new_window, series, tmp_path):
    user, project = opened(new_window, series())
    for name, settings in {
        "vpt": {"format": "vpt"},
        "asc": {},
        "geojson": {},
        "picture.png": {"size": SIZE},
    }.items():
        output = OUTPUTS[name]
        compare(user, project, output.kind, output, tmp_path / name, frames=True, **settings)
