"""The public interface: what the manual of release 1.0 showed still works, and every name has an example."""

import doctest
import inspect
import subprocess
import sys
import threading
from importlib import import_module
from pathlib import Path

import pytest

import shepard_gui as sg
from shepard_gui.methods.registry import METHODS

PUBLIC = [name for name in sg.__all__ if name != "__version__"]
#: In the order in which release 1.0 takes them by position.
POSITIONAL = {
    "ModifiedShepard": "radius",
    "BasicShepard": "power",
    "LocalShepard": "power radius window max_points min_points",
    "QuadraticShepard": "radius",
    "Nearest": "",
    "Linear": "outside",
    "NaturalNeighbour": "outside",
    "JumpFlood": "map_res",
    "RadialBasis": "kernel epsilon smoothing degree",
    "Kriging": "variogram nugget sill variogram_range slope drift max_points",
    "KeyPointSpline": "border",
    "Points": "xyz values",
    "Grid": "lower upper resolution",
    "Volume": "values grid",
    "read_points": "path",
    "interpolate": "points method grid",
    "write_volume": "volume path format",
}
KEYWORDS = {
    **dict.fromkeys(list(POSITIONAL)[:11], "scale angles"),
    "ModifiedShepard": "exact scale angles",
    "BasicShepard": "exact scale angles",
    "Points": "times groups rows labels",
    "Grid": "registration",
    "Volume": "labels notes",
    "read_points": "x y z value time group",
    "interpolate": "progress cancel threads",
    "write_volume": "options transfer task protect",
}


@pytest.mark.parametrize("name", POSITIONAL)
def test_the_arguments_of_release_1_remain(name):
    parameters, positional = inspect.signature(getattr(sg, name)).parameters, POSITIONAL[name].split()
    assert list(parameters)[: len(positional)] == positional
    assert all(parameters[each].kind is inspect.Parameter.POSITIONAL_OR_KEYWORD for each in positional)
    assert set(KEYWORDS[name].split()) <= parameters.keys()


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("methods.base", "Interpolant Method Fitted Sites Lattice Bricks Task"),
        ("methods.sites", "Sites"),
        ("methods.registry", "METHODS"),
        ("model.parameters", "parameter Parameter parameters_of Settings"),
        ("model.field", "Field Lattice Bricks"),
        ("model.task", "Task"),
        ("model.points", "Points Labels"),
        ("model.input_formats", "READERS"),
        ("model.export_options", "ExportOptions"),
        ("model.appearance", "Appearance Camera Isosurface"),
        ("model.border", "Border"),
        ("model.cutoffs", "Cutoffs"),
        ("model.figure_style", "FigureStyle"),
        ("model.sections", "Section Sections"),
        ("model.space", "Space"),  # Named in the pickles of points.
        ("model.surroundings", "Surroundings"),
        ("spatial.search", "nearest"),
        ("api", "interpolate"),
    ],
)
def test_the_import_paths_of_release_1_remain(module, names):
    assert set(names.split()) <= set(dir(import_module(f"shepard_gui.{module}")))


def test_a_method_written_for_release_1_works_everywhere(tmp_path):
    from dataclasses import dataclass

    from shepard_gui.methods.base import Interpolant, Method
    from shepard_gui.model.parameters import parameter
    from shepard_gui.spatial.search import nearest

    @dataclass
    class Mean(Interpolant):
        sites: object
        count: int
        notes = ("A plain sentence.",)

        def predict(self, xyz):
            return self.sites.values[nearest(self.sites.tree, xyz, self.count)[1]].mean(axis=1)

    @dataclass(frozen=True)
    class MovingMean(Method):
        name, title, summary = "mean", "Moving mean", "The mean of the nearest few points."
        count: int = parameter(2, label="Points", help="How many.", flag="--count", kind="whole", at_least=1)

        def _fit(self, sites, task):
            return Mean(sites, self.count)

    points, shares = sg.Points([(0, 0), (1, 0), (9, 9)], [2, 4, 100]), []
    grid = sg.Grid((0, 0, 0), (1, 1, 0), (2, 2, 1))
    volume = sg.interpolate(
        points, MovingMean(), grid, progress=shares.append, cancel=threading.Event(), threads=1
    )
    assert (volume.range, volume.notes, volume.grid, shares[-1]) == ((3, 3), ("A plain sentence.",), grid, 1)
    assert (grid.shape, grid.origin[0], grid.spacing[0], grid.axis(0)[1], len(grid.nodes())) == (
        (1, 2, 2),
        0,
        1,
        1,
        4,
    )
    assert (points.bounds[1], points.range, points.dimensions) == ((9, 9, 0), (2, 100), 2)
    assert sg.ModifiedShepard().resolved(points).radius > 0 and sg.Grid.around(points).shape == (1, 128, 128)
    assert issubclass(sg.Cancelled, sg.ShepardError)
    sg.write_volume(volume, tmp_path / "a.raw", format="raw")
    assert (tmp_path / "a.raw").read_bytes() == volume.values.tobytes()


@pytest.mark.parametrize("name", PUBLIC)
def test_each_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(getattr(sg, name))
    example, said = doctest.DocTestParser().get_doctest(text, {}, name, None, None), []
    assert "Examples\n--------" in text and example.examples
    assert not doctest.DocTestRunner().run(example, out=said.append).failed, "".join(said)


@pytest.mark.parametrize("kind", METHODS.values())
def test_each_method_cites_its_paper(kind):
    assert "References\n----------" in inspect.getdoc(kind)


def test_the_package_lists_all_and_loads_little():
    code = "import sys, shepard_gui as sg; [getattr(sg, name) for name in dir(sg)]; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"PySide6", "vtkmodules", "pyvista", "dask", "xarray", "matplotlib", "pyproj"} & set(loaded)
    assert set(PUBLIC) <= set(dir(sg)) and (Path(sg.__file__).parent / "py.typed").exists()


def test_the_reference_is_that_of_the_docstrings():
    from scripts.make_reference import PAGE, reference

    assert PAGE.read_text("utf-8") == reference(), "Run scripts/make_reference.py."
