"""`--also` and `--calculate`: the further fields of a command."""

from __future__ import annotations

import os
import shlex
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from ..model.notes import about, code_of, keyword_of
from ..model.settings.cutoffs import Cutoffs
from . import console
from .flags import Command, FlagGroups, Given, option, options_of
from .request import FITTING, VOLUME, read, settings_of

if TYPE_CHECKING:
    from ..datasets.reading import Reading
    from ..exports.request import Request
    from ..project.document import Project
    from ..workflow.cache import Cache

SELECT = option(
    "--select",
    "The field to measure or score, or to write in a file that holds only one; by default the first,"
    " or the one that a project has selected.",
    metavar="NAME",
)
LAYERS: FlagGroups = {
    "Several fields": [
        option(
            "--also",
            'Add a field, as in "--value salinity --draw lines". It starts from the first field\'s input,'
            " filters and grid. Among the flags, --name names it. May be repeated.",
            multiple=True,
            metavar='"FLAGS"',
        ),
        option(
            "--calculate",
            'Add a field of fields or columns, as in "ratio = cu / zn". May be repeated.',
            multiple=True,
            metavar='"NAME = EXPRESSION"',
        ),
        SELECT,
    ]
}
_WITHIN: list[click.Parameter] = [
    option("--name", "", metavar="NAME"),
    option("--calculate", "", metavar="FORMULA"),
    *options_of(Cutoffs),
]


def read_all(
    project: Project, given: Given, cache: Cache, command: str = "", files: Request | None = None
) -> tuple[Project, Reading]:
    """Like `read`, with the further fields that are asked for. The reading is the selected field's."""
    from ..model.task import Task
    from ..workflow.adding import with_selected
    from ..workflow.loading import Loaded, loaded_from

    asked = [
        *map(flags_in, given.get("--also", ())),
        *({"--calculate": each} for each in given.get("--calculate", ())),
    ]
    project, reading = read(project, given, command, files)
    cache.hold(("reading", project.field.name), Loaded(project.source, reading)).enter_in(cache)  # type: ignore[arg-type]
    if not asked and "--select" not in given and len(project.fields) == 1:
        return project, reading
    selected = project.selected
    for flags in asked:
        project = _with_another(project, flags, given, cache)
    project = project.select_layer(selected)
    if "--isolines" in given:
        project = replace(project, appearance=replace(project.appearance, isolines=given["--isolines"]))
    if "--select" in given:
        project = with_selected(project, given["--select"], Task(), cache)
    return project, loaded_from(project.source, Task(), cache).reading


def flags_in(text: str) -> Given:
    """Those of one `--also`."""
    words = shlex.shlex(text, posix=True)
    # On Windows a backslash belongs to a path.
    words.whitespace_split, words.commenters, words.escape = True, "", "\\" * (os.name != "nt")
    found: Given = {}
    parser = Command(found.update, {"Field": _WITHIN, **FITTING, **VOLUME})
    try:
        with parser.make_context("--also", list(words)) as context:
            parser.invoke(context)
    except (ValueError, click.UsageError) as error:
        cause = error.format_message() if isinstance(error, click.UsageError) else f"{error}."
        raise click.UsageError(f'In --also "{text}": {cause}') from None
    if not found or "--project" in found:
        raise click.UsageError('--also takes the flags of one more field, as in --also "--value salinity".')
    return found


def _with_another(project: Project, flags: Given, given: Given, cache: Cache) -> Project:
    from ..project.command_line import join, method_flags
    from ..project.document import Project
    from ..workflow import idle
    from ..workflow.adding import notes_on_added, with_another
    from ..workflow.loading import loaded_from
    from .tuning import tuned

    count, asked = len(project.fields), [keyword_of(flag) for flag in flags]
    is_tuned = "--tune" in flags or flags.get("--method") == "auto"
    with console.working("Reading", None) as task:
        project = with_another(project, settings_of(flags, Project().method.name), task, cache, is_tuned)
        reading = loaded_from(project.source, task, cache).reading
    for field in (field for field in project.fields[count:] if not field.source.operands):
        own = loaded_from(project.select(field.name).source, task, cache).reading
        notes = [note for note in own.notes if code_of(note) != "other-values"]
        if field is project.field:
            reasons = (
                *idle.idle_in_reading(project, own),
                *idle.idle_in_field(project, own.points, asked, is_tuned),
            )
            notes += [*notes_on_added(project, task, cache), *idle.idle_notes(asked, reasons)]
        else:
            used = join([*method_flags(field.method), *["--log"] * field.quantity.log])
            notes.append(f"It is interpolated with {used}; add it with --also to choose otherwise.")
        console.note(f"Read {len(own.points):,} points for {field.name} ({own.choice}).")
        console.note(*(about(field.name, note) for note in notes))
    shared = {flag: given[flag] for flag in ("--threads", "--json", "--at", "--output") if flag in given}
    return tuned(project, reading.points, shared | flags)
