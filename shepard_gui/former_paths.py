"""Keeps the import paths of earlier releases working after their modules have moved."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

#: Each promised path within the package, and where its module is now.
MOVED = {
    "model.appearance": "model.settings.appearance",
    "model.cutoffs": "model.settings.cutoffs",
    "model.export_options": "model.settings.export_options",
    "model.figure_style": "model.settings.figure_style",
    "model.sections": "model.settings.sections",
    "model.space": "model.earth.space",  # Pickled points name it.
    "model.surroundings": "model.settings.surroundings",
}
_FULL_NAMES = {f"{__package__}.{old}": f"{__package__}.{new}" for old, new in MOVED.items()}


class FormerPaths:
    """An entry of `sys.meta_path` that answers the import of a former path with today's module."""

    def find_spec(self: Any, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _FULL_NAMES else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_FULL_NAMES[module.__name__])
