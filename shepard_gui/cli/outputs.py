"""Makes the files that one command asks for, and reports on them."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path

import click

from .. import workflow
from ..exports.request import Request
from ..formats.atomic import Written, require_writable, together
from ..model.notes import about, code_of, keyword_of
from ..model.points import Points
from ..project.document import Project
from ..project.parts import files_in
from ..project.storage import save_project
from ..workflow.cache import Cache
from ..workflow.layers import fields_of
from . import console
from .flags import Given
from .layers import read_all
from .request import inputs
from .used import flags_used, used_lines

#: These go to standard error, so that they cannot disturb a script that reads a writer's results.
CAUTIONS = {
    *("digits-lost", "single-precision", "uneven-times", "kept-layers", "contradicts-points"),
    *("coarse-mesh", "mesh-height", "mesh-in-degrees", "mesh-in-metres", "mesh-in-two-units"),
    *("crowded-bytes", "equal-values", "mostly-holes", "linear-colours"),
}
#: In the order in which they are written: drawing is what may prove impossible.
FILE_FLAGS = ("--figure", "--screenshot", "--report", "--output")


def make_outputs(project: Project, given: Given) -> None:
    """What cannot work is refused before any long step, and a failure replaces none of the files."""
    protect, saved = inputs(project, given), given.get("--save-project")
    _require_consistent(given)
    paths = {keyword_of(flag): given[flag] for flag in FILE_FLAGS if flag in given}
    with tempfile.TemporaryDirectory() as folder:
        piped = Path(folder, "values.csv")
        if "--at" in given:
            paths.setdefault("output", piped)
        settings, cache = {keyword_of(flag): value for flag, value in given.items()}, Cache()
        files = Request(paths, settings, protect)
        files.require_fitting(project)
        if saved:
            require_writable(saved, [path for path in protect if path != given.get("--project")])
        project, reading = read_all(project, given, cache, "compute", files)
        files = Request(paths, settings, inputs(project, given))
        files.require_fitting(project)
        if saved:
            require_writable(saved, files_in(project))
        project = files.with_points(project, reading.points)
        with together():
            results = _compute(project, reading.points, files, given, cache)
            if saved:
                save_project(project, saved)
        for written in results:
            _report(written, given, written.paths[0] == piped)
    if saved:
        console.note(f"Wrote {saved}.")


def _require_consistent(given: Given) -> None:
    if "--cell-size" in given and (counts := sorted(given.keys() & {"--res-x", "--res-y", "--res-longest"})):
        raise click.UsageError(f"--cell-size and {counts[0]} both say how fine the grid is; give one.")
    paths = [given[flag] for flag in (*FILE_FLAGS, "--save-project") if flag in given]
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise click.UsageError("Two outputs have the same name.")


def _compute(project: Project, points: Points, files: Request, given: Given, cache: Cache) -> list[Written]:
    grid = files.checked_grid(project, points)
    if not files.targets:
        return []
    with console.working("Interpolating", given.get("--threads")) as task:
        model = workflow.prepare(project, points, task.part(0, 0.1), cache)
        results = files.write(model, task.part(0.1, 1))
        all_times = "--frames" in given or any(kind.spans_time for kind in files.kinds)
        used = [each for each in fields_of(model, task) if each is model or each.project.field.is_fitted]
        flags = [flags_used(each, task.silent(), all_times) for each in used]
    gridded = any(kind.uses_grid for kind in files.kinds)
    for each, own in zip(used, flags, strict=True):
        notes = each.notes_after(task) if each is model else each.notes
        notes = (*used_lines(each, own, (grid if each is model else each.grid) if gridded else None), *notes)
        console.note(*(about(each.project.field.name, note) if len(used) > 1 else note for note in notes))
    return results


def _report(written: Written, given: Given, piped: bool) -> None:
    """A writer's notes are results, except a picture's, and where standard output may carry the file."""
    is_aside = "--at" in given or ("--output" in given and console.is_standard_output(given["--output"]))
    is_aside = is_aside or written.paths[0] == Path(given.get("--screenshot", ""))
    asides = [note for note in written.notes if is_aside or code_of(note) in CAUTIONS]
    console.note(*asides)
    if piped:
        return console.result_file(written.paths[0])
    console.note(f"Wrote {written.listed}.")
    console.result(*(note for note in written.notes if note not in asides))
