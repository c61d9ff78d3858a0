"""What the support adds to the default method, in processor seconds on one thread. The aim is a fifth.

python benchmarks/support.py [--res N] [FILE ...]
"""

from __future__ import annotations

import argparse
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from command_line import SHEPARD, run

from shepard_gui import workflow
from shepard_gui.fields.masks import Mask
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.scene.geometry.sampling import bytes_on, support_in

REPEATS = 3


def layouts() -> Iterator[tuple[str, Points]]:
    random = np.random.default_rng(0)
    collars = np.repeat(random.normal(size=(400, 3)) * (3, 2, 0), 60, axis=0)
    for name, xyz in {
        "1,000 in a cloud": random.normal(size=(1000, 3)),
        "100,000 in a cube": random.random((100_000, 3)),
        "100,000 in a cloud": np.random.default_rng(1).normal(size=(100_000, 3)),
        "24,000 in 400 holes": collars + np.outer(np.tile(np.linspace(0, 3, 60), 400), (0.1, 0, -1)),
        "1,500 on a map": random.normal(size=(1500, 2)),
    }.items():
        yield name, Points(xyz, np.sin(3 * xyz[:, 0]))


def seconds(project: Project, points: Points) -> tuple[float, float, float, float]:
    """Of the method, of the support's first use, of it for each later preview, and of a masked volume."""
    task, marks = Task(threads=1), [time.process_time()]
    model = workflow.prepare(project, replace(points), task)
    # A map is shown at about this many pixels, whatever its grid.
    grid = replace(model.grid, resolution=(700, 700, 1)) if model.grid.resolution[2] == 1 else model.grid
    replace(model, grid=grid).volume(task)
    marks.append(time.process_time())
    for each in (grid, model.grid.coarsened(32**3)):
        if (coarse := support_in(workflow.support_of(model), each)) is not None:
            bytes_on(coarse, each)
        marks.append(time.process_time())
    masked = workflow.prepare(replace(project, mask=Mask(distance="auto")), model.points, task)
    replace(masked, grid=grid).volume(task)
    method, first, later, with_mask = np.diff([*marks, time.process_time()])
    return method, first, later, with_mask


def as_commands(points: Points) -> float:
    """What the automatic mask adds to a whole command, as a share of it."""
    with tempfile.TemporaryDirectory() as folder:
        np.save(f"{folder}/in.npy", np.column_stack([points.xyz[:, : points.dimensions], points.values]))
        plain = [SHEPARD, "--input", f"{folder}/in.npy", "--output", f"{folder}/out.raw"]
        times = [[run(plain + more)[0] for more in ([], ["--mask-distance", "auto"])] for _ in range(5)]
    without, masked = np.min(times, axis=0)
    return masked / without - 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--res", type=int)
    asked = parser.parse_args()
    read = [(path.name, workflow.load(Source(str(path)), Task()).points) for path in asked.files]
    print(
        "| Points | Method, ms | Support, ms | Share | Each preview, ms | Masked, ms | Share of a command |"
    )
    print("|---" * 7 + "|")
    for name, points in read or layouts():
        project = Project(grid=GridChoice(res=asked.res))
        method, first, later, masked = 1000 * np.min(
            [seconds(project, points) for _ in range(REPEATS)], axis=0
        )
        cells = f"{method:.0f} | {first:.0f} | {first / method:.2f} | {later:.1f} | {masked:.0f}"
        print(f"| {name} | {cells} | {as_commands(points):.2f} |")


if __name__ == "__main__":
    main()
