"""A fitted project as the blocks of its report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from ...figures.captions import value_name
from ...model.notes import about, as_flag, code_of, doubts_in, worded
from ...model.task import Task
from ...model.volume import Volume
from ...text.names import counted
from ...version import __version__
from ...workflow import PreparedField
from ...workflow.layers import fields_of
from ..base import Job
from ..page.document import page_of
from . import inputs, results
from .blocks import Block, Heading, LiveView, Paragraph

#: These offer the user something, and say nothing of the result.
OFFERS = ("other-values",)
Writer = Callable[[PreparedField, Task], Iterable[Block]]


def _live_view(job: Job, volume: Volume) -> list[Block]:
    page = page_of(job.model, volume, job.task.part(0.4, 0.5), job.draw, as_maps=True)
    return [LiveView(page.framed())]


def report_of(job: Job, command: list[str], is_live: bool) -> tuple[str, list[Block]]:
    """The title and the blocks. With `is_live`, it holds a view that the reader can turn."""
    model, task, quiet = job.model, job.task, job.task.silent()
    volume, models = job.volume or model.volume(task.part(0, 0.2)), fields_of(model, quiet)
    with_file = [each for each in models if not each.project.field.source.operands]
    read = {each: inputs.reading_of(each, quiet) for each in with_file}
    fitted = [each for each in models if each.project.field.is_fitted]
    measured = [each for each in models if results.has_amounts(each.project)]

    doubts: list[Paragraph] = []

    def named(each: PreparedField, note: str) -> str:
        return about(each.project.field.name, note) if len(models) > 1 else note

    def section(title: str, fields: list[PreparedField], write: Writer, task: Task) -> Iterator[Block]:
        yield from [Heading(title)] * bool(fields)
        for index, each in enumerate(fields):
            yield from [Heading(each.project.field.name, 3)] * (len(models) > 1)
            for block in write(each, task.part(index / len(fields), (index + 1) / len(fields))):
                if isinstance(block, Paragraph) and block.is_doubt:
                    doubts.append(Paragraph(str(named(each, block.text)), True))
                yield block

    notes: dict[str, str] = {}
    for each in models:
        own = volume.notes if each is model else ()
        for note in (*(read[each].notes if each in read else ()), *each.notes, *own):
            if code_of(note) not in OFFERS:
                notes.setdefault(note, named(each, note))
    doubts += [Paragraph(worded(notes.pop(doubt), as_flag), True) for doubt in doubts_in(list(notes))]
    title = model.project.figure.title or ", ".join(dict.fromkeys(value_name(each.labels) for each in models))
    sources = ", ".join(dict.fromkeys(each.project.source.name for each in read))
    body = [
        Heading("Files"),
        *inputs.files_of(model, list(read.values()), task),
        *section("Rows", with_file, lambda each, _: inputs.rows_of(each, read[each]), quiet),
        *section("Statistics", fitted, lambda each, _: inputs.statistics_of(each), quiet),
        *section("Method", models, results.method_of, quiet),
        *section("Cross-validation", fitted, results.validation_of, task.part(0.2, 0.4)),
        Heading("Figures"),
        *results.figures_of(model, task),
        *(_live_view(job, volume) if is_live else results.view_of(job, volume)),
        *section("Amounts", measured, results.amounts_of, task.part(0.5, 0.9)),
        *[Heading("Notes")] * bool(notes),
        *results.remarks(notes.values()),
        Heading("To make it again"),
        Paragraph(f"With Shepard {__version__} and the files above:"),
        results.command_of(command),
    ]
    doubted = f" It has {counted(len(doubts), 'doubt')}:" * bool(doubts)
    opening = Paragraph(f"How Shepard {__version__} made this result from {sources}.{doubted}")
    return title, [Heading(title, 1), opening, *doubts, *body]
