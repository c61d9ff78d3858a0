import json
import shlex
from dataclasses import replace
from pathlib import Path

import pytest

import shepard_gui as sg
from shepard_gui.fields.masks import Mask
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.settings.appearance import Camera, Isosurface
from shepard_gui.model.settings.sections import Section, Sections
from shepard_gui.project.command_line import command_line, quoted_for_windows
from shepard_gui.project.document import Project, Source
from shepard_gui.project.parts import files_in
from shepard_gui.project.sources import Formula, VolumeFile
from shepard_gui.project.storage import VERSION, load_project, save_project

VERSION_1 = Path(__file__).with_name("version_1.shepard")


def of_its_one_field(path):
    """A stored project's settings, in the places that formats 1 and 2 had for them."""
    stored = json.loads(path.read_bytes())
    (field,), (layer,) = stored["fields"], stored["layers"]
    field["memory"]["looks"] = field["memory"].pop("colours")
    return stored | field | {"appearance": layer["appearance"] | stored["picture"]}


def within(old, new):
    if isinstance(old, list):
        return len(old) == len(new) and all(map(within, old, new))
    return all(within(old[key], new[key]) for key in old) if isinstance(old, dict) else old == new


def test_a_version_1_file_opens_whole(tmp_path):
    """The fixture is never to be rewritten: it stands for the files that users have."""
    project = load_project(VERSION_1)
    assert project.source.file == VERSION_1.parent / "data" / "Bohrlöcher.csv"
    assert project.method == sg.ModifiedShepard(250, scale=(1, 1, 4), angles=(30, 0, 0))
    assert (project.grid.min_x, project.grid.res_z, project.time.step) == (4253027.99, 40, 3600)
    assert project.mask == Mask(distance=120, hull=True, border=((0, 0), (9, 0), (0, 9)), cells=False)
    assert project.appearance.isosurfaces == (Isosurface(0.3, "#ff8800", 0.5),)
    assert project.camera == Camera(azimuth=10, elevation=45, focus=(1, 2, 3), span=500, parallel=True)
    save_project(project, tmp_path / "again.shepard")
    stored, again = json.loads(VERSION_1.read_bytes()), of_its_one_field(tmp_path / "again.shepard")
    for section in ("method", "grid", "quantity", "mask", "time", "validation", "appearance", "camera"):
        assert stored[section].items() <= again[section].items()


def test_a_version_1_file_keeps_the_behaviour_that_later_defaults_changed():
    project = load_project(VERSION_1)
    assert (project.appearance.extrapolation, project.source.reference.distance) == ("show", "plane")
    assert project.validation.kind == "auto"


def test_a_version_2_file_opens_whole(tmp_path):
    """This fixture too is never to be rewritten."""
    copy = tmp_path / "version_2.shepard"
    copy.write_bytes(VERSION_1.with_name(copy.name).read_bytes())
    project = load_project(copy)
    assert project.method == sg.Kriging("spherical", nugget=1, sill=9, variogram_range=800)
    assert project.source.preparation.join == (str(tmp_path / "data" / "wells.csv"),)
    assert (project.source.preparation.where, project.mask.distance) == (("analyte = Benzene",), "auto")
    assert project.sections.vertical[0].path == ((0, 0), (5, 5), (9, 0)) and project.time.step == 7 * 86400
    assert project.memory.record_of(sg.ModifiedShepard).method.radius == 250
    save_project(project, tmp_path / "again.shepard")
    stored, again = json.loads(copy.read_bytes()), of_its_one_field(tmp_path / "again.shepard")

    assert within({key: stored[key] for key in stored.keys() - {"version", "saved_by"}}, again)


def test_a_version_3_file_opens_whole(tmp_path):
    """Nor is this one ever to be rewritten."""
    copy = tmp_path / "version_3.shepard"
    copy.write_bytes(VERSION_1.with_name(copy.name).read_bytes())
    project = load_project(copy)
    benzene, model, ratio = project.fields
    assert benzene.source.preparation.join == (str(tmp_path / "data" / "wells.csv"),)
    assert (benzene.method.sill, benzene.quantity.log, benzene.time.step) == (9, True, 7 * 86400)
    assert (type(model.source), model.source.file) == (VolumeFile, tmp_path / "data" / "model.vti")
    assert (ratio.source, project.field) == (Formula("benzene / model"), ratio)
    assert [(layer.field, layer.appearance.colour_map) for layer in project.layers] == [
        ("benzene", "viridis"),
        ("model", "grey"),
        ("ratio", "coolwarm"),
        ("benzene", "magma"),
    ]
    assert {layer.appearance.exaggeration for layer in project.layers} == {4}
    assert {Path(file).name for file in files_in(project)} == {
        "results.csv",
        "wells.csv",
        "model.vti",
        "plan.shp",
    }
    save_project(project, tmp_path / "again.shepard")
    stored, again = (json.loads(path.read_bytes()) for path in (copy, tmp_path / "again.shepard"))
    assert within({key: stored[key] for key in stored.keys() - {"version", "saved_by"}}, again)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"kind": "volume"', '"kind": "mesh"', "newer.*mesh"),
        ('"field": "model"', '"field": "other"', "damaged.*other"),
        ('"name": "model"', '"name": "benzene"', "damaged.*Two fields"),
        ("benzene / model", "benzene / ratio", "damaged.*earlier"),
        ('"selected": 2', '"selected": 4', "damaged.*selected"),
        ('"layers": [', '"layers": [7, ', "damaged"),
        ('"fields"', '"meadows"', "damaged.*no fields"),
    ],
)
def test_fields_and_layers_that_do_not_fit_together_are_refused_clearly(tmp_path, old, new, cause):
    text = VERSION_1.with_name("version_3.shepard").read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "p.shepard").write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(sg.ShepardError, match=cause):
        load_project(tmp_path / "p.shepard")


def test_each_format_has_a_stored_project():
    kept = [json.loads(path.read_bytes())["version"] for path in VERSION_1.parent.glob("*.shepard")]
    assert sorted(kept) == list(range(1, VERSION + 1))


def test_an_old_project_is_not_warned_of_the_settings_that_it_was_given(tmp_path, recwarn):
    stored = {
        "format": "shepard-project",
        "version": 1,
        "source": {"path": "sample:franke"},
        "grid": {"res": 3},
    }
    (tmp_path / "old.shepard").write_text(json.dumps(stored))
    sg.Project.load(tmp_path / "old.shepard").compute()
    assert [str(each.message) for each in recwarn if each.category is sg.ShepardWarning] == []


@pytest.mark.parametrize("name", METHODS)
def test_every_method_survives_saving(tmp_path, name):
    project = Project(method=METHODS[name](scale=(1e-9, 2, 3)))
    save_project(project, tmp_path / "p.shepard")
    assert load_project(tmp_path / "p.shepard") == project


def test_a_project_moves_with_its_source(tmp_path):
    (tmp_path / "old" / "projects").mkdir(parents=True)
    project = Project(source=Source(str(tmp_path / "old" / 'wells "2".csv')))
    save_project(project, tmp_path / "old/projects/p.shepard")
    (tmp_path / "old").rename(tmp_path / "new")
    moved = replace(project, source=Source(str(tmp_path / "new" / 'wells "2".csv')))
    assert load_project(tmp_path / "new/projects/p.shepard") == moved


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 99', "newer"),
        ('"shepard-project"', '"other"', "not a Shepard project"),
        ('"camera": {', '"camera": ', "damaged"),
        ('"radius": 250.0', '"radius": -1', "positive"),
        ('"radius": 250.0', '"radius": NaN', "method.radius"),
        ('"radius": 250.0', '"radius": "far"', "method.radius"),
        ('"radius"', '"radios"', "newer.*radios"),
        ('"modified"', '"magic"', "newer.*magic"),
        ('"viridis"', '"sunset"', "newer.*sunset"),
        ('"level": 0.3,', "", "incomplete"),
        ('"path"', '"pith"', "no source"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_clearly(tmp_path, old, new, cause):
    text = VERSION_1.read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "p.shepard").write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(sg.ShepardError, match=cause):
        load_project(tmp_path / "p.shepard")


def test_a_version_1_project_takes_a_geotiffs_degrees_as_plain_numbers(tmp_path):
    import shepard_gui as sg
    from shepard_gui.model.labels import Labels

    grid = sg.Grid((10, 60), (12, 62), (3, 3))
    values = [[[1, 2, 4], [8, float("nan"), 3], [5, 9, 7]]]
    sg.write_volume(sg.Volume(values, grid, labels=Labels(geographic=True)), tmp_path / "a.tif")
    stored = json.dumps({"format": "shepard-project", "version": 1, "source": {"path": "a.tif"}})
    (tmp_path / "a.shepard").write_text(stored)
    volume = sg.Project.load(tmp_path / "a.shepard").with_settings(method="basic", power=2).compute()
    assert volume.values[0, 1, 1] == pytest.approx((2 + 8 + 3 + 9 + (1 + 4 + 5 + 7) / 2) / 6)


@pytest.mark.parametrize(
    ("word", "quoted"),
    [("depth<20", '"depth<20"'), ("1,2", '"1,2"'), ("a < b", '"a < b"'), ("C:\\a.csv", "C:\\a.csv")],
)
def test_windows_shells_get_each_word_whole(word, quoted):
    assert quoted_for_windows(word) == quoted


def test_a_renamed_section_keeps_its_name():
    line = ((0, 0), (5, 5))
    words = shlex.split(
        command_line(Project(sections=Sections(vertical=(Section(line), Section(line, "N")))))
    )
    assert {"0,0 5,5", "N: 0,0 5,5"} <= set(words)
