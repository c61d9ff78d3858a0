"""The view as a web page."""

from __future__ import annotations

from ...formats.atomic import Written, atomic_path
from ..base import ExportKind, Job, Output
from .picture import VIEW_SETTINGS


class PageExport(ExportKind):
    name, title = "page", "Web page"
    summary = "One file that any browser opens, in which the reader turns the view and reads its values."
    formats, size, spans_time = {".html": "HTML", ".htm": "HTML"}, (900, 600), True
    settings, also_heeds = ("measurements", "background"), (*VIEW_SETTINGS, "title", "caption")

    def outputs(self) -> list[Output]:
        return [super().outputs()[0]._replace(name=self.name)]

    def write(self, job: Job) -> Written:
        from ..page.document import page_of

        kept, colours = job.target.options.measurements, job.point_colours
        page = page_of(
            job.model,
            job.volume,
            job.task,
            job.draw,
            measurements=kept,
            as_maps=job.target.as_maps,
            point_colours=colours,
        )
        with atomic_path(job.target.path) as temporary:
            temporary.write_bytes(page.html.encode())
        return Written((job.target.path,), page.notes)
