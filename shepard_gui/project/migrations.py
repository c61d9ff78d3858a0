"""From the JSON of each stored format to that of the next. A step changes the dictionary that it is given."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..methods.base import Method
from ..methods.registry import METHODS
from ..model.parameters import UNCHANGED, Settings, parameters_of
from ..model.settings.reference import NO_SYSTEM
from .document import OF_PICTURE, Project
from .parts import parts_within

Stored = dict[str, Any]


def _from_1_to_2(stored: Stored) -> None:
    _pin(stored, Project(), "version_1")
    if str(stored["source"]["path"]).lower().endswith((".tif", ".tiff")):
        # Its pixels' places were plain numbers then, even in degrees.
        stored["source"]["reference"]["crs"] = NO_SYSTEM


def _from_2_to_3(stored: Stored) -> None:
    """The one field and its appearance become lists of one field and one layer."""
    _pin(stored, Project(), "version_2")
    for record in stored["memory"].get("methods", ()):
        _pin(record["method"], Project().method, "version_2")
    own = ("source", "method", "grid", "quantity", "mask", "time", "cutoffs", "memory")
    field, appearance = {name: stored.pop(name) for name in own}, stored.pop("appearance")
    field["source"]["kind"] = "points"
    field["memory"]["colours"] = field["memory"].pop("looks", [])
    stored["fields"] = [{"name": "value", **field}]
    stored["layers"] = [{"field": "value", "appearance": appearance}]
    stored["picture"] = {name: appearance.pop(name) for name in OF_PICTURE if name in appearance}


#: The first takes format 1. Add one when a stored setting changes its name, its place or its meaning.
STEPS: tuple[Callable[[Stored], None], ...] = (_from_1_to_2, _from_2_to_3)


def _pin(stored: Stored, default: Any, version: str) -> None:
    """Add the values that settings declare for that version. `default` shows what `stored` is a part of."""
    if isinstance(default, Method):
        default = METHODS.get(str(stored.get("name")), default)
    elif not isinstance(default, Settings):
        for name, part in parts_within(default).items():
            blank = {"name": part.name} if isinstance(part, Method) else {}
            _pin(stored.setdefault(name, blank), part, version)
    for name, described in parameters_of(default).items():
        if (pin := getattr(described, version)) is not UNCHANGED:
            stored.setdefault(name, list(pin) if isinstance(pin, tuple) else pin)
