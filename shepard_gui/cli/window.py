"""The `shepard-gui` command."""

from __future__ import annotations

import signal
import sys
from pathlib import Path
from typing import NoReturn

import click

from ..project.document import Project
from ..project.storage import SUFFIX
from . import console
from .flags import Command, Given
from .request import FITTING, VERSION, VOLUME, project_of, read
from .tuning import AUTO


def _window(given: Given) -> int:
    """Open FILE, a file of points or a .shepard project, in the window; without one, a sample."""
    if "file" in given:
        given = {"--project" if given["file"].lower().endswith(SUFFIX) else "--input": given["file"], **given}
    if "--project" not in given:
        given = {"--input": Project().source.path, **given}
    project = project_of(given)
    if "--tune" in given or given.get("--method") == AUTO:
        project, _ = read(project, given)
    from ..ui.app import run

    # Within Qt's loop an exception ends nothing, so termination must be the system's again.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    return run(project, Path(given["--project"]) if "--project" in given else None, given.get("--threads"))


window = Command(
    _window, {"Options": [click.Argument(["file"], required=False), VERSION], **FITTING, **VOLUME}
)


def main() -> NoReturn:
    console.leave(lambda: console.execute(window, "shepard-gui", sys.argv[1:]))
