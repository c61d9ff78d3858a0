"""Every flag of every command changes the result, is refused, or is said to have no effect."""

import re
import shlex
from pathlib import Path

import click
import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.cli.compute import compute
from shepard_gui.cli.info import info
from shepard_gui.cli.measure import measure
from shepard_gui.cli.validate import validate

#: They say what is read and what is made, or by contract leave the result as it is.
NO_SETTINGS = {
    *("--input", "--project", "--output", "--figure", "--screenshot", "--save-project", "--save-points"),
    *("--at", "--against", "--against-value", "--version", "--threads", "--tune", "file", "--json"),
}
#: They have an effect on other cells or values than these, or say what is chosen here anyway.
DEPEND_ON_VALUES = {
    *("--nodata", "--blank-positions", "--far-points", "--degrees", "--group", "--encoding", "--qualifier"),
    *("--crs", "--exact", "--follow-skew", "--exclude", "--reading-rules", "--follow-decades"),
    "--value-unit",
}
COLOUR_SCALE = ("--colour-steps", "--colour-range", "--log-colours")
#: For the flags that 3 does not suit.
EXAMPLES = """
    --x other --y other --z other --value other --time round --group round --covariate other
    --where 'other > 2' --exclude 'round = 9' --nodata -99 --encoding utf-8 --raw-size 3x3 --qualifier none
    --crs EPSG:28992 --to-crs EPSG:4326 --method nearest --format npy --composite-coverage 0.9
    --iso 4 --iso-colour '#ff0000' --iso-opacity 0.2 --opacity '0,1 1,0' --view 9 9 --overlay-opacity 0.9
    --section '1,1 8,8' --slice x=3 --size 90x70 --contours 3.5 --title Other --figure-size 9 9 --dpi 60
    --colour-range 2 5 --range 2 5 --scale 1 2 3 --angles 30 0 0 --proportions 1 2 3 --cv-points 20
    --sweep R 1 2 --same-name a=b
    --at-least 4.7 --max-x 7 --max-y 7 --max-z 7 --mask-distance 1 --structure 'spherical 1 5'
"""
JOBS = {
    "map": (compute, "--input flat.csv --res 6 --output out/v.raw"),
    "8 bits": (compute, "--input deep.csv --res 6 --output out/v.bvp"),
    "contours": (compute, "--input flat.csv --res 6 --output out/c.geojson"),
    "values": (compute, "--input flat.csv --at places.csv"),
    "amounts": (measure, "measure --input deep.csv --res 6 --above 4.5 --json"),
    "scores": (validate, "validate --input flat.csv --cv kfold"),
    "info": (info, "info flat.csv"),
}


def words_for(option):
    """The flag with another value than its default."""
    flag = option.opts[0]
    if example := re.search(rf"{flag} .*?(?= --|$)", EXAMPLES, re.MULTILINE):
        return [shlex.split(example[0])]
    if option.is_flag:
        return [[flag], *[option.secondary_opts] * bool(option.secondary_opts)]
    if isinstance(option.type, click.Choice):
        return [
            [flag, choice] for choice in dict.fromkeys([option.type.choices[-1], *option.type.choices[:2]])
        ]
    return [[flag, *["3"] * option.nargs]]


@pytest.fixture
def outcome(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    x, y, z, other = np.random.default_rng(0).uniform(0, 9, (4, 30))
    columns = {
        "x": x,
        "y": y,
        "z": z,
        "value": 1 + (x + y + z) / 4,
        "other": other,
        "round": np.arange(30) % 2,
    }
    for name, kept in [("deep.csv", list(columns)), ("flat.csv", [each for each in columns if each != "z"])]:
        rows = np.column_stack([columns[each] for each in kept])
        np.savetxt(name, rows, "%.3f", ",", header=",".join(kept), comments="")
    Path("places.csv").write_text("x,y\n1,2\n4,4\n8,1\n-3,20\n")
    (folder := tmp_path / "out").mkdir()

    def outcome(words):
        code, said = run(words), capsys.readouterr()
        files = {path.name: path.read_bytes() for path in sorted(folder.iterdir())}
        for path in folder.iterdir():
            path.unlink()
        idle = re.findall(r"^(.*) ha(?:s|ve) no effect", said.err, re.MULTILINE)
        return code, (said.out, files), set(re.findall(r"--[\w-]+", " ".join(idle)))

    return outcome


def faults_of(outcome, command, job):
    base = [*shlex.split(job), "--value", "value"]
    code, usual, idle = outcome(base)
    assert code == 0 and not idle
    # The colours decide the contours only where outliers or decades would take all the levels.
    faults, by_values = [], {*DEPEND_ON_VALUES, *COLOUR_SCALE * job.endswith(".geojson")}
    for option in command.params:
        flag, has_effect, is_noted = option.opts[0], False, False
        # Turning the axes changes the rounding.
        if flag in (*NO_SETTINGS, "--angles"):
            continue
        for words in words_for(option):
            code, result, idle = outcome([*base, *words])
            has_effect, is_noted = code != 0 or result != usual, flag in idle and code == 0
            if has_effect or is_noted:
                break
        if has_effect == is_noted and (is_noted or flag not in by_values):
            faults.append(f"{flag} {'has an effect after all' if is_noted else 'passes in silence'}")
    return "; ".join(faults)


@pytest.mark.parametrize("job", JOBS)
def test_a_flag_has_an_effect_or_a_note_and_never_both(outcome, job):
    assert faults_of(outcome, *JOBS[job]) == ""


@pytest.mark.parametrize(
    ("flags", "idle"),
    [
        ("--method kriging --slope 1 --smoothness 2 --sill 3", "--slope --smoothness"),
        ("--method kriging --field variance --at-least 9", "--at-least"),
        ("--res-x 4 --res-y 4 --res 9", "--res"),
        ("--angles 30 0 0", "--angles"),
        ("--angles 30 0 0 --scale 1 2 1", ""),
        ("--cell-size 2 --cubic", "--cubic"),
        ("--time round --moment 1 --res-z 5 --time-step 1", "--res-z"),
        ("--colour-map turbo --save-project out/p.shepard --sheet 2", "--sheet"),
    ],
)
def test_other_settings_can_take_a_flags_effect(outcome, flags, idle):
    code, _, noted = outcome(f"--input flat.csv --value value --output out/v.raw {flags}".split())
    assert code == 0 and noted == set(idle.split())


def test_python_warns_of_idle_keywords(outcome):
    with pytest.warns(sg.ShepardWarning, match="sheet= has no effect"):
        points = sg.read_points(Path("flat.csv"), value="value", sheet="A")
    with pytest.warns(sg.ShepardWarning, match="time_step= has no effect without time="):
        volume = sg.interpolate(points, res=4, time_step=2)
    with pytest.warns(sg.ShepardWarning, match="factor_unit= has no effect without factor="):
        sg.measure(volume, 3, factor_unit="t/m3")
    with pytest.warns(sg.ShepardWarning, match="range= has no effect"):
        sg.write_volume(volume, "v.npy", range=(0, 1))
    with pytest.warns(sg.ShepardWarning, match="moment= has no effect"):
        sg.Project.of("flat.csv", value="value", res=4, moment=1).compute()
