"""The density of particles beside vtkSPHInterpolator, in processor seconds. The aim is at most half its time.

python benchmarks/density.py [--count N] [--res N]
"""

from __future__ import annotations

import argparse
import time

import numpy as np
import pyvista as pv
from vtkmodules.vtkFiltersPoints import vtkSPHCubicKernel, vtkSPHInterpolator

import shepard_gui as sg

NEIGHBOURS = 48


def by_vtk(points: sg.Points, radius: float, grid: sg.Grid) -> np.ndarray:
    """VTK's kernel ends at twice its step, and weighs each value by the cube of that step."""
    cloud = pv.PolyData(points.xyz)
    cloud["density"] = points.values / (radius / 2) ** 3
    kernel, interpolator = vtkSPHCubicKernel(), vtkSPHInterpolator()
    kernel.SetSpatialStep(radius / 2)
    interpolator.SetKernel(kernel)
    interpolator.SetSourceData(cloud)
    interpolator.SetInputData(
        pv.ImageData(dimensions=grid.resolution, spacing=grid.spacing, origin=grid.origin)
    )
    interpolator.Update()
    return np.asarray(pv.wrap(interpolator.GetOutput())["density"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1_000_000)
    parser.add_argument("--res", type=int, default=256)
    asked, random = parser.parse_args(), np.random.default_rng(0)
    radius = (3 * NEIGHBOURS / (4 * np.pi * asked.count)) ** (1 / 3)
    xyz, masses = random.random((asked.count, 3)), 1 + random.random(asked.count)
    points, method = (
        sg.Points(xyz, masses, columns={"h": np.full(asked.count, radius)}),
        sg.Density(None, "h"),
    )
    sg.interpolate(points.take(np.arange(9)), method, res=4)
    start = time.process_time()
    volume = sg.interpolate(points, method, res=asked.res)
    ours = time.process_time() - start
    theirs = by_vtk(points, radius, volume.grid)
    peer = time.process_time() - start - ours
    mass = volume.values.sum(dtype=float) * volume.grid.spacing.prod() / masses.sum()
    print(f"Shepard {ours:.1f} s, VTK {peer:.1f} s, ratio {ours / peer:.2f}; mass off by {mass - 1:+.1e}")
    print(f"Largest difference {np.abs(volume.values.ravel() - theirs).max() / theirs.max():.1e} of the peak")


if __name__ == "__main__":
    main()
