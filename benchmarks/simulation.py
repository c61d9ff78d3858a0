"""Whether simulated intervals hold the truth, and how long they take: python benchmarks/simulation.py

Name coverage, walker or speed to run only that. All three take about ten minutes.
"""

import sys
import time
import tracemalloc
import warnings

import numpy as np
from scipy.spatial.distance import cdist
from shepard import DATA, apart, vtk_filter

import shepard_gui as sg

SAMPLES, REALISATIONS, SYNTHETIC_FIELDS = 100, 100, 96
#: The thresholds, as quantiles of the true field.
SHARES = (0.1, 0.25, 0.5, 0.75, 0.9)


def cells_of(side):
    return sg.Grid((0, 0), (1, 1), (side, side), registration="cell")


def synthetic_fields(random, side=48):
    """Normal and lognormal, with short and long ranges, with and without a nugget. Cholesky makes them."""
    distances = cdist(*[cells_of(side).nodes()] * 2)
    models = [(0.2, 0), (0.2, 0.2), (0.8, 0), (0.8, 0.2)]
    factors = [
        np.linalg.cholesky((1 - n) * np.exp(-3 * distances / r) + n * np.eye(side**2)) for r, n in models
    ]
    for index in range(SYNTHETIC_FIELDS):
        field = (factors[index % 4] @ random.normal(size=side**2)).reshape(side, side)
        yield np.exp(field) if index // 4 % 2 else field


def sampled_cells(nodes, is_clustered, random):
    """At random; or half of them so, and the others in five clusters."""
    cells = random.choice(len(nodes), SAMPLES // 2 if is_clustered else SAMPLES, replace=False)
    nearness = np.exp(-cdist(nodes, nodes[cells[:5]], "sqeuclidean") / (2 * 0.05**2)).sum(axis=1)
    nearness[cells] = 0
    more = random.choice(len(nodes), SAMPLES - len(cells), replace=False, p=nearness / nearness.sum())
    return np.append(cells, more)


def holds(truth, is_clustered, random):
    """Whether P10 to P90 holds the true area and the true integral, at each threshold."""
    grid, truth = cells_of(len(truth)), truth.ravel().astype(float)
    cells = sampled_cells(grid.nodes(), is_clustered, random)
    volume = sg.interpolate(sg.Points(grid.nodes()[cells, :2], truth[cells]), sg.Nearest(), grid)
    levels = np.quantile(truth, SHARES)
    amounts = sg.measure(volume, levels, realisations=REALISATIONS, seed=int(random.integers(2**31)))
    found = []
    for level in levels:
        simulated, above = next(each for each in amounts if each.above == level).simulated, truth >= level
        pairs = (simulated.volume, above.mean()), (simulated.integral, (truth * above).mean())
        found.append([low - 1e-9 <= true <= high + 1e-9 for (low, _, high), true in pairs])
    return found


def coverage():
    # The bootstrap's WORTH was chosen with the seed 0, so that seed would flatter it.
    random = np.random.default_rng(7)
    tiles = np.load(DATA / "simulation/prism_tiles.npz")["tiles"]
    print(f"P10 to P90 holds the truth (the target is 70 to 90 %), above the quantiles {SHARES}")
    for name, fields in {"tiles": tiles, "synthetic": list(synthetic_fields(random))}.items():
        for layout in ("even", "clustered"):
            shares = np.mean([holds(field, layout == "clustered", random) for field in fields], axis=0)
            area, integral = (" ".join(f"{share:4.0%}" for share in each) for each in shares.T)
            print(f"{len(fields)} {name:10} {layout:10} area {area}   integral {integral}", flush=True)


def walker():
    truth = np.loadtxt(DATA / "2d/walker_truth.csv", delimiter=",", skiprows=1)[:, 3]
    grid = sg.Grid((0.5, 0.5), (260.5, 300.5), (130, 150), registration="cell")
    volume = sg.interpolate(sg.read_points(DATA / "2d/walker.dat", value="V"), sg.Kriging(), grid)
    print("Walker Lake's area over the true one (the target for P50 is 0.85 to 1.15, up to 700)")
    for amount in sg.measure(volume, range(100, 1000, 100), realisations=REALISATIONS):
        ratios = np.array([amount.volume, *amount.simulated.volume]) / np.sum(truth >= amount.above)
        print(
            "above {:.0f}: kriging {:.2f}, P10 {:.2f}, P50 {:.2f}, P90 {:.2f}".format(amount.above, *ratios)
        )


def speed():
    random = np.random.default_rng(0)
    xyz = random.random((1000, 3))
    values = np.exp(np.linalg.cholesky(np.exp(-10 * cdist(xyz, xyz))) @ random.normal(size=1000))
    points, grid = sg.Points(xyz, values), sg.Grid((0, 0, 0), (1, 1, 1), (100,) * 3)
    sg.measure(sg.interpolate(sg.Points(xyz[:300], values[:300]), res=20), 1, realisations=2)
    volume, start, processor = sg.interpolate(points, grid=grid), time.perf_counter(), time.process_time()
    sg.measure(volume, 1, realisations=100)
    seconds, processor = time.perf_counter() - start, time.process_time() - processor
    peer = apart(vtk_filter, "vtkShepardMethod", "Sequential", 100_000, 256, 0.05)[0]
    print(f"100 realisations: {seconds:.1f} s ({processor:.1f} s of processor) = {seconds / peer:.2f} T")
    tracemalloc.start()
    sg.measure(volume, 1, realisations=26)
    print(
        f"T is {peer:.1f} s. Memory: {tracemalloc.get_traced_memory()[1] / volume.values.nbytes:.0f} volumes"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", sg.ShepardWarning)
    for part in (coverage, walker, speed):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
