"""Several fields in one command. The data are planes, which the linear method gives back exactly."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import pyvista
import xarray

import shepard_gui as sg

BOTH = ("--input ctd.csv --value temp --method linear --res 5 --also", ["--value salt --method linear"])
TRUE = {"temp": lambda x, y, z: 20 + x - 2 * z, "salt": lambda x, y, z: 30 + y + z}


@pytest.fixture
def run(shepard):
    """Text in a list stays one word."""
    x, y, z = np.array(list(np.ndindex(5, 5, 5)), float).T
    values = {name: truth(x, y, z) for name, truth in TRUE.items()}
    pd.DataFrame({"x": x, "y": y, "z": z, **values, "cast": np.where(x < 3, "a", "b")}).to_csv(
        "ctd.csv", index=False
    )
    x, y = np.array(list(np.ndindex(4, 4)), float).T * 2 - 1
    pd.DataFrame({"x": x, "y": y, "head": 1 + x / 2}).to_csv("heads.csv", index=False)
    pd.DataFrame({"x": [0.5, 3.5], "y": [1.5, 2], "z": [2.5, 1]}).to_csv("places.csv", index=False)
    return lambda *parts, **more: shepard(*(Word(p[0]) if isinstance(p, list) else p for p in parts), **more)


class Word:
    def __init__(self, text):
        self.text = text

    def __str__(self):
        return self.text


def table_in(name):
    if name.endswith(".csv"):
        return pd.read_csv(name)
    if name.endswith(".nc"):
        return xarray.load_dataset(name).to_dataframe().reset_index()
    image = pyvista.read(name)
    return pd.DataFrame(dict(zip("xyz", image.points.T, strict=True)) | dict(image.point_data))


@pytest.mark.parametrize("name", ["all.nc", "all.vti", "all.csv"])
def test_a_file_holds_every_field_by_name(run, name):
    heads = ["--input heads.csv --z none --method linear"]
    run(*BOTH, "--also", heads, "--calculate", ["ratio = temp / salt"], "--output", name)
    found = table_in(name)
    temp, salt = (truth(found.x, found.y, found.z) for truth in TRUE.values())
    assert len(found) == 125
    for column, expected in {
        "temp": temp,
        "salt": salt,
        "head": 1 + found.x / 2,
        "ratio": temp / salt,
    }.items():
        np.testing.assert_allclose(found[column], expected, rtol=1e-5)


def test_locations_get_a_column_for_each_field(run):
    found = pd.read_csv(io.StringIO(run(*BOTH, "--calculate", ["gap = salt - temp"], "--at places.csv").out))
    assert list(found) == ["x", "y", "z", "temp", "salt", "gap"]
    np.testing.assert_allclose(found.iloc[:, 3:], [[15.5, 34, 18.5], [21.5, 33, 11.5]], rtol=1e-6)


def test_a_filter_is_inherited_unless_it_is_on_the_same_column(run):
    first = ("--input ctd.csv --value temp --res 3 --where cast=a --where z<2 --save-project p.shepard",)
    run(*first, "--also", ["--value salt"], "--also", ["--where 'cast = b' --name east"])
    project = sg.Project.load("p.shepard")
    assert [len(project.select(name).points()) for name in ("temp", "salt", "east")] == [30, 30, 20]
    assert project.select("east").compute().grid == project.compute().grid
    assert project.select("east").compute().labels.value == "east"


def test_a_formula_may_name_columns_and_be_selected(run):
    run(
        "--input ctd.csv --value temp --res 5 --calculate",
        ["sum = temp + salt"],
        "--select sum --output s.npy",
    )
    z, y, x = np.indices((5, 5, 5))
    np.testing.assert_allclose(np.load("s.npy"), 50 + x + y - z, rtol=1e-5)


def test_a_column_that_only_a_formula_names_is_made_as_the_first_field_is(run):
    table = pd.read_csv("ctd.csv")
    table.assign(twice=2 * table.salt, cold=table.salt - 31).to_csv("ctd.csv", index=False)
    first = sg.Project.of("ctd.csv", sg.BasicShepard(3), value="salt", log=True, res=4)
    ratio = first.with_settings(calculate="r = twice / salt", select="r")
    np.testing.assert_allclose(ratio.compute().values, 2, rtol=1e-4)
    assert not first.with_settings(calculate="r = cold / salt", select="cold").quantity.log
    kriged = first.with_settings(method=sg.Kriging(variogram_range=3, nugget=9), calculate="r = twice / salt")
    assert kriged.select("twice").method == sg.Kriging(variogram_range=3)


def test_a_formula_of_maps_of_columns_is_a_map_above_a_floor(run):
    sg.write_volume(sg.Volume(np.full((1, 2, 2), 0.2), sg.Grid((-1, -1), (5, 5), (2, 2))), "floor.asc")
    maps = [
        {"name": name, "method": "linear", "field": "depth-of", "threshold": level}
        for name, level in {"low": 32.5, "high": 33.75}.items()
    ]
    project = sg.Project.of("ctd.csv", "linear", value="salt", res=5, floor="floor.asc", also=maps)
    values = project.with_settings(calculate="d = high - low", select="d").compute().values
    assert values.shape == (1, 5, 5)
    np.testing.assert_allclose(values[0, :3], 1.25, rtol=1e-5)


def test_a_formula_refuses_a_filter_and_keeps_its_fields_holes(run):
    project = sg.Project.of("ctd.csv", "linear", value="salt", res=5, max_x=8)
    with pytest.raises(sg.ShepardError, match="give where= to the fields"):
        project.with_settings(also={"calculate": "r = 2 * salt", "where": "x<2"})
    values = project.with_settings(mask_hull=True, calculate="r = salt^0", select="r").compute().values
    assert (values[..., :3] == 1).all() and np.isnan(values[..., 3:]).all()


def test_a_second_run_of_files_is_a_series_as_the_first_is(run):
    places = pd.read_csv("ctd.csv")[["x", "y", "z"]]
    for folder, factor in {"a": 1, "b": 10}.items():
        Path(folder).mkdir()
        for step in (1, 2, 3):
            places.assign(heat=factor * step + places.x).to_csv(f"{folder}/step_{step}.csv", index=False)
    both = sg.Project.of("a", time="file", moment=3, res=5, also={"input": "b", "name": "other"})
    np.testing.assert_allclose(both.select("other").compute().values[..., 0], 30, rtol=1e-6)
    with pytest.warns(sg.ShepardWarning, match="come again for each 'file'"):
        assert sg.read("b").labels.value == "heat"


def test_validate_scores_the_field_that_is_selected(run):
    run("--input ctd.csv --value temp --also", ["--value salt --method nearest"], "--save-project p.shepard")
    scored = run("validate --project p.shepard --select salt --cv loo").out.split()
    assert "nearest" in scored and scored[scored.index("Field") + 1] == "salt"


def test_python_makes_the_commands_project(run):
    run(*BOTH, "--calculate", ["r = temp / salt"], "--output cli.csv")
    also = {"value": "salt", "method": "linear"}
    sg.export(
        sg.Project.of("ctd.csv", "linear", value="temp", res=5),
        "py.csv",
        also=also,
        calculate="r = temp / salt",
    )
    pd.testing.assert_frame_equal(table_in("py.csv"), table_in("cli.csv"))


@pytest.mark.parametrize(
    ("flag", "text", "words"),
    [
        ("--calculate", "r = __import__('os').getcwd()", "Cannot calculate"),
        ("--calculate", "r = temp / slat", "did you mean salt?"),
        ("--calculate", "temp / salt", "a name and its formula"),
        ("--calculate", "temp = 2 * temp", "Two fields are called 'temp'"),
        ("--also", "--valeu salt", "No such option"),
        ("--also", "--value 'salt", "No closing quotation"),
    ],
)
def test_a_wrong_field_is_refused_with_its_cause(run, flag, text, words):
    assert words in run("--input ctd.csv --value temp --output a.nc", flag, [text], code=2).err


def test_no_output_replaces_a_further_fields_input(run):
    before = table_in("heads.csv")
    outcome = run(
        "--input ctd.csv --value temp --output heads.csv --also", ["--input heads.csv --z none"], code=1
    )
    assert "heads.csv" in outcome.err and table_in("heads.csv").equals(before)


def test_a_field_that_is_drawn_twice_is_fitted_and_written_once(run):
    run(*BOTH, "--also", ["--value salt --method linear --draw arrows"], "--save-project both.shepard")
    project = sg.Project.load("both.shepard")
    assert [layer.field for layer in project.layers] == ["temp", "salt", "salt"]
    assert [field.name for field in project.fields] == ["temp", "salt"]


def test_a_figures_title_names_only_what_it_draws(run):
    pd.read_csv("ctd.csv").rename(columns={"temp": "t_degc"}).to_csv("named.csv", index=False)
    pd.read_csv("heads.csv").rename(columns={"head": "rain"}).to_csv("rain.csv", index=False)
    also = [{"value": "salt"}, {"input": "rain.csv", "z": "none"}]
    volume = sg.Project.of("named.csv", value="t_degc", res=5, also=also).compute()
    title = sg.figure(volume, section=[(0, 0), (4, 4)]).texts[0].get_text()
    assert title.startswith("Temperature and Salt along")
    words = " ".join(text.get_text() for text in sg.figure(volume, slice=("z", 2)).texts)
    assert "Rain is a map, and does not belong to this slice alone." in words


def test_a_web_page_is_titled_by_all_its_fields(run):
    run(*BOTH, "--output both.html")
    assert "<title>Temp and Salt</title>" in Path("both.html").read_text(encoding="utf-8")
