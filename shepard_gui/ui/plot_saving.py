"""Asks where a plot or a figure is to go, and saves a plot there."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog

from ..figures.charts import Chart, NamedArrays
from ..figures.saving import FIGURE_FORMATS, write_figure, write_table
from ..formats.atomic import Written
from ..model.task import Task

FORMATS = {**FIGURE_FORMATS, ".csv": "The numbers as a table"}


def ask_figure_path(window: Any, title: str, tag: str, formats: dict[str, str] = FORMATS) -> Path | None:
    """An ending that is typed wins over the kind of file that is chosen."""
    filters = {f"{words} (*{suffix})": suffix for suffix, words in formats.items()}
    usual = ".pdf" if ".pdf" in formats else next(iter(formats))
    start = window.documents.suggest(f"_{tag}")
    dialog = QFileDialog(window, title, str(start.parent), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(usual)
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile(f"{start.name}{usual}")
    chosen = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    return Path(chosen[0]) if chosen else None


def is_table(path: Path) -> bool:
    return path.suffix.lower() == ".csv"


def save_plot(window: Any, chart: Chart, table: NamedArrays, is_of_estimate: bool) -> None:
    """Ask for a file, and write the chart there as a figure, or its numbers if that is a CSV file."""
    controller = window.controller
    controller.set_playing(False)
    result, style = controller.result, controller.project.figure
    path = ask_figure_path(window, "Save Plot", re.sub(r"\W+", "_", chart.title.lower()))
    if path is None or result is None:
        return

    def write(task: Task) -> Written:
        from ..figures.captions import caption_of

        if is_table(path):
            return write_table(table, path)
        project = result.model.project
        quantity = project.quantity.estimate if is_of_estimate else project.quantity
        model = replace(result.model, project=replace(project, figure=style, quantity=quantity))
        captioned = replace(chart, caption=caption_of(model, chart.caption))
        return write_figure(captioned.draw(style.size), path, style.dpi)

    window.exports.start(path, write)
