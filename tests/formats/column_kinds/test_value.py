"""Which column is the value, in other names and layouts than the stored cases have."""

import numpy as np
import pytest

from shepard_gui.cli import run
from tests.formats.column_kinds.columns import (
    CODES,
    COUNT,
    EVERY_FIFTH,
    LAT,
    LON,
    NAMES,
    RELIEF,
    SMOOTH,
    U,
    X,
    Y,
    codes,
    holds,
)


def test_every_column_has_a_role_and_a_reason(read, capsys, tmp_path):
    header = "site,lon,lat,date,n_obs,temp,temp_qc,salinity,habitat,blank"
    same = [["2024-07-15"] * COUNT, CODES, SMOOTH, np.where(EVERY_FIFTH, "bad", "good"), RELIEF / 13]
    reading = read(header, NAMES, LON, LAT, *same, ["reef", "sand"] * 15, [""] * COUNT)
    assert [each.verdict for each in reading.roles] == [
        *("identifier", "position", "position", "time", "count", "value (a guess)", "flag"),
        *("other measurement", "category (a guess)", "unused"),
    ]
    run(["info", str(tmp_path / "points.csv")])
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "temp_qc flag the rows that it marks as bad are left out" in lines


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("xyzzy", CODES),
        ("prelievo", 43_500 + CODES),
        ("gemessen", 43_500.25 + CODES),
        ("jour", 190_401 + CODES % 28),
        ("t0", 1_554_000_000.5 + 9000 * CODES),
        ("gps_sec", 1_554_000_000.5 + 9000 * U),
        ("vuosi", 1990 + CODES % 30),
    ],
)
def test_the_numbers_tell_a_code_or_a_date_in_any_language(read, name, cells):
    reading = read(f"lon,lat,{name},qwert", LON, LAT, cells, SMOOTH)
    assert holds(reading, LON, LAT, SMOOTH)
    [doubt] = reading.doubts
    assert name in doubt and "qwert" in doubt


@pytest.mark.parametrize(
    "name", ["nobs", "num_samples", "Anzahl Messungen", "QF", "ping", "WBAN", "UTM zone"]
)
def test_a_name_that_the_numbers_bear_out_needs_no_doubt(read, name):
    reading = read(f"lon,lat,{name},qwert", LON, LAT, CODES * 0 + 2 if name == "QF" else CODES, SMOOTH)
    assert holds(reading, LON, LAT, SMOOTH) and not reading.doubts


def test_whole_numbers_that_are_measured_stay_the_value(read):
    for name, cells in (("abc", RELIEF.round()), ("Cu", CODES), ("abc (nT)", 48_000 + CODES)):
        reading = read(f"x,y,{name},qwert", X, Y, cells, SMOOTH)
        assert holds(reading, X, Y, cells) and not reading.doubts


@pytest.mark.parametrize("start", [43_500, 58_500, 2_459_000, 1.55e9])
def test_the_times_along_a_track_are_smooth_but_not_the_value(read, start):
    order = np.argsort(X)
    columns = X[order], Y[order], start + 20 * U[order].round(4), SMOOTH[order]
    reading = read("x,y,befahren,qwert", *columns)
    assert holds(reading, *columns[:2], columns[3]) and codes(reading) == ["value-or-other"]


@pytest.mark.parametrize("name", ["Pegelnummer", "postcode"])
def test_numbers_that_are_given_out_by_region_are_not_the_value(read, name):
    assert holds(read(f"x,y,{name},qwert", X, Y, (21_000 + 900 * U).round(), SMOOTH), X, Y, SMOOTH)


@pytest.mark.parametrize("name", ["Cd", "cd", "Cd (mg/kg)", "soil_Cd"])
def test_cadmium_is_no_code(read, name):
    reading = read(f"x,y,parm_cd,{name},Zn", X, Y, CODES * 0 + 60, SMOOTH, RELIEF)
    assert holds(reading, X, Y, SMOOTH) and not reading.doubts


def test_names_that_only_resemble_a_code_are_not_passed_over_in_silence(read):
    for name in ("calidad", "level"):
        assert holds(read(f"x,y,{name},qwert", X, Y, RELIEF.round(), SMOOTH), X, Y, RELIEF.round())
    assert codes(read("x,y,bird_count,qwert", X, Y, CODES, SMOOTH)) == ["value-or-other"]
    assert read("lon_s,lat_s,lon_e,lat_e,v", LON, LAT, LON, LAT, SMOOTH).points.xyz[:, 1].min() > 0


def test_station_numbers_may_follow_the_map(read):
    assert holds(
        read("kennung,lat,lon,qwert", 10_000 + 90 * np.argsort(np.argsort(U)), LAT, LON, SMOOTH),
        LON,
        LAT,
        SMOOTH,
    )
