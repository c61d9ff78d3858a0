"""Python gives the command line's numbers."""

import json

import numpy as np
import pytest

import shepard_gui as sg
from tests.cli.conftest import shepard  # noqa: F401

TRIANGLE = [(0, 0), (1, 0), (0, 1)]
NOON = "2024-10-15T12:00"


@pytest.mark.parametrize(
    ("sample", "flags", "method", "settings"),
    [
        ("plume", "--log", "modified", {"log": True}),
        ("plume", "--field gradient --mask-hull", "modified", {"field": "gradient", "mask_hull": True}),
        ("ocean", "--mask-distance 0.7 --R 2", sg.ModifiedShepard(2), {"mask_distance": 0.7}),
        ("franke", "--method kriging --field variance", sg.Kriging(), {"field": "variance"}),
        ("franke", "--border border.txt", "modified", {"border": "border.txt"}),
        ("franke", "--border border.txt", "modified", {"border": np.array(TRIANGLE)}),
        ("stations", f"--moment {NOON}", "modified", {"moment": NOON}),
        ("stations", f"--moment {NOON}", "modified", {"moment": np.datetime64(NOON, "ns")}),
        ("stations", "--time-step 6h", "modified", {"time_step": np.timedelta64(6, "h")}),
    ],
)
def test_volumes(shepard, tmp_path, sample, flags, method, settings):  # noqa: F811
    np.savetxt(tmp_path / "border.txt", TRIANGLE)
    shepard(f"--input sample:{sample} --res 12 --output a.raw --save-project a.shepard {flags}")
    expected = (tmp_path / "a.raw").read_bytes()
    volume = sg.interpolate(sg.read_points(f"sample:{sample}"), method, res=12, **settings)
    assert volume.values.tobytes() == expected
    assert sg.Project.load("a.shepard").compute().values.tobytes() == expected
    sg.Project.of(f"sample:{sample}", method, res=12, **settings).save("b.shepard")
    shepard("--project b.shepard --output b.raw")
    assert (tmp_path / "b.raw").read_bytes() == expected


def test_scores(shepard):  # noqa: F811
    printed = json.loads(shepard("validate --input sample:plume --log --cv kfold --seed 3 --json").out)
    scores = sg.validate(sg.read_points("sample:plume"), log=True, cv="kfold", seed=3)
    assert {
        name: getattr(scores, name) for name in ("rmse", "mae", "bias", "r2", "count")
    }.items() <= printed.items()


def test_amounts(shepard):  # noqa: F811
    printed = json.loads(shepard("measure --input sample:plume --res 16 --above 30 --factor 0.3 --json").out)
    amount = sg.measure(sg.interpolate(sg.read_points("sample:plume"), res=16), 30, factor=0.3)
    assert all(
        printed[name] == getattr(amount, name) > 0 for name in ("volume", "mean", "integral", "tonnage")
    )


def test_tuning_and_ranking(shepard):  # noqa: F811
    points = sg.read_points("sample:franke")
    shepard("--input sample:franke --method basic --tune --save-project a.shepard")
    assert (
        sg.tune(points, sg.BasicShepard()).method == sg.Project.load("a.shepard").method != sg.BasicShepard()
    )
    printed = shepard("--input sample:franke --method auto --save-project b.shepard").out
    best = sg.find_best(points)
    assert best.method == sg.Project.load("b.shepard").method == best.ranking[0].method
    assert all(f"{entry.rmse:.5g}" in printed for entry in best.ranking) and len(best.ranking) > 5


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda points: sg.interpolate(points, mask_hul=True), TypeError, "did you mean mask_hull"),
        (lambda points: sg.interpolate(points, colour_map="grey"), TypeError, "colour_map"),
        (lambda points: sg.interpolate(points, "magic"), sg.ShepardError, "kriging"),
        (lambda points: sg.interpolate(points, sg.Kriging), sg.ShepardError, r"Kriging\(\)"),
        (lambda points: sg.interpolate(points, moment=3), sg.ShepardError, "no times"),
        (
            lambda points: sg.interpolate(points, grid=sg.Grid.around(points), res=4),
            sg.ShepardError,
            "not both",
        ),
        (lambda points: sg.interpolate(points.xyz), sg.ShepardError, "read_points"),
        (lambda points: sg.interpolate(points, mask_distance=-1), sg.ShepardError, r"\(mask_distance=\)"),
    ],
)
def test_a_wrong_call_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call(sg.Points(TRIANGLE, [1, 2, 3]))
