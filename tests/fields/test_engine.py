import subprocess
import sys
import threading

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.model.task import Task

XYZ = np.random.default_rng(0).random((2000, 3))
POINTS = sg.Points(XYZ, XYZ @ (1, 10, 100))


def test_arrays_are_z_y_x_and_points_outside_the_box_count():
    grid = sg.Grid((0.2, 0.2, 0.2), (0.8, 0.8, 0.8), (5, 4, 3))
    volume = sg.interpolate(POINTS, sg.Linear(), grid)
    z, y, x = np.meshgrid(*(np.linspace(0.2, 0.8, n) for n in (3, 4, 5)), indexing="ij")
    assert volume.values.dtype == np.float32
    np.testing.assert_allclose(volume.values, x + 10 * y + 100 * z, rtol=1e-6)


def test_progress_rises_to_one_on_the_calling_thread():
    seen = []
    sg.interpolate(
        POINTS, sg.BasicShepard(), progress=lambda share: seen.append((share, threading.get_ident()))
    )
    shares, threads = zip(*seen, strict=True)
    assert list(shares) == sorted(shares) and shares[-1] == 1 and set(threads) == {threading.get_ident()}


@pytest.mark.parametrize("as_function", [False, True])
def test_cancel_stops_the_work_and_its_threads(as_function):
    cancel, shares = threading.Event(), []

    def progress(share):
        shares.append(share)
        if share > 0.1:
            cancel.set()

    grid, method = sg.Grid((0, 0, 0), (1, 1, 1), (400, 400, 400)), sg.BasicShepard(3.3, exact=True)
    before = set(threading.enumerate())
    with pytest.raises(sg.Cancelled):
        sg.interpolate(
            POINTS, method, grid, progress=progress, cancel=cancel.is_set if as_function else cancel
        )
    for thread in set(threading.enumerate()) - before:
        thread.join()
    assert max(shares) < 0.5


def test_a_grid_too_large_for_memory_is_refused():
    with pytest.raises(sg.ShepardError, match="GB of memory"):
        sg.interpolate(POINTS, sg.BasicShepard(), sg.Grid((0, 0, 0), (1, 1, 1), (10**5,) * 3))


def test_values_beyond_float32_are_refused():
    with pytest.raises(sg.ShepardError, match="float32"):
        sg.interpolate(sg.Points([[0, 0], [1, 1]], [0, 1e39]), sg.BasicShepard())


def test_a_workers_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Task().map(lambda number: 1 / number, range(-5, 5))


@pytest.mark.parametrize("code", ["import shepard_gui", "import shepard_gui.cli as c; c.run(['--help'])"])
def test_starting_imports_nothing_heavy(code):
    heavy = {"PySide6", "vtkmodules", "pyvista", "numba", "scipy", "pandas", "rich"}
    check = f"{code}; import sys; sys.exit(sys.modules.keys() & {heavy} or 0)"
    done = subprocess.run([sys.executable, "-c", check], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_window_appears_before_the_kernels_and_the_gis_libraries_load():
    later = {"numba", "scipy", "pandas", "pyproj", "shapely"}
    check = f"import sys, shepard_gui.ui.window; sys.exit(sys.modules.keys() & {later} or 0)"
    done = subprocess.run([sys.executable, "-c", check], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_every_method_is_public():
    from shepard_gui.methods.registry import METHODS

    assert all(
        getattr(sg, method.__name__) is method and method.__name__ in sg.__all__
        for method in METHODS.values()
    )
