"""The `shepard-gui` command."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

import click

from ..project.document import Project
from ..project.storage import SUFFIX
from . import console
from .flags import AUTO, Command, Given
from .layers import LAYERS, read_all
from .request import FITTING, MAIN_JOB, VERSION, VOLUME, project_of


def _window(given: Given) -> int:
    """Open FILE, a file of points, a volume or a .shepard project, in the window; without one, a sample."""
    if "file" in given:
        from ..workflow.volume_files import opens_as_volume

        file = given["file"]
        is_volume = not given.keys() & {"--method", "--tune"} and opens_as_volume(file)
        flag = "--project" if file.lower().endswith(SUFFIX) else "--volume" if is_volume else "--input"
        given = {flag: file, **given}
    if not given.keys() & {"--project", "--volume"}:
        given = {"--input": Project().source.path, **given}
    project = project_of(given)
    if given.keys() & {"--tune", "--also", "--calculate", "--select"} or given.get("--method") == AUTO:
        from ..workflow.cache import Cache

        project, _ = read_all(project, given, Cache())
    from ..ui.app import run

    return run(project, Path(given["--project"]) if "--project" in given else None, given.get("--threads"))


window = Command(
    _window,
    {"Options": [click.Argument(["file"], required=False), VERSION], **FITTING, **LAYERS, **VOLUME},
    MAIN_JOB[1:6],
)


def main() -> NoReturn:
    console.leave(lambda: _without_console() if sys.stderr is None else _execute())


def _execute(tell: Callable[[str], None] | None = None) -> int:
    return console.execute(window, "shepard-gui", sys.argv[1:], tell)


def _without_console() -> int:
    """As under pythonw, where an error would otherwise end the program without a word."""
    from ..ui.no_console import open_log, tell_failure

    log = open_log()
    return _execute(lambda message: tell_failure(message, log))
