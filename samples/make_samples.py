"""Writes the sample files beside this script, from the true fields in `fields/known_fields.py`."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from shepard_gui.datasets.drill_holes.desurvey import Traces, directions
from shepard_gui.fields import known_fields

FOLDER = Path(__file__).parent


def save(name: str, **columns: object) -> None:
    pd.DataFrame(columns).to_csv(FOLDER / name, index=False, lineterminator="\n")


def spread_out(candidates: np.ndarray, count: int, generator: np.random.Generator) -> np.ndarray:
    """Irregular places that keep some distance from each other, as real networks do."""
    chosen = candidates[:1]
    while len(chosen) < count:
        few = candidates[generator.integers(len(candidates), size=6)]
        gaps = np.linalg.norm(few[:, None] - chosen, axis=2).min(axis=1)
        chosen = np.vstack([chosen, few[gaps.argmax()]])
    return chosen


def marschner_lobb(generator: np.random.Generator) -> None:
    xyz = generator.uniform(-1, 1, (40_000, 3)).astype("<f4")
    records = np.column_stack([xyz, known_fields.marschner_lobb(xyz.astype(float))]).astype("<f4")
    (FOLDER / "marschner_lobb.raw").write_bytes(len(xyz).to_bytes(4, "little") + records.tobytes())


def plume(generator: np.random.Generator) -> None:
    collars = spread_out(generator.uniform(0, (400, 300), (4000, 2)), 110, generator)
    holes = []
    for x, y in collars:
        depths = np.arange(0, generator.uniform(135, 161), 5)
        holes.append(
            (512_000 + x, 5_104_000 + y, 300) + depths[:, None] * (*generator.normal(0, 0.04, 2), -1)
        )
    xyz = np.vstack(holes).round(2)
    save(
        "plume.csv",
        hole=[f"BH-{number:03}" for number, hole in enumerate(holes, 1) for _ in hole],
        easting=xyz[:, 0],
        northing=xyz[:, 1],
        elevation=xyz[:, 2],
        nitrate_mg_l=known_fields.plume(xyz).round(3),
    )


def ocean(generator: np.random.Generator) -> None:
    casts = spread_out(generator.uniform((-34, 35), (-26, 41), (2000, 2)), 64, generator).round(3)
    depths = [0, 10, 20, 30, 50, 75, 100, 125, 150, 200, 250, 300, 350, 400, 500]
    xyz = np.array([(lon, lat, depth) for lon, lat in casts for depth in depths])
    temperature = known_fields.ocean(xyz)
    salinity = (
        34.4 + 0.09 * temperature + 0.5 * np.exp(-((xyz[:, 0] + 26) ** 2) / 12 - (xyz[:, 2] / 150 - 3) ** 2)
    )
    save(
        "ocean.csv",
        lon=xyz[:, 0],
        lat=xyz[:, 1],
        depth_m=xyz[:, 2],
        temperature=temperature.round(3),
        salinity=salinity.round(3),
    )


def franke(generator: np.random.Generator) -> None:
    xy = spread_out(generator.random((4000, 2)), 200, generator).round(4)
    save("franke.csv", x=xy[:, 0], y=xy[:, 1], height=known_fields.franke(xy).round(6))


def stations(generator: np.random.Generator) -> None:
    turn = np.linspace(0, 2 * np.pi, 600, endpoint=False)
    reach = 1 + 0.17 * np.sin(3 * turn + 0.6) + 0.09 * np.cos(5 * turn) + 0.025 * np.sin(17 * turn)
    border = np.column_stack([190 + 150 * reach * np.cos(turn), 290 + 230 * reach * np.sin(turn)]).round(2)
    np.savetxt(FOLDER / "stations_border.txt", border, fmt="%.2f")
    candidates = generator.uniform(border.min(axis=0), border.max(axis=0), (4000, 2))
    inside = shapely.contains_xy(shapely.Polygon(border).buffer(-8), *candidates.T)
    places = spread_out(candidates[inside], 98, generator).round(1)
    xyt = np.array(
        [(x, y, known_fields.STATIONS_START + 3600 * hour) for hour in range(72) for x, y in places]
    )
    save(
        "stations.csv",
        station=[f"S{number:02}" for number in range(1, len(places) + 1)] * 72,
        x_km=xyt[:, 0],
        y_km=xyt[:, 1],
        time=pd.to_datetime(xyt[:, 2], unit="s").strftime("%Y-%m-%dT%H:%M"),
        temperature=known_fields.stations(xyt).round(2),
    )


def wells(generator: np.random.Generator) -> None:
    """Eight rounds at a leaking tank. The first laboratory reported in mg/L, and the second in µg/L."""
    places = np.vstack(
        [(32, 41), spread_out(generator.uniform(0, (160, 90), (3000, 2)), 35, generator)]
    ).round(1)
    names = [f"MW-{number:02}" for number in range(1, len(places) + 1)]
    x, y = places.T
    save("wells_locations.csv", well=names, x=x, y=y, zone=np.where(x < 100, "site", "off site"))
    rows = []
    for quarter, date in enumerate(pd.date_range("2023-01-01", periods=8, freq="QS") + pd.Timedelta(days=14)):
        along = x - 32 - 5 * quarter
        across = (y - 41 - 0.12 * (x - 32)) / (9 + 0.05 * x)
        for analyte, peak, reach in (("Benzene", 900, 24 + 2 * quarter), ("Toluene", 400, 19)):
            results = peak * 0.9**quarter * np.exp(-((along / reach) ** 2) - across**2 / 2)
            results *= generator.lognormal(0, 0.1, len(places))
            unit, per_microgram = ("mg/L", 1e-3) if quarter < 2 else ("µg/L", 1)
            cells = [f"{'<' * int(each < 1)}{max(each, 1) * per_microgram:.3g}" for each in results]
            rows += [(name, date, analyte, cell, unit) for name, cell in zip(names, cells, strict=True)]
        levels = 52 - 0.012 * x - 0.002 * y + 0.3 * np.cos(quarter * np.pi / 2)
        rows += [
            (name, date, "Water level", f"{level:.2f}", "m")
            for name, level in zip(names, levels, strict=True)
        ]
    save("wells_results.csv", **pd.DataFrame(rows, columns=["well", "date", "analyte", "result", "unit"]))


def drill_holes(generator: np.random.Generator) -> None:
    """Fences of holes that are drilled to the west, and flatten and wander with depth."""
    east, north = (side.ravel() for side in np.meshgrid(np.arange(130, 400, 50), np.arange(25, 300, 50)))
    east, north = (side + generator.normal(0, 4, len(side)) for side in (east, north))
    collars = np.column_stack([430_000 + east, 6_210_000 + north, 420 + 8 * np.sin(north / 70)]).round(1)
    names = np.array([f"DH-{number:02}" for number in range(1, len(collars) + 1)])
    lengths = (130 + 0.5 * (east - 50) + generator.uniform(0, 15, len(east))).round()
    save(
        "holes_collars.csv",
        hole=names,
        easting=collars[:, 0],
        northing=collars[:, 1],
        elevation=collars[:, 2],
        length=lengths,
    )
    surveys, assays = [], []
    for hole, length in enumerate(lengths):
        depths = np.arange(0, length, 40)
        azimuths = 270 + np.cumsum(generator.normal(0, 2.5, len(depths)))
        dips = -70 + np.cumsum(generator.normal(1.5, 1, len(depths)))
        surveys += [
            (hole, *station) for station in zip(depths, azimuths.round(1), dips.round(1), strict=True)
        ]
        ends = 12 + np.cumsum(generator.choice([2, 3, 4, 6], 200))
        ends = np.append(ends[ends < length], length)
        assays += [(hole, *interval) for interval in pairwise(ends)]
    holes, depths, azimuths, dips = np.array(surveys).T
    save("holes_surveys.csv", hole=names[holes.astype(int)], depth=depths, azimuth=azimuths, dip=dips)
    traces = Traces(holes.astype(int), depths, directions(azimuths, -dips), minimum_curvature=True)
    holes, tops, bottoms = np.array(assays, int).T
    copper = known_fields.ore(collars[holes] + traces.offsets(holes, (tops + bottoms) / 2))
    rock = np.where(copper > 0.25, "skarn", "limestone")
    save(
        "holes_assays.csv",
        hole=names[holes],
        **{"from": tops, "to": bottoms},
        rock=rock,
        cu_pct=copper.round(3),
    )


if __name__ == "__main__":
    for make in (marschner_lobb, plume, ocean, franke, stations, wells, drill_holes):
        make(np.random.default_rng(1968))
