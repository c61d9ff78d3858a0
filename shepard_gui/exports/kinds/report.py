"""The account that goes with a signed figure."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from ...formats.atomic import Written, atomic_path
from ...project.command_line import words_for_report
from ...project.storage import SUFFIX, save_project
from ...text.times import format_time
from ..base import ExportKind, Job, Output
from .page import PageExport


class ReportExport(ExportKind):
    name, title = "report", "Report"
    summary = "The files, rows, method, scores, figures, amounts and notes, and the command for it all."
    formats, flags = {".pdf": "PDF document", ".html": "HTML, with the live view"}, ("report",)
    size, also_heeds = (1200, 800), (*PageExport.also_heeds, "dpi")

    def outputs(self) -> list[Output]:
        return [each._replace(name=self.name + each.suffix) for each in super().outputs()]

    def write(self, job: Job) -> Written:
        """A project that flags cannot state is saved beside the report, for its command."""
        from ..report import as_html, as_pdf, document, results

        path, project, beside = job.target.path, job.model.project, list[Path]()
        if (words := words_for_report(project)) is None:
            beside.append(path.with_name(path.name + SUFFIX))
            words = ["shepard", "--project", beside[0].name]
        elif job.model.labels.dates and (moment := project.time.moment) is not None and moment % 1 == 0:
            words[words.index("--moment") + 1] = format_time(moment, True)
        is_live, dpi = path.suffix.lower() == ".html", project.figure.dpi
        title, blocks = document.report_of(job, [*words, "--report", path.name], is_live)
        notes = () if is_live else as_pdf.notes_on_letters(blocks)
        blocks[1:1] = results.remarks(notes)
        write = as_html.html_of if is_live else partial(as_pdf.pdf_of, task=job.task.part(0.9, 1))
        with atomic_path(path) as temporary:
            temporary.write_bytes(write(blocks, title, dpi))
        for each in beside:
            save_project(project, each)
        return Written((path, *beside), notes)
