"""Masses, against hand calculations."""

import json

import numpy as np
import pytest

from shepard_gui.model.times import parse_duration
from shepard_gui.model.units.masses import kilograms_per


@pytest.mark.parametrize(
    ("whole", "kilograms", "units"),
    [
        ("kg", 1e-2, ["%", "wt%", "wt. %", "% Cu", "% w/w"]),
        ("kg", 1e-3, ["g/kg", "mg/g", "‰", "kg/t"]),
        ("kg", 1e-6, ["ppm", "g/t", "mg/kg", "µg/g", "mg kg-1", "mg/kg dry", "MG/KG"]),
        ("kg", 1e-9, ["ppb", "ug/kg", "ng/g"]),
        ("kg", 34.2857e-6, ["oz/ton"]),
        ("kg", None, ["mg/L", "% v/v", "% sat", "ppmv", "mol/kg", "°C", ""]),
        ("m3", 1e-3, ["mg/L", "g/m³", "mg L⁻¹", "mg/l as N", "µg/mL", "mg/dm^3"]),
        ("m3", 1e-9, ["ng/L", "ug m-3"]),
        ("m3", None, ["ppm", "mmol/L", "mg/L/d", "mg m-3 d-1"]),
        ("m2", 0.1, ["t/ha", "Mg/ha", "Mg ha-1"]),
        ("m2", 1, ["kg m-2"]),
        ("m2", None, ["kg m-2 s-1"]),
    ],
)
def test_units_and_their_kin(whole, kilograms, units):
    for unit in units:
        assert kilograms_per(unit, whole) == (kilograms and pytest.approx(kilograms, rel=1e-5)), unit


def write_map(header, corner=(200, 100)):
    rows = [(x * corner[0], y * corner[1], 2) for x in (0, 0.5, 1) for y in (0, 0.5, 1)]
    np.savetxt("map.csv", rows, "%g", ",", header=header, comments="")


@pytest.mark.parametrize(
    ("flags", "tonnage", "content"),
    [
        # 20,000 m² × 5 m × 2.7 t/m³, of which 2 %.
        ("--value-unit % --thickness 5 --factor 2.7 --factor-unit t/m3", (270_000, "t"), (5400, "t")),
        # 30,000 m³ of water with 2 g in each.
        ("--value-unit mg/L --thickness 5 --factor 0.3", (30_000, "m³"), (60, "kg")),
        ("--value-unit ug/L --thickness 5", (100_000, "m³"), (0.2, "kg")),
        # 30,000 ft³ are 849,505 L.
        ("--value-unit mg/L --thickness 5 --factor 0.3 --length-unit ft", (30_000, "ft³"), (1.69901, "kg")),
        ("--value-unit t/ha", None, (4000, "kg")),
    ],
)
def test_a_map_gives_a_mass(shepard, flags, tonnage, content):
    write_map("x,y,c")
    found = json.loads(shepard("measure --input map.csv --res 5 --above 1 --json --length-unit m", flags).out)
    assert found["volume"] == pytest.approx(20_000)
    for name, expected in {"tonnage": tonnage, "content": content}.items():
        stated = (pytest.approx(found[name], rel=1e-5), found["units"][name]) if name in found else None
        assert stated == expected


def test_a_thickness_beside_degrees_is_in_metres(shepard):
    write_map("longitude,latitude,c (mg/L)", (0.01, 0.01))
    said = shepard("measure --input map.csv --res 5 --above 1 --json --thickness 5 --factor 0.3")
    assert json.loads(said.out)["content"] == pytest.approx(1111.95**2 * 5 * 0.3 * 2e-3, rel=1e-3)
    assert "5 m thick" in said.err


def test_the_mass_of_each_quarter(shepard):
    dates = {"2023-01-15": 1, "2023-03-31": 3, "2023-04-01": 4, "2023-12-24": 6}
    rows = (f"{x},{y},{date},{c}\n" for date, c in dates.items() for x in (0, 50, 100) for y in (0, 50, 100))
    with open("wells.csv", "w") as file:
        file.writelines(["x_m,y_m,date,toluene_mg_l\n", *rows])
    flags = "--time date --time-step 1q --res 5 --above 0 --thickness 2 --factor 0.25 --json"
    table = json.loads(shepard("measure --input wells.csv", flags).out)["table"]
    masses = {row["moment"]: row["content"] for row in table if row["volume"]}
    assert masses == pytest.approx({"2023-01-01": 10, "2023-04-01": 20, "2023-10-01": 30})
    assert parse_duration("quarter") == parse_duration("3mo") == parse_duration("2 quarters") / 2
