"""Isolines and filled bands for a GIS."""

from __future__ import annotations

from ...fields.directions import Circle
from ...formats.atomic import Written
from ...formats.writers.suffixes import CONTOUR_FORMATS, contour_suffix
from ...model.grid import Grid
from ...model.volume import Volume
from ...project.document import Project
from ...style.steady import steady_appearance
from ...workflow import PreparedField
from ...workflow.surroundings import border_area_of
from ..base import LEVELS, SCALE, ExportKind, Job, Target


class ContourExport(ExportKind):
    name, title, summary = "contours", "Contours", "Isolines or filled bands for a GIS."
    formats, empty_code = CONTOUR_FORMATS, "no-contours"
    settings, also_heeds = ("shapes", *LEVELS, "slice_index", "frames"), (*SCALE, "iso")

    def require_fitting(self, target: Target, project: Project) -> None:
        """The ending is checked with the grid, and may be .json as well."""

    def checked_grid(self, target: Target, project: Project, grid: Grid) -> Grid:
        contour_suffix(grid, target.path, target.options)
        return grid

    def write(self, job: Job) -> Written:
        from ...formats.writers.contours import write_contours

        model, target, (volume, task) = job.model, job.target, job.full_volume()
        return write_contours(
            volume,
            target.path,
            contour_levels(model, volume, target.is_frame),
            options=target.options,
            task=task,
            protect=target.protect,
            border=border_area_of(model.project, model.fit.points),
        )


def contour_levels(model: PreparedField, volume: Volume, is_frame: bool = False) -> list[float]:
    """The stated ones, else the isosurfaces', else round ones: the volume's own, or those of all frames."""
    from ...style import automatic
    from ...style.contour_levels import round_levels, shared_levels

    style, surfaces = model.project.figure, model.project.appearance.isosurfaces
    if (circle := Circle.of_volume(volume)) and (style.states_contours or not surfaces):
        return circle.levels(style)
    if style.states_contours:
        return style.levels(*volume.range)
    if surfaces:
        return sorted({surface.level for surface in surfaces})
    scale = automatic.scale_of(automatic.resolve(steady_appearance(model), volume, model.points))
    return shared_levels(*volume.range, scale, model) if is_frame else round_levels(*volume.range, scale)
