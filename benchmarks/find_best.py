"""What Find best costs on a file, on one thread and once everything is compiled, and what it chooses.

python benchmarks/find_best.py FILE [VALUE]
"""

from __future__ import annotations

import sys
import time
import warnings

import shepard_gui as sg
from shepard_gui.model.task import Task
from shepard_gui.validation.ranking import find_best
from shepard_gui.validation.scheme import Scheme


def main(path: str, value: str | None = None) -> None:
    warnings.simplefilter("ignore")
    points, leaders = sg.read_points(path, value=value), []
    sg.validate(points, cv_points=10)  # Loads what the window's first picture has loaded.
    start = time.process_time()
    ranking = find_best(
        points, Scheme(), Task(threads=1), on_leader=lambda _: leaders.append(time.process_time())
    )
    print(f"{time.process_time() - start:.1f} CPU seconds; a first leader after {leaders[0] - start:.1f}.")
    for entry in ranking.entries:
        print(f"{entry.best.rmse:.5g}  {entry.best.method}")
    print(ranking.reason)


if __name__ == "__main__":
    main(*sys.argv[1:])
