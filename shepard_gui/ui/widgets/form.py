"""Forms that are derived from the described fields of any settings class."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from functools import partial
from itertools import zip_longest
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QToolButton, QWidget

from ...model.parameters import Parameter, parameters_of
from ..wording import title_of
from .controls import Choice, Fold, captioned, column, explain, label, row, tool_button
from .number_list import NumberListField
from .numbers import NumberField, Slider


class Editor(QWidget):
    """The controls of one parameter."""

    edited = Signal(object)
    dragging = Signal(bool)
    refused = Signal(object)

    def __init__(self, described: Parameter, default: Any) -> None:
        super().__init__()
        self.described, self.default = described, default
        self.caption = label(described.label)
        explain(self.caption, "", described.help)
        #: The value in effect, be it stated or automatic.
        self.effective: Any = None
        self.body = column(self)
        self._shown: object = None
        self._back: QToolButton | None = None
        # What the user did to the controls may have been refused, so they must be set again.
        for signal in (self.edited, self.dragging, self.refused):
            signal.connect(self._forget)
        self.build()

    def follow(self, value: Any, automatic: Any, diagonal: float, unit: str = "", squared: str = "") -> None:
        """Set the value and its unit, unless they are shown already. `squared` is that of a variance."""
        if (shown := (value, automatic, diagonal, unit, squared)) != self._shown:
            self._shown = shown
            self.set_unit(unit, squared)
            self._offer_auto(value)
            self.set_value(value, automatic, diagonal)

    def _forget(self, *_: object) -> None:
        self._shown = None

    def build(self) -> None:
        raise NotImplementedError

    def set_value(self, value: Any, automatic: Any, diagonal: float) -> None:
        raise NotImplementedError

    def set_unit(self, unit: str, squared: str) -> None:
        units: dict[tuple[str, ...], str] = {
            ("distance",): unit and f" ({unit})",
            ("per distance",): unit and f" (1/{unit})",
            ("variance",): squared and f", {squared}",
            ("variance per distance",): squared and f", {squared}/{unit or 'length'}",
        }
        is_told = self.described.length or self.described.measures[0].startswith("variance")
        self.caption.setText(
            self.described.label + (units.get(self.described.measures, "") if is_told else "")
        )

    def new_field(self, name: str, characters: int | None = None) -> NumberField:
        field = NumberField(name, self.described.help, characters)
        field.refused.connect(self.refused)
        field.digits = 4
        return field

    def new_auto_button(self) -> QWidget:
        """A button that leads back from a stated value. Beside an automatic one there is only the word."""
        tip = "Let the data decide." if self.default is None else f"Use the default, {self.default}."
        self._back = tool_button("Auto", tip, lambda: self.edited.emit(self.default))
        self._back.setAccessibleName(f"{self.described.label} Auto")
        self._back.setObjectName("auto")
        self._back.hide()
        self._word = label("auto")
        self._word.setObjectName("hint")
        (holder := QWidget()).setLayout(row(self._word, self._back))
        return holder

    def _offer_auto(self, value: Any) -> None:
        if self._back is not None:
            self._back.setVisible(value != self.default)
            self._word.setVisible(value is None)


class NumberEditor(Editor):
    """The field of a setting that is one number, with its Auto button."""

    def build(self) -> None:
        described = self.described
        self.field, self.auto = self.new_field(described.label, 9), self.new_auto_button()
        self.field.entered.connect(lambda value: self.edited.emit(self.default if value is None else value))
        # A long unit of the user's must not widen the panel.
        self.caption.setWordWrap(described.measures[0].startswith("variance"))
        self.body.addLayout(row(self.caption, self.auto, self.field, stretch=0))
        self.body.setSpacing(2)
        self.slider = Slider(described.label, described.help, whole=described.kind == "whole")
        self.slider.slid.connect(self.edited)
        self.slider.dragging.connect(self.dragging)
        self.body.addWidget(self.slider)
        self.slider.setVisible(described.span is not None)

    def set_value(self, value: Any, automatic: Any, diagonal: float) -> None:
        self.effective = automatic if value is None else value
        self.field.set_value(self.effective, value is None)
        if span := self.described.useful_range(diagonal):
            self.slider.set_value(self.effective, span, self.described.logarithmic)


class OptionalNumberEditor(NumberEditor):
    """For a number whose None means "off". Switching it on gives "auto" if it may, else a usual value."""

    def build(self) -> None:
        super().build()
        self.box = QCheckBox(self.described.label)
        explain(self.box, self.described.label, self.described.help)
        self.box.clicked.connect(lambda on: self.edited.emit(self._when_on() if on else None))
        self.body.replaceWidget(self.caption, self.box)
        self.caption.hide()
        self.auto.hide()

    def set_unit(self, unit: str, squared: str) -> None:
        super().set_unit(unit, squared)
        self.box.setText(self.caption.text())

    def set_value(self, value: Any, automatic: Any, diagonal: float) -> None:
        number = None if isinstance(value, str) else value
        self.effective = automatic if number is None else number
        if span := self.described.useful_range(diagonal):
            self.slider.set_value(self.effective, span, self.described.logarithmic)
        self.box.setChecked(value is not None)
        self.slider.setVisible(value is not None and span is not None)
        self.field.setPlaceholderText("Off" if value is None else "Auto")
        self.field.set_value(number)

    def _when_on(self) -> Any:
        return "auto" if "auto" in self.described.words else self.effective


class NumbersEditor(Editor):
    def build(self) -> None:
        described = self.described
        names = (described.metavar or "").split() or range(1, described.count + 1)
        self.fields = [self.new_field(f"{described.label} {name}".strip()) for name in names]
        self.auto = self.new_auto_button()
        for index, field in enumerate(self.fields):
            field.entered.connect(partial(self._enter, index))
        self.body.addLayout(row(self.caption, self.auto, stretch=0))
        self.body.addLayout(row(*self.fields))
        self.body.setSpacing(3)

    def set_value(self, value: Any, automatic: Any, diagonal: float) -> None:
        self.effective = value or automatic or (float(self.described.positive),) * len(self.fields)
        for field, number in zip(self.fields, self.effective, strict=True):
            field.set_value(number, value is None)

    def _enter(self, index: int, number: float | None) -> None:
        numbers = (*self.effective[:index], number, *self.effective[index + 1 :])
        self.edited.emit(self.default if number is None else numbers)


class SwitchEditor(Editor):
    def build(self) -> None:
        self.box = QCheckBox(self.described.label)
        explain(self.box, self.described.label, self.described.help)
        self.box.clicked.connect(lambda: self.edited.emit(self.box.isChecked()))
        self.body.addWidget(self.box)

    def set_value(self, value: Any, automatic: Any, diagonal: float) -> None:
        self.box.setChecked(bool(automatic if value is None else value))


class ChoiceEditor(Editor):
    """The drop-down list of a setting that has choices."""

    def build(self) -> None:
        self.choice = Choice(self.described.label, self.described.help)
        self.choice.chosen.connect(self.edited)
        self.body.addLayout(captioned(self.caption, self.choice))

    def set_value(self, value: Any, automatic: Any, diagonal: float) -> None:
        auto = [(None, f"Auto ({automatic})" if value is None and automatic else "Auto")] * (
            self.default is None
        )
        titles = [(name, title_of(self.described.keyword, name)) for name in self.described.choices]
        self.choice.set_options([*auto, *titles])
        self.choice.set_value(value)


class TextsEditor(Editor):
    """A field for each text of a repeated setting. Emptying one removes it."""

    def build(self) -> None:
        self.fields: list[NumberListField] = []
        self.auto = self.new_auto_button()
        add = tool_button("Add", self.described.help, self._add)
        add.setAccessibleName(f"Add {self.described.label}")
        self.body.addLayout(row(self.caption, add, self.auto, stretch=0))
        self.body.setSpacing(3)

    def set_value(self, value: Any, automatic: Any, diagonal: float) -> None:
        self.effective = value or automatic or ()
        self._field(len(self.effective))
        for field, text in zip_longest(self.fields, self.effective):
            field.set_text(text, not value)
            field.setVisible(bool(text or field.complaint or field.hasFocus()))
        self.auto.setVisible(bool(self.effective))

    def _add(self) -> None:
        field = self._field(len(self.effective))
        field.show()
        field.setFocus()

    def _field(self, index: int) -> NumberListField:
        while (place := len(self.fields)) <= index:
            field = NumberListField(f"{self.described.label} {place + 1}", self.described.help)
            field.setPlaceholderText((self.described.metavar or "").strip('"').lower())
            field.entered.connect(partial(self._enter, place))
            self.fields.append(field)
            self.body.addWidget(field)
        return self.fields[index]

    def _enter(self, index: int, text: str | None) -> None:
        self.edited.emit(tuple(filter(None, (*self.effective[:index], text, *self.effective[index + 1 :]))))


#: Fields of other kinds, such as polygons, need a control of their panel's own.
EDITORS: dict[str, type[Editor]] = {
    "number": NumberEditor,
    "whole": NumberEditor,
    "numbers": NumbersEditor,
    "switch": SwitchEditor,
    "choice": ChoiceEditor,
}


class Form(QWidget):
    """An editor for each described field of `kind`, the advanced ones folded away; or for those named."""

    #: The field's name and its new value.
    edited = Signal(str, object)
    dragging = Signal(bool)
    refused = Signal(object)

    def __init__(self, kind: type, names: Iterable[str] | None = None) -> None:
        super().__init__()
        self.kind, self.editors = kind, dict[str, Editor]()
        described, advanced = parameters_of(kind), QWidget()
        defaults = {field.name: field.default for field in dataclasses.fields(kind)}
        common, folded = column(self), column(advanced)
        for name in described if names is None else names:
            each = described[name]
            if maker := TextsEditor if each.kind == "text" and each.repeated else EDITORS.get(each.kind):
                editor = self.editors[name] = maker(each, defaults[name])
                editor.edited.connect(partial(self.edited.emit, name))
                editor.dragging.connect(self.dragging)
                editor.refused.connect(self.refused)
                (folded if names is None and each.advanced else common).addWidget(editor)
        if folded.count():
            common.addWidget(Fold("Advanced", advanced))

    def set_values(
        self, settings: Any, automatic: Any = None, diagonal: float = 1.0, unit: str = "", squared: str = ""
    ) -> None:
        """`automatic` has the values in effect for the fields that are None.

        The sliders of lengths scale by `diagonal`, and their captions name the `unit`; those of variances
        name `squared`.
        """
        for name, editor in self.editors.items():
            editor.follow(getattr(settings, name), getattr(automatic, name, None), diagonal, unit, squared)
