"""Both Shepard methods beside VTK's and SciPy's: python benchmarks/shepard.py

Each job runs in its own process, so that its peak memory is its own. It takes about eight minutes.
"""

import multiprocessing
import os
import resource
import tempfile
import time
from pathlib import Path

import numpy as np
from command_line import SHEPARD, run
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

import shepard_gui as sg
from shepard_gui.model.task import available_cores

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
FILES = {"course": DATA / "course/point-cloud-100k.raw", "babbitt": DATA / "3d/babbitt_cu_points.csv"}
SIDE = 256
RADII = (0.005, 0.01, 0.02, 0.07, 0.1, 0.12, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 1, 2)


def data(source):
    """Positions and values: a number of uniform points, or one of `FILES`."""
    if source in FILES:
        points = sg.read_points(FILES[source], **({"value": "cu_pct"} if source == "babbitt" else {}))
        return points.xyz, points.values
    generator = np.random.default_rng(0)
    return generator.random((source, 3)), generator.random(source)


def apart(job, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(with_peak, (job, *arguments))


def with_peak(job, *arguments):
    return *job(*arguments), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def ours(method, source, side=SIDE):
    """The best of three, each with a new octree; and the worst error at 300 random voxels."""
    xyz, values = data(source)
    grid = sg.Grid(*sg.Points(xyz, values).bounds, (side,) * 3)
    sg.interpolate(sg.Points(xyz[:99], values[:99]), method, sg.Grid(grid.lower, grid.upper, (9, 9, 9)))
    index, seconds = np.random.default_rng(1).integers(side, size=(300, 3)), []
    for _ in range(3):
        start = time.perf_counter()
        found = sg.interpolate(sg.Points(xyz, values), method, grid).values[tuple(index.T[::-1])]
        seconds.append(time.perf_counter() - start)
    method = method.resolved(sg.Points(xyz, values))
    truth = [formula(method, cdist([place], xyz)[0], values) for place in grid.origin + index * grid.spacing]
    return min(seconds), np.abs(found - truth).max() / np.ptp(values)


def on_one_and_all_cores(method):
    """The best of five each, in turns, so that the machine's drift touches both alike."""
    (xyz, values), grid = data(100_000), sg.Grid((0, 0, 0), (1, 1, 1), (SIDE,) * 3)
    seconds = {1: [], None: []}
    for threads in list(seconds) * 5:
        start = time.perf_counter()
        sg.interpolate(sg.Points(xyz, values), method, grid, threads=threads)
        seconds[threads].append(time.perf_counter() - start)
    return min(seconds[1]), min(seconds[None])


def formula(method, d, values):
    basic = isinstance(method, sg.BasicShepard)
    weights = (d.min() / d) ** method.power if basic else (np.maximum(0, 1 / d - 1 / method.radius)) ** 2
    return weights @ values / weights.sum() if weights.any() else values[d == d.min()].mean()


def vtk_filter(name, backend, source, side, radius):
    import pyvista as pv
    from vtkmodules import vtkCommonCore, vtkFiltersPoints, vtkImagingHybrid

    vtkCommonCore.vtkSMPTools.SetBackend(backend)
    xyz, values = data(source)
    cloud = pv.PolyData(np.array(xyz))
    cloud["value"] = values.astype(np.float32)
    if name == "vtkShepardMethod":
        peer = vtkImagingHybrid.vtkShepardMethod()
        peer.SetInputData(cloud)
        peer.SetSampleDimensions(side, side, side)
        peer.SetModelBounds(0, 1, 0, 1, 0, 1)
        peer.SetMaximumDistance(radius)
    else:
        peer, kernel = vtkFiltersPoints.vtkPointInterpolator(), vtkFiltersPoints.vtkShepardKernel()
        kernel.SetRadius(radius)
        peer.SetKernel(kernel)
        peer.SetSourceData(cloud)
        peer.SetInputData(pv.ImageData(dimensions=(side,) * 3, spacing=(1 / (side - 1),) * 3))
    start = time.perf_counter()
    peer.Update()
    return (time.perf_counter() - start,)


def vtk(name, source, side=SIDE, radius=0.05):
    """Seconds and megabytes on the faster backend, and its name."""
    return min((*apart(vtk_filter, name, b, source, side, radius), b) for b in ("Sequential", "STDThread"))


def kd_tree(side):
    """The modified weights from the 96 nearest within R, on all cores."""
    xyz, values = data(100_000)
    start = time.perf_counter()
    tree, padded = cKDTree(xyz), np.append(values, 0)
    for slab in np.array_split(sg.Grid((0, 0, 0), (1, 1, 1), (side,) * 3).nodes(), side):
        distances, indices = tree.query(slab, 96, distance_upper_bound=0.05, workers=-1)
        weights = np.maximum(0, 1 / distances - 1 / 0.05) ** 2
        (weights * padded[indices]).sum(axis=1) / (weights.sum(axis=1) + 1e-300)
    return (time.perf_counter() - start,)


def first_run():
    """The whole command, on an empty cache."""
    with tempfile.TemporaryDirectory() as folder:
        return run(
            [SHEPARD, "--input", "sample:plume", "--output", f"{folder}/out.raw"], NUMBA_CACHE_DIR=folder
        )


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def verdict(target, met):
    return f"{target}: {'met' if met else 'MISSED'}"


def main():
    print(f"{available_cores()} cores, load {os.getloadavg()[0]:.1f}\n")
    row("Job, at 256³", "Seconds", "T / seconds", "Target", "Peak MB", "Error")
    row(*["---"] * 6)
    t, peak, backend = vtk("vtkShepardMethod", 100_000)

    def show(label, seconds, peak, target="", error=None):
        row(
            label,
            f"{seconds:.3g}",
            f"{t / seconds:.3g}",
            target,
            f"{peak:.0f}",
            "" if error is None else f"{error:.0e}",
        )

    def job(label, method, source, share=None):
        seconds, error, peak = apart(ours, method, source)
        show(label, seconds, peak, verdict(f"T / {share}", seconds <= t / share) if share else "", error)
        return seconds

    show(f"**T**: `vtkShepardMethod`, 10⁵ uniform, radius 0.05 ({backend})", t, peak)
    seconds, peak, backend = vtk("vtkPointInterpolator", 100_000, 128)
    show(f"`vtkPointInterpolator`, the same ({backend}; scaled from 128³)", 8 * seconds, peak)
    seconds, peak = apart(kd_tree, 64)
    show("`cKDTree` and NumPy, the same (scaled from 64³)", 64 * seconds, peak)
    seconds, peak = first_run()
    show("the first run, to the sample's volume", seconds, peak, verdict("0.45 T", seconds <= 0.45 * t))
    job("modified, 10⁵ uniform, R 0.05", sg.ModifiedShepard(0.05), 100_000, 40)
    basic = {}
    for radius in RADII:
        job(f"modified, R {radius}", sg.ModifiedShepard(radius), 100_000, 8)
    default = job("modified, default R", sg.ModifiedShepard(), 100_000)
    for power, share in ((0.5, None), (2, 12), (3.7, 5), (5, 8), (6.5, 8), (12, None), (32, None)):
        basic[power] = job(f"basic, 10⁵ uniform, p {power}", sg.BasicShepard(power), 100_000, share)
    for label, method, before in (
        ("basic, p 2", sg.BasicShepard(), basic[2]),
        ("modified, default R", sg.ModifiedShepard(), default),
    ):
        seconds, error, peak = apart(ours, method, 1_000_000)
        show(
            f"{label}, 10⁶ uniform",
            seconds,
            peak,
            verdict(f"{seconds / before:.1f} ≤ 10 × 10⁵", seconds <= 10 * before),
            error,
        )
    if DATA.is_dir():
        job("modified, default R, Babbitt drill holes", sg.ModifiedShepard(), "babbitt", 8)
        (peer, _, _), (seconds, error, peak) = (
            vtk("vtkShepardMethod", "course"),
            apart(ours, sg.ModifiedShepard(0.05), "course"),
        )
        show(
            "modified, R 0.05, the course's 10⁵ points",
            seconds,
            peak,
            verdict(f"{peer / seconds:.0f} ≥ 15 × VTK on them", peer >= 15 * seconds),
            error,
        )

    peer, peak, backend = vtk("vtkShepardMethod", 100_000, 24, 1.0)
    show(f"`vtkShepardMethod`, every pair ({backend}; scaled from 24³)", peer * (SIDE / 24) ** 3, peak)
    seconds, error, peak = apart(ours, sg.BasicShepard(exact=True), 100_000, 48)
    ratio = 8 * peer / seconds
    show(
        "basic, p 2, `--exact` (scaled from 48³)",
        seconds * (SIDE / 48) ** 3,
        peak,
        verdict(f"{ratio:.0f} ≥ 20 × VTK's pairs", ratio >= 20),
        error,
    )
    for label, method in (("modified, R 0.05", sg.ModifiedShepard(0.05)), ("basic, p 2", sg.BasicShepard())):
        one, every, peak = apart(on_one_and_all_cores, method)
        show(
            f"{label}, one thread",
            one,
            peak,
            verdict(f"all cores {one / every:.2f} ≥ 1.7 × one", one >= 1.7 * every),
        )


if __name__ == "__main__":
    main()
