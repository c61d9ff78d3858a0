"""Every edit against every setting: it is kept, converted, or named as reset."""

import dataclasses
from functools import cache, partial

import numpy as np
import pyproj
import pytest

import shepard_gui as sg
from shepard_gui import workflow
from shepard_gui.cli import run
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.parameters import parameters_of
from shepard_gui.model.settings.sections import Section
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project
from shepard_gui.project.edit_notes import notes_on_edit, stated_in
from shepard_gui.project.keywords import with_settings
from shepard_gui.project.parts import described_in, parts_of

UTM, FOOT = "EPSG:32631", 0.3048
#: The same projection, in feet and from another origin.
FEET = "+proj=tmerc +lon_0=3 +k=0.9996 +x_0=0 +datum=WGS84 +units=ft"
X, Y = 500_400.0, 5_600_300.0
IN_FEET = [(X - 500_000) / FOOT, Y / FOOT]

#: By keyword: an example, the same in mg/L and not µg/L, and the same in `FEET`. None is unchanged.
MEASURED = {
    "threshold": (700, 0.7, None),
    "at_least": (5, 0.005, None),
    "at_most": (900, 0.9, None),
    "period": (360, 0.36, None),
    "detection_limit": ("2", "0.002", None),
    "colour_range": ((10, 800), (0.01, 0.8), None),
    "iso": ((40, 90), (0.04, 0.09), None),
    "above": ((40, 90), (0.04, 0.09), None),
    "contours": ("100,200", "0.1,0.2", None),
    "contour_interval": (50, 0.05, None),
    "nugget": (2000, 0.002, None),
    "sill": (9000, 0.009, None),
    "slope": (30, 30e-6, 30 * FOOT),
    "structure": (
        ("gaussian 9000 304.8 1 2 3.048",),
        ("gaussian 0.009 304.8 1 2 3.048",),
        ("gaussian 9000 1000 1 2 10",),
    ),
    "radius": (304.8, None, 1000),
    "variogram_range": (304.8, None, 1000),
    "map_res": (3.048, None, 10),
    "smoothing": (304.8, None, 1000),
    "epsilon": (0.01, None, 0.01 * FOOT),
    "mask_distance": (304.8, None, 1000),
    "samples_within": (30.48, None, 100),
    "thickness": (3.048, None, 10),
    "cell_size": ("30.48 60.96 2", None, "100 200 2"),
    "scale": ((1, 2, 3.048), None, (1, 2, 10)),
    "angles": ((30, 0, 0), None, None),
    "slice_dip_direction": (30, None, None),
    "borehole": ((X, Y), None, tuple(IN_FEET)),
    "slice_through": ((X, Y, -5), None, (*IN_FEET, -5)),
    **{f"{side}_x": (X, None, IN_FEET[0]) for side in ("min", "max")},
    **{f"{side}_y": (Y, None, IN_FEET[1]) for side in ("min", "max")},
    **{f"{side}_z": (-5, None, None) for side in ("min", "max")},
    "time_step": (2, None, None),
    "moment": (2, None, None),
}
#: The numbers that no unit of the values or of x and y bears on.
UNITLESS = {
    *("res", "res_x", "res_y", "res_z", "res_longest", "folds", "cv_points", "seed", "overlay_opacity"),
    *("power", "max_points", "min_points", "degree", "smoothness", "factor", "slice_dip"),
    *("colour_steps", "point_size", "relief", "exaggeration", "figure_size", "dpi"),
    *("header_line", "composite", "composite_coverage", "light"),
    *("realisations", "realisation", "quantile", "add", "drop", "octree_depth"),
}
OF_VALUES = {keyword for keyword, (_, converted, _) in MEASURED.items() if converted} - {
    "nugget",
    "sill",
    "slope",
    "structure",
}
OF_PLACES = {keyword for keyword, (_, _, moved) in MEASURED.items() if moved} | {
    "angles",
    "slice_dip_direction",
}
#: Each edit, and the settings that it cannot take along.
EDITS = {
    "filter": ({"where": ["analyte = Toluene", "aquifer = upper"]}, set()),
    "unit": ({"value_unit": "mg/L"}, set()),
    "system": ({"to_crs": FEET}, set()),
    "same column": ({"value": "RESULT"}, set()),
    "non-detects": ({"non_detects": "half"}, set()),
    "quantity": ({"where": ["analyte = Benzene"]}, OF_VALUES | {"title", "log", "log_colours"}),
    "column": ({"value": "ph"}, OF_VALUES | {"title", "log", "log_colours"}),
    "x and y": ({"x": "u", "y": "v"}, OF_PLACES),
    "z": ({"z": "screen"}, {"min_z", "max_z", "slice_through", "cell_size", "scale", "structure"}),
    "time": ({"time": "round"}, {"time_step", "moment"}),
}


def examples():
    """Every setting that is not about reading, with its method and a value other than its default."""
    reading = described_in(Project().source).keys() - {"detection_limit"}
    others = {"title": "Plume", "covariate": "ph", "border": ((X, Y), (X + 500, Y), (X, Y + 500))}
    found = {"iso": ("modified", MEASURED["iso"][0])}
    for name, kind in METHODS.items():
        parts = list(parts_of(Project(method=kind())))
        defaults = {
            p.keyword: getattr(part, field) for part in parts for field, p in parameters_of(part).items()
        }
        for keyword, described in described_in(Project(method=kind())).items():
            if keyword in reading or keyword in found:
                continue
            if keyword in MEASURED or keyword in others:
                value = others.get(keyword) or MEASURED[keyword][0]
            elif described.kind in ("choice", "switch"):
                value = next(each for each in described.choices or (True, False) if each != defaults[keyword])
            elif described.kind == "file":
                value = "other.tif"
            else:
                assert keyword in UNITLESS, f"Say what {described.flag} is measured in."
                number = min(max(described.at_least or 0, 3), described.at_most or np.inf)
                value = (number,) * described.count if described.kind == "numbers" else number
            found[keyword] = name, value
    return found


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    random, path = np.random.default_rng(1), tmp_path_factory.mktemp("wells") / "wells.csv"
    lines = ["east,north,elev,u,v,screen,day,round,aquifer,analyte,result,units,ph"]
    for index, (x, y, z) in enumerate(random.random((40, 3)) * (1000, 1000, -20)):
        place = f"{500_000 + x:.1f},{5_600_000 + y:.1f},{z:.1f},{x / 2:.1f},{y / 2:.1f},{-z:.1f}"
        for analyte in ("Toluene", "Benzene"):
            kinds = f"{index % 2 + 1},{index % 3},{'upper' if index % 4 else 'lower'},{analyte}"
            lines.append(f"{place},{kinds},{random.uniform(5, 900):.1f},ug/L,{random.uniform(6, 8):.2f}")
    path.write_text("\n".join(lines))
    columns = {"x": "east", "y": "north", "z": "elev", "value": "result", "time": "day"}
    return {"input": str(path), **columns, "crs": UTM, "where": ["analyte = Toluene"]}


read = cache(partial(workflow.load, task=Task()))


@pytest.mark.parametrize("edit", EDITS)
def test_every_setting_is_kept_converted_or_named_as_reset(table, edit):
    settings, lost = EDITS[edit]
    for keyword, (method, value) in examples().items():
        before = with_settings(Project(), {**table, "method": method, keyword: value})
        after = with_settings(before, settings, read)
        notes = {note.code: note for note in notes_on_edit(before, after, settings, read)}
        named = {code: {each.keyword for each in note.settings} for code, note in notes.items()}
        old, new = (stated_in(project).get(keyword) for project in (before, after))
        column = {"unit": 1, "system": 2}.get(edit)
        expected = MEASURED[keyword][column] if column and keyword in MEASURED else None
        if keyword in lost and (keyword != "log" or not new):
            assert new is None and named == {"settings-reset": {keyword}}, keyword
        elif expected:
            assert new == (
                expected if np.asarray(expected).dtype.kind == "U" else pytest.approx(expected, 1e-6)
            ), keyword
            assert named.keys() == {"settings-converted"} and keyword in named["settings-converted"]
        elif edit in ("quantity", "column") and keyword in ("nugget", "sill", "slope", "structure"):
            assert new == old and named == {"settings-kept": {keyword}}, keyword
        else:
            assert new == old and not notes, keyword


def test_a_setting_has_a_unit_if_and_only_if_it_declares_one():
    described = {k: p for kind in METHODS.values() for k, p in described_in(Project(method=kind())).items()}
    assert {
        keyword for keyword, each in described.items() if each.measures != ("plain",)
    } == MEASURED.keys() - {"iso"}


KRIGING = {"nugget": 2000, "sill": 40_000, "variogram_range": 600, "scale": (1, 2, 9), "angles": (30, 0, 0)}
BOX = {"min_x": 500_100, "max_x": 500_900, "min_y": 5_600_100, "max_y": 5_600_900, "res": 6, "moment": 1}


@pytest.mark.parametrize(
    ("settings", "factor"),
    [
        ({"at_least": 300, "at_most": 500, "mask_distance": 300}, 1e-3),
        ({"field": "variance"}, 1e-6),
        ({"scale": None, "angles": None}, 1e-3),
        ({"field": "variance", "log": True, "nugget": 0.1, "sill": 1}, 1),
        ({"field": "exceedance", "threshold": 400}, 1),
        ({"where": ["analyte = Toluene", "result > 100"]}, 1e-3),
    ],
)
def test_the_field_is_the_same_in_another_unit_and_system(table, settings, factor):
    settings = {**table, **KRIGING, **BOX, **settings}
    project = sg.Project.of(settings.pop("input"), "kriging", **settings)
    values = project.compute().values
    np.testing.assert_allclose(
        project.with_settings(value_unit="mg/L").compute().values, values * factor, 2e-4
    )
    if "mask_distance" not in settings:  # That one is a sphere, and z stays in metres.
        np.testing.assert_allclose(project.with_settings(to_crs=FEET).compute().values, values, 1e-3, 1e-5)


@pytest.mark.parametrize(
    "method",
    [
        sg.RadialBasis(smoothing=200),
        sg.RadialBasis("thin-plate", smoothing=3e4),
        sg.RadialBasis("cubic", smoothing=1e7),
        sg.RadialBasis("cubic", epsilon=0.01, smoothing=10),
    ],
    ids=["linear", "thin-plate", "cubic", "with epsilon"],
)
def test_a_radial_basis_is_as_smooth_in_another_system(table, method):
    settings = {**table, **BOX}
    project = sg.Project.of(settings.pop("input"), method, **settings)
    expected = project.compute().values
    found = project.with_settings(to_crs=FEET).compute().values
    np.testing.assert_allclose(found, expected, atol=1e-3 * np.ptp(expected))


@pytest.mark.parametrize("system", ["EPSG:4326", "EPSG:3857", "EPSG:3035"])
def test_the_field_at_a_place_is_the_same_in_a_stretched_or_turned_system(table, system):
    settings = {**table, **KRIGING, "moment": 1, "borehole": (X, Y)}
    before = sg.Project.of(settings.pop("input"), "kriging", **settings)
    before = dataclasses.replace(before, sections=before.sections.with_section(Section([(X, Y), (X + 9, Y)])))
    after = before.with_settings(to_crs=system)
    place = pyproj.Transformer.from_crs(UTM, system, always_xy=True).transform(X, Y)
    assert after.sections.borehole == after.sections.vertical[0].path[0] == pytest.approx(place, 1e-9)
    first, second = (
        workflow.prepare(each, each.points(), Task()).field.predict([(*each.sections.borehole, -5)])
        for each in (before, after)
    )
    assert second == pytest.approx(first, 0.005)


def test_a_border_drawn_in_one_working_system_holds_in_the_next(table):
    x, y = IN_FEET
    settings = {
        **table,
        "moment": 1,
        "to_crs": FEET,
        "border": [(x, y), (x + 1500, y), (x, y + 1500)],
        "res": 9,
    }
    project = sg.Project.of(settings.pop("input"), **settings)
    masks = [np.isnan(each.compute().values) for each in (project, project.with_settings(to_crs=None))]
    assert (masks[0] == masks[1]).all() and not masks[0].all()


def test_a_distance_is_reset_where_no_one_factor_converts_it(tmp_path):
    rows = [f"{lon},{lat},{lon + lat}" for lon in range(-170, 180, 40) for lat in range(-80, 81, 20)]
    (path := tmp_path / "world.csv").write_text("\n".join(["lon,lat,t", *rows]))
    with pytest.warns(sg.ShepardWarning, match="reset radius=30"):
        project = sg.Project.of(path, radius=30, borehole=(90, 0)).with_settings(to_crs="EPSG:3857")
    assert project.method.radius is None
    assert project.sections.borehole == pytest.approx((6_378_137 * np.pi / 2, 0), abs=0.01)


def test_a_method_given_with_its_data_keeps_all_its_numbers(table):
    method = sg.Kriging(sill=5, variogram_range=100)
    assert sg.Project.of(table["input"], method, value_unit="mg/L", crs=UTM, to_crs=FEET).method == method


def test_the_command_line_says_what_followed(table, tmp_path, capsys):
    settings = {**table, "sill": 9000, "at_least": 5, "moment": 1}
    sg.Project.of(settings.pop("input"), "kriging", **settings).save(path := tmp_path / "p.shepard")
    for flags, said in [
        (["--value-unit", "mg/L"], ["Converted to suit the change: --sill 0.009 and --at-least 0.005."]),
        (["--where", "aquifer = upper"], ['--where "analyte = Toluene" no longer applies']),
        (["--value", "ph"], ["also reset --at-least 5.", "Kept --sill 9000, though"]),
    ]:
        assert run(["--project", str(path), *flags, "--save-project", str(tmp_path / "q.shepard")]) == 0
        told = capsys.readouterr().err
        assert all(words in told for words in said), told
