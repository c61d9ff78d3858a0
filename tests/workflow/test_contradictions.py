from dataclasses import replace

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui import workflow
from shepard_gui.api.volumes import model_of
from shepard_gui.model.settings.cutoffs import Cutoffs
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project
from shepard_gui.project.keywords import with_settings
from shepard_gui.workflow.measuring import measure, summary_above

PLACES = [(0, 0), (10, 0), (0, 10), (10, 10), (5.1, 5.1)]
WELLS = sg.Points(PLACES, [1, 2, 1, 2, 900], groups=["A", "B", "C", "D", "MW7"])
NOISY = sg.Kriging(nugget=9, sill=1, variogram_range=3)


def contradictions(points, method, above, **settings):
    model = model_of(points, method, None, {"res": 21, **settings}, Task())
    notes = measure(model, Cutoffs(above=(above,)), Task()).notes
    return {note.facts["kind"]: note.facts["places"] for note in notes if note.code == "contradicts-points"}


def test_a_plume_that_is_smoothed_away_names_its_well():
    assert contradictions(WELLS, NOISY, 700) == {"left-out": "'MW7' reads 900"}
    assert contradictions(replace(WELLS, groups=None), NOISY, 700) == {"left-out": "(5.1, 5.1) reads 900"}


@pytest.mark.parametrize(("method", "disagree"), [(NOISY, True), ("linear", False)])
def test_the_size_beside_an_isoline_says_so_too(method, disagree):
    model = model_of(WELLS, method, None, {"res": 21}, Task())
    assert ("disagree" in summary_above(model, model.volume(Task()), 700, Cutoffs(), Task())) == disagree


def test_clean_wells_within_the_amount_are_named():
    (places,) = contradictions(WELLS, NOISY, 50, min_x=-1, max_x=11).values()
    assert all(f"'{name}'" in places for name in "ABCD") and "MW7" not in places


def test_an_amount_that_nothing_measured_is_told():
    slope = sg.Points(PLACES, [0, 10, 0, 10, 5.1])
    assert list(contradictions(slope, sg.RadialBasis("thin-plate"), 15, max_x=20)) == ["unmeasured"]


def test_agreement_and_wells_outside_the_region_need_no_note():
    assert not contradictions(WELLS, "linear", 700)
    assert not contradictions(WELLS, "nearest", 700, max_x=1, max_y=1)
    assert not contradictions(WELLS, "nearest", 700, border=[(-1, -1), (2, -1), (-1, 2)])
    assert not contradictions(replace(WELLS, non_detects=WELLS.values > 700), NOISY, 700)


@pytest.mark.parametrize("settings", [{}, {"res_z": 5}, {"moment": "2020-03-01"}])
def test_through_time_the_date_is_named(settings):
    dates = np.repeat(np.array(["2020-01-01", "2020-03-01"], "M8[D]"), 5)
    values, names = [1, 2, 1, 2, 3, *WELLS.values], np.tile(WELLS.groups, 2)
    points = sg.Points(PLACES * 2, values, times=dates, groups=names)
    assert contradictions(points, NOISY, 700, **settings) == {"left-out": "'MW7' reads 900 at 2020-03-01"}
    assert not contradictions(points, NOISY, 700, moment="2020-02-20")


@pytest.mark.realdata
@pytest.mark.filterwarnings("ignore::shepard_gui.ShepardWarning")
def test_the_automatic_model_keeps_the_toluene_plume(real_data):
    folder = real_data / "groundwater"
    points = sg.read_points(
        folder / "ComprehensiveExample_WellData.csv",
        join=folder / "ComprehensiveExample_WellCoords.csv",
        where="Constituent = Toluene",
        non_detects="half",
        time="SampleDate",
    )
    model = workflow.prepare(with_settings(Project(), {"method": "kriging", "log": True}), points, Task())
    areas = {each.moment: each.volume for each in measure(model, Cutoffs(above=(700,)), Task()).amounts}
    polluted = np.unique(points.times[points.values >= 4200])
    assert len(polluted) > 20 and min(areas[time] for time in polluted) > 5
