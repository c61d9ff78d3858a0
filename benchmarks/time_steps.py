"""How the work grows with the number of time steps, in processor seconds. Four times the steps should take
about four times as long.

python benchmarks/time_steps.py [--stations N]
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable

import numpy as np

from shepard_gui import workflow
from shepard_gui.fields.masks import Mask
from shepard_gui.model.points import Points
from shepard_gui.model.settings.cutoffs import Cutoffs
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.workflow import measuring, scoring

FEW, MANY = 1000, 4000
PLAIN = Project(grid=GridChoice(res=8))
MASKED = Project(grid=GridChoice(res=8), mask=Mask(distance="auto"))

JOBS: dict[str, Callable[[Points, Task], object]] = {
    "volume": lambda points, task: workflow.prepare(PLAIN, points, task).volume(task),
    "masked volume": lambda points, task: workflow.prepare(MASKED, points, task).volume(task),
    "frames": lambda points, task: sum(
        1 for _ in workflow.Frames(workflow.prepare(PLAIN, points, task)).captioned(task)
    ),
    "measure": lambda points, task: measuring.measure(
        workflow.prepare(PLAIN, points, task), Cutoffs(above=(0.5,)), task
    ),
    "validate": lambda points, task: scoring.validate(PLAIN, points, task),
}


def reports(stations: int, steps: int) -> Points:
    """At uneven times."""
    random = np.random.default_rng(0)
    places, times = random.random((stations, 2)), np.cumsum(random.integers(1, 4, steps))
    return Points(np.tile(places, (steps, 1)), random.random(stations * steps), times=times.repeat(stations))


def seconds(job: Callable[[Points, Task], object], points: Points) -> float:
    start = time.process_time()
    job(points, Task(threads=1))
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=20)
    stations = parser.parse_args().stations
    print(f"{'':14} {FEW:>7,} {MANY:>7,}   ratio")
    for name, job in JOBS.items():
        _, few, many = (seconds(job, reports(stations, steps)) for steps in (100, FEW, MANY))
        print(f"{name:14} {few:7.2f} {many:7.2f} {many / few:7.1f}", flush=True)


if __name__ == "__main__":
    main()
