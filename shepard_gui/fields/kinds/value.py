"""The estimate itself."""

from __future__ import annotations

from ...model.labels import Labels
from .base import FieldKind


class Value(FieldKind):
    """The estimate as the fit gives it."""

    name, title, summary = "value", "Value", "The value"
    is_estimate = True

    def labels(self, labels: Labels) -> Labels:
        return labels
