"""The true fields behind the shipped samples, by the samples' names."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..model.arrays import Floats

#: 2024-10-15 00:00 UTC, when the stations sample begins.
STATIONS_START = 1_728_950_400.0


def marschner_lobb(xyz: Floats) -> Floats:
    """Marschner and Lobb's test signal on [−1, 1]³, with f_M = 6 and α = 0.25."""
    x, y, z = xyz.T
    ripple = np.cos(2 * np.pi * 6 * np.cos(np.pi * np.hypot(x, y) / 2))
    return (1 - np.sin(np.pi * z / 2) + 0.25 * (1 + ripple)) / 2.5


def franke(xyz: Floats) -> Floats:
    """Franke's first test function, on the unit square."""
    x, y = 9 * xyz[:, 0], 9 * xyz[:, 1]
    return (
        0.75 * np.exp(-((x - 2) ** 2 + (y - 2) ** 2) / 4)
        + 0.75 * np.exp(-((x + 1) ** 2) / 49 - (y + 1) / 10)
        + 0.5 * np.exp(-((x - 7) ** 2 + (y - 3) ** 2) / 4)
        - 0.2 * np.exp(-((x - 4) ** 2) - (y - 7) ** 2)
    )


def plume(xyz: Floats) -> Floats:
    """Nitrate in mg/l: a plume that winds, sinks and widens from its source, and a smaller spill."""
    x, y, z = (xyz - (512_000, 5_104_000, 300)).T
    along = (x - 70) / 260
    strength = np.exp(-0.8 * np.maximum(along, 0) ** 2 - (np.minimum(along, 0) / 0.16) ** 2)
    widening = 1 + 0.6 * np.clip(along, 0, None)
    across = (y - 150 - 45 * np.sin(3.6 * along)) / (42 * widening)
    below = (z + 35 + 70 * along) / (22 * widening)
    spill = np.exp(-(((x - 300) / 45) ** 2) - ((y - 245) / 35) ** 2 - ((z + 35) / 20) ** 2)
    return 2 + 118 * strength * np.exp(-(across**2) - below**2) + 70 * spill


def ocean(xyz: Floats) -> Floats:
    """Temperature in °C by longitude, latitude and depth: a thermocline that an eddy presses down."""
    lon, lat, depth = xyz.T
    eddy = np.exp(-((lon + 31) ** 2 + (lat - 38.5) ** 2) / 2.2)
    thermocline = 110 + 130 * eddy + 8 * (lon + 30)
    surface = 19 - 0.6 * (lat - 38)
    return 6 + (surface - 6) * (0.75 / (1 + np.exp((depth - thermocline) / 35)) + 0.25 * np.exp(-depth / 300))


def stations(xyt: Floats) -> Floats:
    """Temperature in °C by km east, km north and time: a daily cycle, a cool upland and a passing front."""
    x, y, hours = xyt[:, 0], xyt[:, 1], (xyt[:, 2] - STATIONS_START) / 3600
    upland = np.exp(-((x - 110) ** 2) / 70**2 - (y - 330) ** 2 / 110**2)
    daily = (4 + 2 * upland) * np.cos(2 * np.pi * (hours - 14.5 + x / 600) / 24)
    front = 3 * np.tanh((x - 0.7 * y + 520 - 12 * hours) / 110)
    return 15 - y / 110 - 5 * upland + 1.2 * np.sin(x / 45) * np.cos(y / 70) + daily + front


def ore(xyz: Floats) -> Floats:
    """Copper in %: a lens that dips 35° to the east, with a richer shoot within it."""
    x, y, z = (xyz - (430_200, 6_210_150, 290)).T
    dip = np.radians(35)
    down, across = x * np.cos(dip) - z * np.sin(dip), x * np.sin(dip) + z * np.cos(dip)
    lens = np.exp(-((down / 150) ** 2) - (y / 130) ** 2 - ((across - 8 * np.sin(y / 50)) / 26) ** 2)
    return 0.03 + lens * (1.1 + 1.3 * np.exp(-(((y - 0.5 * down) / 45) ** 2)))


KNOWN_FIELDS: dict[str, Callable[[Floats], Floats]] = {
    "plume": plume,
    "marschner-lobb": marschner_lobb,
    "ocean": ocean,
    "franke": franke,
    "stations": stations,
    "drill-holes": ore,
}
