"""A fitted project as the blocks of its report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from ...figures.captions import value_name
from ...model.errors import OutputError
from ...model.notes import doubts_in
from ...model.task import Task
from ...scene.picture import picture_of
from ...style.steady import steady_appearance
from ...text.names import counted
from ...version import __version__
from ...workflow import PreparedField, sections
from ...workflow.layers import about, fields_of
from ..base import Job
from ..page.document import page_of
from . import inputs, results
from .blocks import Block, Heading, LiveView, Paragraph

#: These offer the user something, and say nothing of the result.
OFFERS = ("other-values",)


def report_of(job: Job, command: list[str], is_live: bool) -> tuple[str, list[Block]]:
    """The title and the blocks. With `is_live`, the view is one that the reader can turn."""
    model, task = job.model, job.task
    volume = job.volume or model.volume(task.part(0, 0.2))
    models = fields_of(model, task.silent())
    read = {
        each: inputs.reading_of(each, task.silent())
        for each in models
        if not each.project.field.source.operands
    }
    fitted = [each for each in models if each.project.field.is_fitted]
    measured = [each for each in models if results.has_amounts(each.project)]

    def section(
        title: str,
        fields: list[PreparedField],
        write: Callable[[PreparedField, Task], Iterable[Block]],
        *span: float,
    ) -> Iterator[Block]:
        part = task.part(*span) if span else task.silent()
        yield from [Heading(title)] * bool(fields)
        for index, each in enumerate(fields):
            yield from [Heading(each.project.field.name, 3)] * (len(models) > 1)
            yield from write(each, part.part(index / len(fields), (index + 1) / len(fields)))

    body = [
        Heading("Files"),
        *inputs.files_of(model, list(read.values()), task),
        *section("Rows", list(read), lambda each, _: inputs.rows_of(each, read[each])),
        *section("Statistics", fitted, lambda each, _: inputs.statistics_of(each)),
        *section("Method", models, results.method_of),
        *section("Cross-validation", fitted, results.validation_of, 0.2, 0.4),
        Heading("Figures"),
        *results.figures_of(model, task),
        *_view(replace(job, volume=volume, task=task.part(0.4, 0.5)), is_live),
        *section(
            "Amounts",
            measured,
            lambda each, part: results.amounts_of(each, volume if each is model else None, part),
            0.5,
            0.9,
        ),
    ]
    notes: dict[str, str] = {}
    for each in models:
        own = (
            *(read[each].notes if each in read else ()),
            *each.notes,
            *(volume.notes if each is model else ()),
        )
        for note in (note for note in own if getattr(note, "code", "") not in OFFERS):
            notes.setdefault(note, about(each.project.field.name, note) if len(models) > 1 else note)
    doubts = [notes.pop(doubt) for doubt in doubts_in(list(notes))]
    title = model.project.figure.title or ", ".join(dict.fromkeys(value_name(each.labels) for each in models))
    sources = ", ".join(dict.fromkeys(each.project.source.name for each in read))
    doubted = (
        f"It has {counted(len(doubts), 'doubt')} about the data:"
        if doubts
        else "It raised no doubt in reading them."
    )
    return title, [
        Heading(title, 1),
        Paragraph(f"How Shepard {__version__} made this result from the data of {sources}. {doubted}"),
        *(replace(each, is_doubt=True) for each in results.remarks(doubts)),
        *body,
        *[Heading("Notes")] * bool(notes),
        *results.remarks(notes.values()),
        Heading("To make it again"),
        Paragraph(f"With Shepard {__version__} and the files above:"),
        results.command_of(command),
    ]


def _view(job: Job, is_live: bool) -> list[Block]:
    """On paper, only a volume needs one beside its map."""
    model = job.model
    if is_live:
        return [LiveView(page_of(model, job.volume, job.task, job.draw, point_colours=None).framed())]
    if sections.is_flat(model):
        return []
    look = replace(steady_appearance(model), background="white")
    picture = picture_of(model, job.full_volume()[0], appearance=look, task=job.task)
    try:
        return [results.picture_as_figure(job.draw(picture, model.project.camera, ""))]
    except OutputError:
        return [Paragraph("The view in 3D is missing, since this computer could not draw it.")]
