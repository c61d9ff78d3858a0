"""Giving a project its border."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from .document import Project, Source


def with_border(project: Project, border: Any) -> Project:
    """`border` is a file, a sample's name, a Shapely geometry, vertices, or None for no border."""
    if isinstance(border, str | os.PathLike):
        from ..datasets.geography.border import read_border

        name = os.fspath(border)
        border = replace(read_border(Source(name).border_file), file=name)
    elif hasattr(border, "geom_type"):
        from ..datasets.geography.border import border_of
        from ..datasets.geography.shapes import Shapes, single_parts

        border = border_of(Shapes(single_parts(border)))
    return replace(project, mask=replace(project.mask, border=border))
