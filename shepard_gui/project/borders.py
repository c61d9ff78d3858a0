"""Giving a project its border."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from .document import Project, Source


def with_border(project: Project, border: Any) -> Project:
    """`border` is a file, a sample's name, vertices, or None for no border."""
    if isinstance(border, str | os.PathLike):
        from ..datasets.border import read_border

        border = read_border(Source(os.fspath(border)).border_file)
    return replace(project, mask=replace(project.mask, border=border))
