"""Whatever is stated about a result gives that result when it is typed back."""

import json
import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from shepard_gui import workflow
from shepard_gui.figures.captions import caption_of
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.errors import ParameterError
from shepard_gui.model.notes import negated
from shepard_gui.model.parameters import parameters_of
from shepard_gui.model.task import Task
from shepard_gui.project.command_line import method_flags
from shepard_gui.project.storage import load_project
from shepard_gui.validation import ranking, tuning

TIMES = "--input times.csv --time day"
#: By kind of input: what is read and done to the values, and the flags that only a grid takes.
INPUTS = {
    "map": ("--input map.csv", ""),
    "solid": ("--input solid.csv", ""),
    "degrees": ("--input degrees.csv", ""),
    "globe": ("--input globe.csv", ""),
    "logarithms": ("--input map.csv --log", ""),
    "directions": ("--input map.csv --period 6", ""),
    "covariate": ("--input map.csv --covariate-grid height.asc", ""),
    "all times": (TIMES, ""),
    "a thin time": (f"{TIMES} --log", "--moment 4"),
    "between times": (TIMES, "--moment 3"),
    "binned times": (f"{TIMES} --time-step 2", ""),
    "a time's own fit": (f"{TIMES} --fit-each-time", "--moment 4"),
    "solid times": ("--input solid_times.csv --time day", "--moment 2"),
    "covariate in time": (f"{TIMES} --covariate-grid height.asc", ""),
    "directions in time": (f"{TIMES} --period 6", ""),
}
#: These choose more than their method's defaults do.
VARIANTS = ["kriging --variogram matern --drift linear", "rbf --kernel gaussian"]
#: A valid value for each setting that is free text. A new one must be added here.
TEXTS = {"structure": ("spherical 0.123456789 12.3456789", "gaussian 0.5 40 1 2 3")}


@pytest.fixture(autouse=True)
def files(shepard):
    random = np.random.default_rng(0)
    x, y, z = 100 * random.random((3, 30))

    def write(name, header, x, y, *others, day=1):
        values = np.exp(np.sin(x * day / 40) + np.cos(y / 30) + 0.1 * day * random.normal(size=len(x)))
        rows = np.column_stack([x, y, *others, values])
        np.savetxt(name, rows, "%.6f", ",", header=header + ",value", comments="")

    write("map.csv", "x,y", x, y)
    write("solid.csv", "x,y,z", x, y, z)
    write("degrees.csv", "lon,lat", 10 + x / 50, 50 + y / 50)
    write("globe.csv", "lon,lat", 3.6 * x - 180, 1.6 * y - 80)
    wells = np.concatenate([np.arange(30), np.arange(22), np.arange(14)])
    days = np.repeat([1, 2, 4], [30, 22, 14])
    write("times.csv", "x,y,day", x[wells], y[wells], days, day=days)
    write("solid_times.csv", "x,y,z,day", x[wells], y[wells], z[wells], days, day=days)
    header = "ncols 12\nnrows 12\nxllcorner -10\nyllcorner -10\ncellsize 10"
    np.savetxt("height.asc", random.random((12, 12)), header=header, comments="")


def words(text):
    """Whole, though they hold spaces."""
    return [Word(word) for word in shlex.split(text)]


class Word:
    def __init__(self, text):
        self.text = text

    def __str__(self):
        return self.text


def caption(path):
    project = load_project(path)
    return caption_of(workflow.prepare(project, workflow.load(project.source, Task()).points, Task()))


def flags_in_caption(text, kind):
    """As a reader would find them, from the labels in the manual."""
    flags = ["--method", kind.name]
    sentence = re.search(rf"{re.escape(kind.title)}: (.*?)\.(?: [A-Z]|$)", text)
    described = sorted(parameters_of(kind).values(), key=lambda each: -len(each.label))
    for entry in sentence[1].split(", ") if sentence else ():
        for each in described:
            label = each.label.lower()
            if each.kind == "switch" and entry.lower() in (label, f"no {label}"):
                flags.append(each.flag if entry.lower() == label else negated(each.flag))
            elif entry.lower().startswith(label + " "):
                value = entry[len(label) + 1 :].replace("no value", "nan")
                flags += [each.flag, *(value.split() if each.kind == "numbers" else [value])]
            else:
                continue
            break
    return shlex.join(flags)


def cases():
    for method in (*METHODS, *VARIANTS):
        for kind, (source, _) in INPUTS.items():
            in_time = source.startswith(TIMES) and "--period" not in source and "covariate" not in source
            if in_time or not METHODS[method.split()[0]].spans_time:
                yield method, kind


@pytest.mark.parametrize(("method", "kind"), list(cases()))
def test_what_is_stated_gives_the_same_result(shepard, method, kind):
    source, moment = INPUTS[kind]
    said = shepard(
        source, moment, f"--method {method} --res 5 --output first.npy --save-project first.shepard"
    )
    used, *nodes = re.search(r"^Used (.*) on (\d+) × (\d+) × (\d+) nodes\.$", said.err, re.M).groups()
    stated = {used, flags_in_caption(caption("first.shepard"), METHODS[method.split()[0]])}
    if "--period" not in source:
        stated.add(
            json.loads(shepard("measure --json --res 5 --method", method, source, moment).out)["flags"]
        )
    grid, first = "--res-x {} --res-y {} --res-z {}".format(*nodes), np.load("first.npy")
    assert np.nanstd(first) > 0
    for flags in stated:
        # Whether the times are fitted one by one can no longer matter, unless a choice was left unstated.
        shepard(source, moment, *words(flags), grid, "--fit-each-time --output again.npy")
        np.testing.assert_array_equal(np.load("again.npy"), first, flags)


@pytest.mark.parametrize("method", ["modified", "rbf --kernel gaussian", "kriging"])
@pytest.mark.parametrize(
    "kind", ["map", "globe", "logarithms", "a thin time", "a time's own fit", "covariate in time"]
)
def test_the_flags_of_a_score_give_that_score(shepard, method, kind):
    first = json.loads(shepard("validate --json --method", method, INPUTS[kind][0]).out)
    again = json.loads(
        shepard("validate --json --fit-each-time", *words(first["flags"]), INPUTS[kind][0]).out
    )
    assert again["rmse"] == pytest.approx(first["rmse"], rel=1e-9)


def unusual_values(name, described):
    if described.kind in ("text", "file"):
        return [TEXTS[described.keyword]]
    numbers = {
        "number": [1.23456789],
        "whole": [3],
        "numbers": [(1.23456789, 2, 0.5)],
        "switch": [True, False],
    }
    return numbers.get(described.kind, described.choices)


@pytest.mark.parametrize("kind", METHODS.values())
def test_every_setting_is_stated_with_all_its_digits(shepard, kind):
    shepard(TIMES, "--save-project plain.shepard")
    project = load_project("plain.shepard")
    model = workflow.prepare(project, workflow.load(project.source, Task()).points, Task())
    for name, described in parameters_of(kind).items():
        for value in unusual_values(name, described):
            try:
                method = kind(**{name: value})
            except ParameterError:  # It needs another setting beside it.
                continue
            model.fit.method = method
            for flags in (shlex.join(method_flags(method)), flags_in_caption(caption_of(model), kind)):
                shepard(TIMES, *words(flags), "--save-project typed.shepard")
                assert load_project("typed.shepard").method == method, flags


def test_a_variogram_of_logarithms_is_stated_as_one(shepard):
    first = json.loads(shepard("measure --json --res 9 --input map.csv --method kriging --log").out)
    again = json.loads(shepard("measure --json --res 9 --input map.csv", *words(first["flags"])).out)
    assert again["table"] == first["table"]
    first = json.loads(shepard("validate --json --input map.csv --method kriging --log").out)
    again = json.loads(shepard("validate --json --input map.csv", *words(first["flags"])).out)
    assert again["rmse"] == pytest.approx(first["rmse"], rel=1e-9)


@pytest.mark.parametrize("choice", ["", "--fit-each-time"])
@pytest.mark.parametrize("search", ["--method rbf --kernel gaussian --tune", "--method auto --no-log"])
def test_tuning_scores_the_times_as_they_are_fitted(shepard, monkeypatch, search, choice):
    monkeypatch.setattr(ranking, "METHODS", {name: METHODS[name] for name in ("modified", "rbf")})
    monkeypatch.setattr(tuning, "_tuned_names", lambda method: [])
    said = shepard(TIMES, choice, search, "--save-project tuned.shepard")
    score = json.loads(shepard("validate --json --project tuned.shepard").out)
    assert float(said.out.splitlines()[1].split()[0]) == pytest.approx(score["rmse"], rel=1e-4)
    assert ("holds for all the times" in said.err) == bool(choice)


def test_a_fit_for_each_time_is_stated_for_each(shepard):
    command = f"measure --json --res 9 --above 0 {TIMES}"
    said = shepard(command, "--method kriging --fit-each-time")
    rows = json.loads(said.out)["table"]
    lines = re.findall(r"^Used (.*) on .* nodes at (\d)\.$", said.err, re.M)
    assert lines == [(row["flags"], str(day)) for row, day in zip(rows, (1, 2, 4), strict=True)]
    assert len({row["flags"] for row in rows}) == 3
    for row in rows:
        again = json.loads(shepard(command, *words(row["flags"]), f"--moment {row['moment']}").out)
        assert again["integral"] == pytest.approx(row["integral"], rel=1e-6) and row["integral"] > 0


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--moment 4", "14 points of times.csv at 4."),
        ("--moment 3", "36 points of times.csv at 2 and 4."),
        ("", "66 points of times.csv at 3 times."),
        ("--moment 2 --time-step 2", "52 points of times.csv at 2, time step 2."),
    ],
)
def test_a_caption_counts_the_points_of_its_own_time(shepard, flags, expected):
    shepard(TIMES, flags, "--save-project map.shepard")
    assert f"Data: {expected}" in caption("map.shepard")


def test_an_old_project_still_fits_each_time(shepard):
    shepard(TIMES, "--method kriging --res 5 --save-project new.shepard")
    (field,) = json.loads(Path("new.shepard").read_text())["fields"]
    del field["time"]["fit_each_time"]
    old = {"format": "shepard-project", "version": 2, "source": field["source"], "time": field["time"]}
    Path("old.shepard").write_text(json.dumps(old))
    new = load_project("new.shepard")
    assert load_project("old.shepard").time == replace(new.time, fit_each_time=True) != new.time
