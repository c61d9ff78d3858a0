"""What was read, and which column is the value."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from ...model.ticks import format_within
from ...shipped import SAMPLES
from ..widgets.controls import Choice, button, explain, label, row
from .base import Panel


class DataPanel(Panel):
    title = "Data"
    area = "left"

    def build(self) -> None:
        self.name, self.summary, self.axes = label(role="name"), label(role="hint"), label(role="hint")
        self.value = Choice("Value", "The column to interpolate.")
        self.value.chosen.connect(self._choose)
        self._value_row = QWidget()
        self._value_row.setLayout(row(label("Value"), self.value, stretch=1))
        tip = "See the table, and choose which column is which and how the file is read."
        self.columns = button("Columns…", tip, self.controller.import_wanted.emit)
        self.add(self.name, row(self.summary, self.columns, stretch=0), self.axes, self._value_row)
        self.body.setSpacing(3)

    def refresh(self) -> None:
        loaded = self.controller.computation.loaded
        self._value_row.setVisible(loaded is not None and len(loaded.reading.value_columns) > 1)
        if loaded is None:
            return self.name.setText("No file is open")
        source, reading = self.controller.project.source, loaded.reading
        points = reading.points
        self.name.setText(SAMPLES[source.sample].title if source.sample else Path(source.path).name)
        self.columns.setVisible(source.path != "-")
        explain(self.name, "File", source.path)
        counts = [f"{len(points):,} point{'s' * (len(points) > 1)} in {points.dimensions}D"]
        counts += [
            f"{n:,}\N{NO-BREAK SPACE}{what}"
            for n, what in ((reading.skipped, "skipped"), (reading.repeated, "repeated"))
            if n
        ]
        low, high = (format_within(end, points.range[1] - points.range[0]) for end in points.range)
        axes = ", ".join(points.labels.axes[: points.dimensions])
        axes += "" if points.times is None else f", {points.labels.time}"
        self.summary.setText(f"{', '.join(counts)}\n{points.labels.value}: {low} to {high}")
        self.axes.setText(f"Axes: {axes}")
        self.value.set_options((name, name) for name in reading.value_columns)
        chosen = source.options.value
        self.value.set_value(chosen if chosen in reading.value_columns else reading.options.value)

    def _choose(self, column: str) -> None:
        project, loaded = self.controller.project, self.controller.computation.loaded
        if loaded is None or column == (project.source.options.value or loaded.reading.options.value):
            return
        source = replace(project.source, options=replace(project.source.options, value=column))
        self.controller.edit(
            replace(project, source=source, appearance=project.appearance.for_other_values())
        )
