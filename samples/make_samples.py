"""Writes the sample files beside this script, from the true fields in `analysis/known_fields.py`."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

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


if __name__ == "__main__":
    for make in (marschner_lobb, plume, ocean, franke, stations):
        make(np.random.default_rng(1968))
