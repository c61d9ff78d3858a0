"""What was read, which column or quantity is the value, and how the table is prepared."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QWidget

from ...datasets.lattice import looks_like_volume
from ...datasets.preparation.non_detects import TITLES
from ...datasets.preparation.prepared import PreparedReading
from ...datasets.vector_columns import OFFER
from ...model.errors import ShepardError
from ...model.nodes import Nodes
from ...model.notes import Answer, Note
from ...model.parameters import parameters_of
from ...model.settings.conditions import one_of, parse_condition
from ...model.settings.preparation import Preparation
from ...model.settings.read_options import COUNT
from ...project.grid_choice import GridChoice
from ...project.keywords import with_answer, with_settings
from ...project.sources import Source, VolumeFile
from ...shipped import SAMPLES
from ...text.numbers import format_within
from ..dialogs.filter_dialog import FilterDialog
from ..state.reloading import Reloading
from ..widgets.controls import Choice, Fold, button, captioned, column, explain, label, row
from ..widgets.form import Form, OptionalNumberEditor
from .base import Panel

_DESCRIBED = parameters_of(Preparation)
#: No reader of points takes the volumes in these.
ONLY_VOLUMES = (".raw", ".bin", ".npy", ".nrrd", ".bvp", ".saf")
NARROWEST_NAME = 220
#: The choice of value that stands for the file's vectors. No column has that name.
_VECTORS = ("", None)


class DataPanel(Panel):
    title = "Data"
    area = "left"
    folds = False

    def build(self) -> None:
        self.name, self.summary, self.axes, self.filters = (
            label(role=role) for role in ("name", "hint", "hint", "hint")
        )
        tip = "See the table, and choose which column is which and how the file is read."
        self.columns = button("Columns…", tip, self.controller.import_wanted.emit)
        self.filter = button("Filter…", "Use only some of the rows.", self.ask_for_filters)
        self._filtering = self.controller.new_job(), self.controller.new_job()
        self.value = Choice("Value", "The column or the quantity to interpolate.")
        self.value.chosen.connect(self._choose)
        self._value_row = _holding(row(label("Value"), self.value, stretch=1))
        self.non_detects = Choice("Non-detects", _DESCRIBED["non_detects"].help, TITLES.items())
        self.non_detects.chosen.connect(lambda rule: self._prepare("non_detects", rule))
        self._non_detects_row = _holding(captioned(label("Non-detects"), self.non_detects))
        reloading = self.controller.findChild(Reloading)
        assert reloading is not None
        self._reloading = reloading
        reload = button("Reload", "Read the files again, and keep every setting.", reloading.reload)
        self._changed_row = _holding(row(label("Changed on disk.", "hint"), reload, stretch=0))
        self.title_row.addLayout(row(self.columns, self.filter))
        self.add(self.name, self._changed_row, self.summary, self.axes)
        tip = "Take the file's values as they are, or interpolate its nodes as points."
        self.as_volume = button("Take as a Volume", tip, self._switch_kind)
        self.add(self.as_volume, self.filters, self._value_row, self._non_detects_row)
        self._build_holes()
        self.body.setSpacing(3)

    def _build_holes(self) -> None:
        self.composite = OptionalNumberEditor(_DESCRIBED["composite"], None)
        self.composite.edited.connect(lambda length: self._prepare("composite", length))
        self.composite.refused.connect(self.controller.failed)
        self.holes = Form(Preparation, ["unsampled", "desurvey", "dip_convention", "composite_coverage"])
        self.holes.edited.connect(self._prepare)
        self.holes.refused.connect(self.controller.failed)
        self._holes_fold = Fold("Drill holes", self.holes)
        self.add(self.composite, self._holes_fold)

    def applies(self) -> bool:
        return not self.controller.project.field.source.operands

    def refresh(self) -> None:
        loaded = self.controller.computation.loaded
        self._changed_row.setVisible(self._reloading.is_due)
        if loaded is None:
            for part in (
                self.filter,
                self.as_volume,
                self._value_row,
                self._non_detects_row,
                self.composite,
                self._holes_fold,
            ):
                part.hide()
            return self.name.setText("No file is open")
        source, reading = self.controller.project.source, loaded.reading
        name = SAMPLES[source.sample].title if source.sample else source.name
        room = max(self.name.width(), NARROWEST_NAME)
        self.name.setText(self.name.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, room))
        explain(self.name, "File", ", ".join([*source.paths[:5], *source.preparation.files]))
        is_volume = isinstance(reading.points, Nodes)
        self.columns.setVisible(source.path != "-" and not is_volume)
        self.as_volume.setText("Interpolate Its Nodes" if is_volume else "Take as a Volume")
        has_points = source.file.suffix.lower() not in ONLY_VOLUMES
        self.as_volume.setVisible(
            source.path != "-" and (has_points if is_volume else looks_like_volume(reading))
        )
        self._summarise(reading)
        self._offer_values(source, reading)
        self._show_preparation(source, reading)

    def ask_for_filters(self) -> None:
        computation, source = self.controller.computation, self.controller.project.source
        if loaded := computation.loaded:
            dialog = FilterDialog(self.window(), self._filtering, source, loaded.reading, computation.cache)
            dialog.accepted.connect(lambda: self._prepare("where", dialog.source.preparation.where))
            dialog.open()

    def _switch_kind(self) -> None:
        project = self.controller.project
        if isinstance(project.source, VolumeFile):
            look = replace(project.appearance, show_points=None)
            self.controller.edit(replace(project, source=Source(project.source.path), appearance=look))
        else:
            self.controller.edit(
                with_settings(replace(project, grid=GridChoice()), {"volume": project.source.path})
            )

    def _summarise(self, reading: PreparedReading) -> None:
        points = reading.points
        others = {
            "not detected": 0 if points.non_detects is None else int(points.non_detects.sum()),
            "skipped": reading.skipped,
            "repeated": reading.repeated,
            "left out": reading.left_out,
        }
        counts = [f"{points.size_in_words} in {points.dimensions}D"]
        counts += [f"{n:,} {what}".replace(" ", "\N{NO-BREAK SPACE}") for what, n in others.items() if n]
        low, high = (format_within(end, points.range[1] - points.range[0]) for end in points.range)
        unit = f" {points.labels.unit_beside_name}".rstrip()
        axes = ", ".join(points.labels.axes[: points.dimensions])
        axes += "" if points.times is None else f", {points.labels.time}"
        self.summary.setText(f"{', '.join(counts)}\n{points.labels.value}: {low} to {high}{unit}")
        self.axes.setText(f"Axes: {axes}")

    def _offer_values(self, source: Source, reading: PreparedReading) -> None:
        """A long table's quantities stand in for the column of its results."""
        options: list[tuple[tuple[str, str | None], str]] = [
            ((name, None), name) for name in reading.value_columns
        ]
        chosen = (
            source.options.value if source.options.value in reading.value_columns else reading.options.value
        )
        if self.controller.project.method.sums and COUNT not in reading.value_columns:
            options.append(((COUNT, None), COUNT))
        quantity = None
        if reading.quantities:
            options = [((reading.results, name), name) for name in reading.quantities] + [
                option for option in options if option[1] != reading.results
            ]
            quantity = reading.quantity if chosen == reading.results else None
        if reading.options.has_vectors or _vector_answer(reading):
            options.append((_VECTORS, "Vectors"))
            chosen = _VECTORS[0] if reading.options.has_vectors else chosen
        self.value.set_options(options)
        self.value.setPlaceholderText("Several quantities")
        self.value.set_value((chosen, quantity))
        self._value_row.setVisible(len(options) > 1)

    def _show_preparation(self, source: Source, reading: PreparedReading) -> None:
        preparation = source.preparation
        told = [text for text in preparation.where if text not in self._choosing_filters(source, reading)]
        self.filters.setText("Only " + "; ".join(text[:60] for text in told))
        self.filters.setVisible(bool(told))
        self.filter.setVisible(source.path != "-" and bool(reading.points.columns or preparation.where))
        self._non_detects_row.setVisible(reading.has_non_detects)
        self.non_detects.set_value(preparation.non_detects or "skip")
        self.composite.setVisible(reading.usual_length is not None)
        self.composite.follow(preparation.composite, reading.usual_length, 1.0)
        self.holes.set_values(preparation, reading)
        needed = {
            "unsampled": reading.unsampled is not None,
            "desurvey": reading.dip_convention is not None,
            "dip_convention": reading.dip_convention is not None,
            "composite_coverage": preparation.composite is not None,
        }
        for name, is_needed in needed.items():
            self.holes.editors[name].setVisible(is_needed)
        self._holes_fold.setVisible(any(needed.values()))

    def _choosing_filters(self, source: Source, reading: PreparedReading) -> list[str]:
        """Those that only say which quantity it is, which the Value picker shows."""
        where = source.preparation.where
        return [
            text for text in where if reading.quantity and reading.is_about_quantity(parse_condition(text))
        ]

    def _choose(self, choice: tuple[str, str | None]) -> None:
        project, loaded = self.controller.project, self.controller.computation.loaded
        if loaded is None:
            return
        if choice == _VECTORS:
            answer = _vector_answer(loaded.reading)
            return self.controller.edit(with_answer(project, answer)) if answer else None
        (value, quantity), reading, preparation = choice, loaded.reading, project.source.preparation
        if value == (project.source.options.value or reading.options.value) and quantity == reading.quantity:
            return
        if quantity is not None:
            # A range of the results, or their unit, was meant for the other quantity.
            where = [
                text for text in preparation.where if not reading.is_about_results(parse_condition(text))
            ]
            where.append(str(one_of(reading.quantity_column, [quantity])))
            preparation = replace(preparation, where=tuple(where))
        self.controller.change(
            "source",
            options=replace(project.source.options.yielding_to({"value": value}), value=value),
            preparation=replace(preparation, value_unit=None),
        )

    def _prepare(self, name: str, value: object) -> None:
        try:
            preparation = replace(self.controller.project.source.preparation, **{name: value})  # type: ignore[arg-type]
        except ShepardError as error:
            self.controller.failed.emit(error)
        else:
            self.controller.change("source", preparation=preparation)


def _vector_answer(reading: PreparedReading) -> Answer | None:
    return next((n.answers[0] for n in reading.notes if isinstance(n, Note) and n.code == OFFER), None)


def _holding(layout: QBoxLayout) -> QWidget:
    column(holder := QWidget(), layout)
    return holder
