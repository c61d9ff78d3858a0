"""How the window and the sampling rate set the error of local Shepard. For docs/guide/p-and-r.md.

python scripts/idw_study.py
"""

from __future__ import annotations

import numpy as np

from shepard_gui import interpolate
from shepard_gui.methods.local import LocalShepard
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points

GRID = Grid((0, 0, 0), (1, 1, 0), (101, 101, 1))
NODES = GRID.nodes()
TRUTH = np.sin(2 * np.pi * NODES[:, 0]) * np.sin(2 * np.pi * NODES[:, 1])
HALF_WIDTHS = (2, 3, 4, 5, 6)
RATES = (20, 30, 50)
DRAWS = 40


def mean_error(half_width: int, rate: int, min_points: int, draws: int = DRAWS) -> float:
    """The L2 error over all nodes, averaged over draws of `rate` % of them. The half-width counts nodes."""
    method = LocalShepard(power=2, radius=half_width * GRID.spacing[0], window="box", min_points=min_points)
    errors = []
    for draw in range(draws):
        known = np.random.default_rng(draw).choice(GRID.size, GRID.size * rate // 100, replace=False)
        volume = interpolate(Points(NODES[known], TRUTH[known]), method, GRID)
        errors.append(np.sqrt(np.mean((volume.values.ravel() - TRUTH) ** 2)))
    return float(np.mean(errors))


def main() -> None:
    print(f"| Half-width | {' | '.join(f'{rate} % sampled' for rate in RATES)} |")
    print("|---" * (len(RATES) + 1) + "|")
    for half_width in HALF_WIDTHS:
        print(f"| {half_width} | {' | '.join(f'{mean_error(half_width, rate, 4):.4f}' for rate in RATES)} |")


if __name__ == "__main__":
    main()
