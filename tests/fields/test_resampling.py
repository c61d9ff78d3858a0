import numpy as np
import pytest
from scipy import ndimage

import shepard_gui as sg
from shepard_gui.fields.resampling import FILTERS, resample
from shepard_gui.model.task import Task


def volume_of(values, **details):
    return sg.Volume(
        np.array(values), sg.Grid((4e6, 0, 0), (4e6 + 1, 2, 3), np.shape(values)[::-1], **details)
    )


def test_the_lectures_bilinear_cell():
    alpha, beta = np.meshgrid(np.linspace(0, 1, 11), np.linspace(0, 1, 6))
    found = resample(volume_of([[[0.5, 2], [1.5, 0.5]]]), (11, 6, 1), "trilinear", Task()).values[0]
    np.testing.assert_allclose(found, 0.5 + 1.5 * alpha + beta - 2.5 * alpha * beta, atol=1e-4)


def catmull_rom(t):
    return np.where(t < 1, 1.5 * t**3 - 2.5 * t**2 + 1, (t < 2) * (-0.5 * t**3 + 2.5 * t**2 - 4 * t + 2))


KERNELS = {
    "nearest": lambda t: 1.0 * (t < 0.5),
    "trilinear": lambda t: np.maximum(1 - t, 0),
    "catmull-rom": catmull_rom,
    "b-spline": lambda t: (np.maximum(2 - t, 0) ** 3 - 4 * np.maximum(1 - t, 0) ** 3) / 6,
    "sinc": lambda t: np.sinc(t) * (t < 4) * (1 + np.cos(np.pi * t / 4)) / 2,
}


@pytest.mark.parametrize("name", FILTERS)
@pytest.mark.parametrize("axis", range(3))
def test_an_impulse_comes_back_as_the_filters_kernel(name, axis):
    impulse = np.moveaxis(np.broadcast_to(np.arange(21) == 10, (3, 2, 21)), 2, axis)
    resolution = tuple(101 if count == 21 else count for count in impulse.shape[::-1])
    found = np.moveaxis(resample(volume_of(impulse), resolution, name, Task()).values, axis, 2)[1, 1]
    # VTK reads its sinc from a table.
    np.testing.assert_allclose(
        found, KERNELS[name](np.abs(np.linspace(-10, 10, 101))), atol=0.01 if name == "sinc" else 1e-4
    )


def test_cells_are_resampled_as_scipy_does():
    values = np.random.default_rng(0).random((4, 5, 6))
    found = resample(volume_of(values, registration="cell"), (12, 15, 8), "trilinear", Task()).values
    np.testing.assert_allclose(
        found, ndimage.zoom(values, (2, 3, 2), order=1, mode="nearest", grid_mode=True), atol=1e-4
    )


@pytest.mark.parametrize("name", FILTERS)
def test_holes_neither_grow_nor_ring(name):
    values = np.full((12, 12, 12), 7.0)
    values[:, :, 6:] = np.nan
    found = resample(volume_of(values), (34, 12, 12), name, Task()).values
    assert np.isnan(found[..., 17:]).all()
    np.testing.assert_allclose(found[..., :17], 7, rtol=1e-3)
