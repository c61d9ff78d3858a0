"""What a volume's axes mean, as one line for the formats that have no place of their own for it."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

from ..model.labels import Labels

#: The name of that line among a file's free entries.
KEY = "shepard_axes"
_PLAIN = ("geographic", "depth", "dates", "third_axis", "time")


def axes_text(labels: Labels) -> str:
    """ASCII, and empty if there is nothing to tell."""
    told, usual = _told(labels), _told(Labels())
    told = {name: entry for name, entry in told.items() if entry != usual[name]}
    return json.dumps(told) if told else ""


def with_axes(labels: Labels, text: str | None) -> Labels:
    """`labels` with what `axes_text` wrote, if it did."""
    told = _told(labels) | json.loads(text or "{}")
    (x, y, z), units = map(str, told["axes"]), map(str, told["units"])
    plain = {name: told[name] for name in _PLAIN}
    return replace(labels, axes=(x, y, z), units=(*units, labels.units[3]), **plain)  # type: ignore[arg-type]


def _told(labels: Labels) -> dict[str, Any]:
    return {"axes": labels.axes, "units": labels.units[:3]} | {name: getattr(labels, name) for name in _PLAIN}
