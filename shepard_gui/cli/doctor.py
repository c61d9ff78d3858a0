"""`shepard doctor`: what is installed, whether it can draw, and how to mend what cannot."""

from __future__ import annotations

import platform
import re
import subprocess
import sys
import tempfile
from importlib import import_module, metadata
from pathlib import Path

from ..model.errors import ShepardError
from ..model.task import available_cores
from ..ui.system import require_desktop
from ..version import __version__
from . import console
from .flags import Command, Given, option

#: The libraries whose module is not their own name in lower case.
_MODULES = {
    "basemap-data": "mpl_toolkits.basemap_data",
    "markdown-it-py": "markdown_it",
    "netcdf4": "netCDF4",
    "pillow": "PIL",
    "pyside6-essentials": "PySide6.QtCore",
    "vtk": "vtkmodules.vtkCommonCore",
}
#: Shepard reads their tables, and never imports them.
_ONLY_DATA = ("cmocean",)
#: What each library that may be absent adds.
_OPTIONAL = {"lazrs": "reading .laz files"}
_SAY_RENDERER = "import shepard_gui.scene.rendering.screenshot as s; print(s.renderer_name())"


def _doctor(given: Given) -> int:
    """Show the versions, threads, cache and renderer, draw a test picture, and say what is missing."""
    _show("Shepard", f"{__version__} in {Path(__file__).parents[1]}")
    _show("Python", f"{platform.python_version()}, {sys.executable}")
    _show("System", platform.platform())
    _show("Threads", str(available_cores()))
    faults = _check_libraries()
    if not faults:
        _show("Cache", _cache())
        picture = given.get("--screenshot") or Path(tempfile.mkdtemp(prefix="shepard-"), "test.png")
        faults = _check_drawing(Path(picture))
    try:
        require_desktop()
        _show("Window", "It has a display and its system libraries.")
    except ShepardError as error:
        # A server needs no window, so this is no fault.
        _show("Window", str(error))
    console.result("", *(faults or ["Shepard can compute and draw."]))
    return console.FAILURE if faults else 0


def _show(title: str, text: str) -> None:
    console.result(f"{title:20}{text}")


def _check_libraries() -> list[str]:
    """Each is imported, since one that is installed may still fail to load."""
    stated = [
        each.partition(";")[0] for each in metadata.requires("shepard-gui") or () if "extra" not in each
    ]
    broken = []
    for name in dict.fromkeys([*(re.split(r"[^\w-]", each)[0].lower() for each in stated), *_OPTIONAL]):
        try:
            if name not in _ONLY_DATA:
                import_module(_MODULES.get(name, name.replace("-", "_")))
            _show(name, metadata.version(name))
        except Exception as error:  # A library that was built for another NumPy can raise anything.
            _show(
                name, f"absent; it is only for {_OPTIONAL[name]}" if name in _OPTIONAL else f"fails: {error}"
            )
            broken += [name] * (name not in _OPTIONAL)
    return [f"Install into this Python, or reinstall Shepard: {' '.join(broken)}"] if broken else []


def _cache() -> str:
    """numba chooses the folder, so ask it where it keeps one kernel."""
    from ..numerics.jit import kernel

    stats = getattr(kernel(lambda: None), "stats", None)
    if stats is None or stats.cache_path is None:
        return "none, so each run compiles again. Set NUMBA_CACHE_DIR to a writable folder."
    folder = Path(stats.cache_path)
    root = folder.parents[1] if folder.name == "__pycache__" else folder.parent
    return f"{root}, with {len([*root.rglob('*.nbc')])} compiled kernels"


def _check_drawing(picture: Path) -> list[str]:
    """In other processes, since a bad graphics driver ends the one that uses it."""
    sample = ["--input", "sample:plume", "--res", "24", "--size", "640x400", "--screenshot", str(picture)]
    for title, arguments in (
        ("Renderer", ["-c", _SAY_RENDERER]),
        ("Picture", ["-m", "shepard_gui", *sample]),
    ):
        done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, errors="replace")
        if done.returncode:
            _show(title, "fails")
            crashed = "Drawing crashed. Update the graphics driver; Shepard needs OpenGL 3.2."
            said = done.stderr.strip().rpartition("\n")[2].partition(": ")[2]
            return [said if done.returncode == console.FAILURE else crashed]
        _show(
            title, done.stdout.strip() if title == "Renderer" else f"{picture} should show a plume in a box."
        )
    return []


_PICTURE = option(
    "--screenshot", "Where to save the test picture; by default a temporary folder.", metavar="FILE"
)
doctor = Command(_doctor, {"Options": [_PICTURE]})
