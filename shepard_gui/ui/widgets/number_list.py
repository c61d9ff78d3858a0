"""A field for a setting that is a few numbers in one text, such as a cell size or contour levels."""

from __future__ import annotations

from typing import Any

from .numbers import NumberField


class NumberListField(NumberField):
    """It gives the text as typed, which the setting itself checks."""

    def set_text(self, text: str | None, automatic: bool = False) -> None:
        self.set_value(text, automatic)  # type: ignore[arg-type]

    def _format(self, value: Any, automatic: bool) -> str:
        return str(value)

    def _enter(self, typed: str) -> None:
        self.entered.emit(typed or None)
