"""Small volumes whose shapes are known from a formula."""

import numpy as np

from shepard_gui.model.grid import Grid
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points
from shepard_gui.model.volume import Volume

SIZE = (360, 300)
#: Off centre on every axis, so that a flip or a transpose shows. As shares of the box.
PEAK = np.array([0.7, 0.35, 0.6])


def sampled(formula, lower=(0, 0, 0), upper=(1, 1, 1), resolution=(28, 24, 20), labels=None, **grid_options):
    """The volume of a formula over shares of the box, and points of it: the peak, the corners and more."""
    grid, labels = Grid(lower, upper, resolution, **grid_options), labels or Labels()
    sides = np.where(grid.extents > 0, grid.extents, 1)
    values = formula((grid.nodes() - lower) / sides).reshape(grid.shape)
    shares = np.vstack([PEAK, np.zeros(3), np.ones(3), np.random.default_rng(1).random((200, 3))])
    shares *= grid.extents > 0
    return Volume(values, grid, labels=labels), Points(lower + shares * sides, formula(shares), labels=labels)


def blob(shares):
    return np.exp(-((shares - PEAK) ** 2).sum(axis=1) / 0.15**2)


def cone(shares):
    """1 at the peak and 0 at the distance 1, so that the level v is a sphere of radius 1 − v."""
    return 1 - np.linalg.norm(shares - PEAK, axis=1)


def coloured(image):
    """Where an image has data's colours and not the greys of the background, the box and the text."""
    return np.ptp(image[..., :3].astype(int), axis=2) > 35


def centre_of(mask):
    """As a scene's pixel, from the bottom left."""
    rows, columns = np.nonzero(mask)
    return np.array([columns.mean() + 0.5, len(mask) - rows.mean() - 0.5])


def at(image, pixel):
    return image[len(image) - 1 - int(pixel[1]), int(pixel[0]), :3].astype(int)
