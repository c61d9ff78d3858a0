"""Projects of several fields: each source against a formula, and what an edit recomputes."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui import workflow
from shepard_gui.fields.quantity import Quantity
from shepard_gui.fields.time_series import TimeChoice
from shepard_gui.figures.captions import caption_of
from shepard_gui.model.settings.preparation import Preparation
from shepard_gui.model.settings.read_options import ReadOptions
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project, ProjectField
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.sources import Formula, Source, VolumeFile
from shepard_gui.workflow.cache import Cache
from shepard_gui.workflow.loading import Loaded
from shepard_gui.workflow.results import compute
from shepard_gui.workflow.scoring import validate

GRID = sg.Grid((0, 10, -4), (8, 16, 0), (5, 4, 3))


def volume_of(project, name=None):
    return compute(project.select(name) if name else project, Task(), Cache()).volume


def with_field(project, field):
    return replace(project, fields=(*project.fields, field))


def with_formula(project, expression, **parts):
    return with_field(project, ProjectField(name="made", source=Formula(expression), **parts)).select("made")


def write_table(path, **columns):
    np.savetxt(
        path, np.transpose(list(columns.values())), delimiter=",", header=",".join(columns), comments=""
    )
    return str(path)


@pytest.fixture
def planes(tmp_path):
    """Two planes over the unit square, which linear interpolation reproduces."""
    x, y = np.vstack([[(0, 0), (0, 1), (1, 0), (1, 1)], np.random.default_rng(1).random((30, 2))]).T
    path = write_table(tmp_path / "beds.csv", x=x, y=y, top=5 + 2 * x, base=1 + y)
    common = {"method": sg.Linear(), "grid": GridChoice(res=5)}
    sources = {name: Source(path, ReadOptions(z="none", value=name)) for name in ("top", "base")}
    return Project(fields=[ProjectField(name=name, source=each, **common) for name, each in sources.items()])


def stored(path, values, grid=GRID, **parts):
    sg.write_volume(sg.Volume(np.reshape(values, grid.shape), grid), path)
    return Project(source=VolumeFile(str(path)), **parts)


def test_each_field_is_fitted_to_its_own_points(planes):
    top, base = volume_of(planes, "top"), volume_of(planes, "base")
    x, y, _ = top.grid.nodes().T
    np.testing.assert_allclose([top.values.ravel(), base.values.ravel()], [5 + 2 * x, 1 + y], atol=1e-4)


@pytest.mark.parametrize(
    ("expression", "truth"),
    [
        ("top - base", lambda x, y: 4 + 2 * x - y),
        ("-base^2 + max(top, 6) / 2", lambda x, y: np.maximum(5 + 2 * x, 6) / 2 - (1 + y) ** 2),
        ("1e8 + ln(base)", lambda x, y: 1e8 + np.log(1 + y)),
        ("sqrt(top - 5.9)", lambda x, y: np.where(x < 0.45, np.nan, np.abs(2 * x - 0.9) ** 0.5)),
        ("top / 0", lambda x, y: x * np.nan),
    ],
)
def test_a_formula_calculates_on_its_first_fields_grid(planes, expression, truth):
    volume = volume_of(with_formula(planes, expression))
    assert (volume.grid.resolution, volume.labels.value) == ((5, 5, 1), "made")
    np.testing.assert_allclose(volume.values.ravel(), truth(*volume.grid.nodes().T[:2]), rtol=0, atol=1e-3)


def test_a_formula_has_kinds_and_types_and_serves_another(planes):
    slope = with_formula(planes, "top - base", quantity=Quantity(field="gradient"))
    np.testing.assert_allclose(volume_of(slope).values, 5**0.5, rtol=1e-3)
    turned = volume_of(with_formula(planes, "top + 354", quantity=Quantity(period=360)))
    np.testing.assert_allclose(turned.values[0, 0, [0, 4]], [359, 1], atol=1e-3)
    twice = with_field(slope, ProjectField(name="twice", source=Formula("2 * made")))
    np.testing.assert_allclose(volume_of(twice, "twice").values, 2 * 5**0.5, rtol=1e-3)


def test_a_formula_follows_the_moment(tmp_path):
    x, y, t = np.reshape(np.meshgrid([0, 1, 2], [0, 1, 3], [10, 20]), (3, -1))
    path = write_table(tmp_path / "log.csv", x=x, y=y, t=t, v=x + t)
    source = Source(path, ReadOptions(z="none", time="t", value="v"))
    project = Project(source=source, method=sg.Linear(), grid=GridChoice(res=3), time=TimeChoice(moment=10))
    model = compute(with_formula(project, "value^2"), Task(), Cache()).model
    frames = [volume.values[0, 0] for _, volume, _ in workflow.Frames(model).captioned(Task())]
    np.testing.assert_allclose(frames, np.square([[10, 11, 12], [20, 21, 22]]), rtol=1e-4)


def test_a_stored_formula_works_from_the_command_line_and_python(planes, tmp_path):
    from shepard_gui.cli import run

    sg.Project(**vars(with_formula(planes, "top - base"))).save(tmp_path / "p.shepard")
    assert run(["--project", str(tmp_path / "p.shepard"), "--output", str(tmp_path / "v.npy")]) == 0
    for values in (np.load(tmp_path / "v.npy"), sg.Project.load(tmp_path / "p.shepard").compute().values):
        np.testing.assert_allclose(values.ravel()[[0, 4, 24]], [4, 6, 5], atol=1e-3)


def test_no_method_is_stated_where_none_was_fitted(planes):
    caption = caption_of(compute(with_formula(planes, "top - base"), Task(), Cache()).model)
    assert "made = top - base." in caption and sg.ModifiedShepard.title not in caption


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        ("top +", "not arithmetic"),
        ("top.real", "is none of"),
        ("round(top)", "is none of"),
        ("min(top)", "two values"),
        ("2", "names no field"),
        ("top - bottom", "needs 'bottom'"),
        ("made + 1", "needs 'made'"),
    ],
)
def test_a_wrong_formula_is_refused_with_its_cause(planes, expression, cause):
    with pytest.raises(sg.ShepardError, match=cause):
        with_formula(planes, expression)


def test_what_a_formula_cannot_do_is_refused(planes, tmp_path):
    with pytest.raises(sg.ShepardError, match="no log transform"):
        volume_of(with_formula(planes, "top", quantity=Quantity(log=True)))
    with pytest.raises(sg.ShepardError, match="has no score"):
        validate(with_formula(planes, "top"), workflow.load(planes.source, Task()).points, Task())
    with pytest.raises(sg.ShepardError, match="reads no file"):
        replace(with_formula(planes, "top"), source=Source())
    both = with_field(planes, stored(tmp_path / "v.vti", np.arange(60)).field)
    with pytest.raises(sg.ShepardError, match="dimensions"):
        volume_of(with_formula(both, "top + value"))


@pytest.mark.parametrize("suffix", [".vti", ".nc", ".tif"])
def test_a_volume_from_a_file_is_taken_as_it_is(tmp_path, suffix):
    grid = sg.Grid((0, 10), (8, 16), (5, 4)) if suffix == ".tif" else GRID
    values = np.random.default_rng(0).random(grid.shape).astype(np.float32)
    # The reader of NetCDF leaves out a whole side of voids, which it takes for padding.
    values[0, 2, 3] = values[:, :, 2 if suffix == ".nc" else 0] = np.nan
    volume = volume_of(stored(tmp_path / f"v{suffix}", values, grid))
    np.testing.assert_array_equal(volume.values, values)
    np.testing.assert_allclose(volume.grid.nodes(), grid.nodes(), atol=1e-9)


def test_a_volume_from_a_file_is_trilinear_within_its_box(tmp_path):
    project = stored(tmp_path / "v.vti", GRID.nodes().prod(axis=1), grid=GRID)
    volume = volume_of(replace(project, grid=GridChoice(res=7, max_x=12)))
    nodes = volume.grid.nodes()
    expected = np.where(nodes[:, 0] <= 8, nodes.prod(axis=1), np.nan)
    np.testing.assert_allclose(volume.values.ravel(), expected, atol=1e-3)


def test_cyclic_values_from_a_file_blend_the_shorter_way(tmp_path):
    grid = sg.Grid((0, 0), (1, 1), (2, 2))
    project = stored(tmp_path / "v.vti", [350, 30, 350, 30], grid, quantity=Quantity(period=360))
    assert compute(project, Task(), Cache()).model.field.predict([(0.5, 0.5)]) == pytest.approx(10)


def test_scattered_points_are_no_volume(planes):
    with pytest.raises(sg.ShepardError, match="no volume"):
        volume_of(Project(source=VolumeFile(planes.source.path, planes.source.options)))


def test_editing_one_field_recomputes_only_that_one_and_its_formulas(planes):
    project, cache = with_formula(planes, "top - base"), Cache()

    def results(project):
        return [compute(project.select(each.name), Task(), cache) for each in project.fields]

    top, base, made = results(project)
    assert made.model.fit.operands == (top.model.fit, base.model.fit)
    new_top, new_base, new_made = results(replace(project.select("base"), method=sg.Nearest()))
    assert new_top is top and new_base.loaded is base.loaded and new_base.model.fit is not base.model.fit
    np.testing.assert_allclose(new_made.volume.values, top.volume.values - new_base.volume.values, atol=1e-5)
    assert not np.allclose(new_base.volume.values, base.volume.values)

    finer, same_base, _ = results(replace(project.select("top"), grid=GridChoice(res=9)))
    assert (
        finer.model.fit is top.model.fit
        and finer.volume.grid.size == 81
        and same_base.model.fit is base.model.fit
    )
    recoloured = replace(project, appearance=replace(project.appearance, colour_map="grey"))
    assert results(recoloured) == [top, base, made]


def test_another_filter_parses_the_file_again_only_with_another_cache_or_after_a_change(tmp_path):
    (path := tmp_path / "a.csv").write_text("x,y,v\n0,0,1\n1,0,2\n0,1,3\n")
    first, cache = Loaded.read(Source(str(path)), Task(), Cache()), Cache()
    first.enter_in(cache)
    filtered = Source(str(path), first.reading.options, Preparation(where=("v > 1",)))
    again = workflow.load(filtered, Task(), cache)
    assert again.opened is first.reading.opened and again.points.values.tolist() == [2, 3]
    assert workflow.load(filtered, Task()).opened is not first.reading.opened
    path.write_text("x,y,v\n0,0,1\n1,0,2\n0,1,30\n")
    assert workflow.load(filtered, Task(), cache).points.values.tolist() == [2, 30]


def test_the_cache_keeps_nothing_that_is_not_in_use(planes):
    cache = Cache()
    result = compute(with_formula(planes, "top - base"), Task(), cache)
    stages = [weakref.ref(each) for each in (result.volume, result.loaded, *result.model.fit.operands)]
    del result
    while gc.collect():
        pass
    assert [stage() for stage in stages] == [None] * 4
