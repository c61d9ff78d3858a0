"""What a map shows beside the field: the border, and where the sections and the borehole lie."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..fields.planes import SectionPlane
from ..workflow import Model
from .footer import PATH_INK, label_ends
from .page import LABEL, Page


def draw_map_surroundings(page: Page, axes: Any, model: Model) -> None:
    project = model.project
    if project.mask.border is not None:
        from ..spatial.polygons import border_polygon

        axes.plot(
            *np.array(border_polygon(project.mask.border, model.points).exterior.coords).T,
            color=page.inks.text,
            lw=0.7,
            zorder=3.5,
        )
    for section in project.sections.vertical:
        path = SectionPlane(model.grid, model.labels, section).path
        axes.plot(*path.T, color=page.inks.paper, lw=2.2, zorder=7)
        axes.plot(*path.T, color=PATH_INK, lw=1.1, zorder=7)
        label_ends(page, axes, path, section.ends, LABEL)
