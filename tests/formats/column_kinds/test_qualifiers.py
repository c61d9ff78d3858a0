"""Flags, layers, limits and other columns that qualify a row."""

import numpy as np
import pytest

from tests.formats.column_kinds.columns import (
    COUNT,
    EVERY_FIFTH,
    LAT,
    LON,
    RELIEF,
    SMOOTH,
    U,
    X,
    Y,
    codes,
    holds,
)


def test_an_upper_limit_with_a_separator_of_thousands(read):
    reading = read("x,y,Cu", X, Y, np.where(EVERY_FIFTH, '">10,000"', SMOOTH))
    assert holds(reading, X, Y, np.where(EVERY_FIFTH, 10_000, SMOOTH))


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("QC", "pass", "FAIL"),
        ("Prüfung", "gut", "verworfen"),
        ("is_valid", 1, 0),
        ("rejected", "no", "yes"),
        ("outlier", 0, 1),
        ("keep", 1, 0),
        ("exclude", 0, 1),
        ("Gültig", "ja", "nein"),
        ("Kontrolle", "plausibel", "unplausibel"),
    ],
)
def test_flagged_rows_are_left_out(read, name, good, bad):
    columns, kept = (X, Y, np.where(EVERY_FIFTH, bad, good), SMOOTH), ~EVERY_FIFTH
    assert holds(read(f"x,y,{name},temp", *columns), X[kept], Y[kept], SMOOTH[kept])
    assert holds(read(f"x,y,{name},temp", *columns, keep_flagged=True), X, Y, SMOOTH)


def test_a_flag_of_unknown_codes_is_a_doubt_but_only_for_its_own_column(read):
    table = ("x,y,temp,salinity,sal_qc", X, Y, SMOOTH, RELIEF, np.where(EVERY_FIFTH, 4, 1))
    assert not read(*table).doubts
    reading = read(*table, value="salinity")
    assert (len(reading.points), codes(reading)) == (COUNT, ["unapplied-flag"])
    for answer, count in zip(reading.doubts[0].answers, (30, 24, 6), strict=True):
        answered = read(*table, value="salinity", where=[answer.settings[0].value])
        assert (len(answered.points), answered.doubts) == (count, ())


@pytest.mark.parametrize(
    ("name", "kinds"), [("Szenario", ["hoch", "basis", "tief"]), ("Etage", [2, 0, 5]), ("layer", [3, 1, 2])]
)
def test_the_first_layer_is_read_alone(read, name, kinds):
    table = (f"x,y,{name},qwert", X[:10].repeat(3), Y[:10].repeat(3), kinds * 10, SMOOTH)
    reading = read(*table)
    assert holds(reading, X[:10], Y[:10], SMOOTH[::3]) and (codes(reading), reading.skipped) == (
        ["layers"],
        0,
    )
    second = read(*table, where=[reading.doubts[0].answers[1].settings[0].value])
    assert holds(second, X[:10], Y[:10], SMOOTH[1::3]) and not second.doubts


@pytest.mark.parametrize(
    ("name", "kinds"),
    [("Szenario", ["tief", "basis", "hoch"]), ("Etage", ["EG", "1.OG", "2.OG"]), ("layer", [1, 2, 3])],
)
def test_values_that_grow_from_layer_to_layer_are_one_quantity_and_no_axis(read, name, kinds):
    values = np.outer(SMOOTH[:10], [1, 3, 9]).ravel()
    reading = read(f"x,y,{name},qwert", X[:10].repeat(3), Y[:10].repeat(3), kinds * 10, values)
    assert holds(reading, X[:10], Y[:10], SMOOTH[:10])
    assert (codes(reading), reading.points.labels.value) == (["layers"], "qwert")


def test_rocks_logged_down_holes_are_no_quantities(read):
    place, z = (X[:3].repeat(10), Y[:3].repeat(10)), np.tile(-50.0 * np.arange(1, 11), 3)
    reading = read("x,y,z,rock", *place, z, np.where(z > -220, "sand", "shale"))
    assert (len(reading.points), codes(reading)) == (COUNT, ["classes-as-text"])
    assert read("x,y,z,rock", *place, z, np.where(z > -220, 1, 2)).points.dimensions == 3


@pytest.mark.parametrize(("name", "mark"), [("WAP7", 100), ("rsrp_dBm", 0), ("RSSI", 127)])
def test_a_mark_for_not_heard_beside_signals_of_a_wide_range(read, name, mark):
    signal, heard = (-104 + 70 * U).round(), ~EVERY_FIFTH
    reading = read(f"x,y,{name}", X, Y, np.where(heard, signal, mark))
    assert holds(reading, X[heard], Y[heard], signal[heard]) and codes(reading) == ["stand-in-value"]
    assert len(read(f"x,y,{name}", X, Y, [mark, *signal[1:]]).points) == COUNT - 1


def test_a_flag_of_detection_is_not_unapplied(read):
    reading = read("x,y,lead,detect_flag", X, Y, SMOOTH, np.where(EVERY_FIFTH, "N", "Y"), non_detects="half")
    assert holds(reading, X, Y, SMOOTH / (1 + EVERY_FIFTH)) and not reading.doubts


@pytest.mark.parametrize("zone", ["CEST", "+02:00", "UTC+2", "2", "Europe/Ljubljana"])
def test_a_column_of_time_zones(read, zone):
    same = [[cell] * COUNT for cell in ("2024-07-15", "14:00", zone)]
    reading = read("lon,lat,date,clock,timezone,qwert", LON, LAT, *same, SMOOTH, time="date+clock")
    assert holds(reading, LON, LAT, SMOOTH)
    assert set(reading.points.times) == {np.datetime64("2024-07-15T12:00:00").astype(float)}


def test_negative_limits_are_non_detects_only_among_concentrations(read):
    cells = np.where(EVERY_FIFTH, -5, SMOOTH)
    assert holds(read("x,y,As", X, Y, cells, non_detects="half"), X, Y, np.where(EVERY_FIFTH, 2.5, SMOOTH))
    assert holds(read("x,y,As", X, Y, cells, nodata="none"), X, Y, cells)
    unknown = read("x,y,arseen", X, Y, cells)
    assert holds(unknown, X, Y, cells) and codes(unknown) == ["stand-in-value"]


def test_a_sign_apart_under_a_name_of_its_own(read):
    rows = [f"{x} {y} {'<' * int(low)} {v}" for x, y, low, v in zip(X, Y, EVERY_FIFTH, SMOOTH, strict=True)]
    for header in ("x y sign zinc", "Survey of May\nx y zinc"):
        reading = read("\n".join([header, *rows]), non_detects="half")
        assert holds(reading, X, Y, SMOOTH / (1 + EVERY_FIFTH))
