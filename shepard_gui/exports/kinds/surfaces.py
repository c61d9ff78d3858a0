"""Isosurfaces as meshes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...formats.atomic import Written
from ...formats.writers.meshes import SurfaceMesh, write_meshes
from ...formats.writers.suffixes import CONTOUR_FORMATS, MESH_SUFFIXES
from ...model.errors import DataError, ParameterError
from ...model.grid import Grid
from ...model.labels import Labels
from ...model.notes import Note, Setting
from ...model.settings.cutoffs import Cutoffs
from ...model.task import Task
from ...model.volume import Volume
from ...project.document import Project
from ...workflow import PreparedField
from ...workflow.contradictions import contradiction_notes, contradictions
from ...workflow.measuring import amounts_of
from ..base import COLOURS, SURFACES, ExportKind, Job, Target

#: A mesh whose volume is off by more than this share gets a note.
TOLERANCE = 0.02


class SurfaceExport(ExportKind):
    name, title = "surfaces", "Isosurfaces"
    summary = "A closed mesh for each level, in the data's coordinates."
    formats, empty_code = {suffix: suffix[1:].upper() for suffix in MESH_SUFFIXES}, "no-surface"
    settings, also_heeds = ("frames",), (*COLOURS, *SURFACES)

    def obstacle(self, project: Project, is_flat: bool, has_times: bool) -> str:
        if is_flat:
            return "A map has no isosurfaces. Its isolines are under Contours."
        return "There is no isosurface yet. Add one under Isosurfaces." * (not project.appearance.isosurfaces)

    def require_fitting(self, target: Target, project: Project) -> None:
        super().require_fitting(target, project)
        if not project.appearance.isosurfaces:
            text = "A {suffix} file holds isosurfaces; give their levels with {fix}."
            raise ParameterError(
                Note("no-levels", text, suffix=target.path.suffix.lower(), fix=Setting("iso"))
            )

    def checked_grid(self, target: Target, project: Project, grid: Grid) -> Grid:
        if min(grid.resolution) == 1:
            text = "The grid is flat, so it has no isosurfaces; its isolines can go to {known}."
            raise DataError(Note("flat-grid", text, known=", ".join(CONTOUR_FORMATS)))
        return grid

    def write(self, job: Job) -> Written:
        from ...scene.meshes import isosurface_meshes

        model, target, (volume, task) = job.model, job.target, job.full_volume()
        self.checked_grid(target, model.project, volume.grid)
        look = model.project.appearance
        meshes = task.run(lambda: isosurface_meshes(volume, look, model.points, model.field))
        written = write_meshes(meshes, target.path, volume.labels, protect=target.protect, grid=volume.grid)
        if volume.labels.period is not None:
            return written
        cutoffs = replace(model.project.cutoffs, above=tuple(surface.level for surface in look.isosurfaces))
        amounts = amounts_of(model, volume, cutoffs, task.silent())
        sizes = [
            f"At or above {each.above:.14g}: a volume of {each.volume:.6g} {each.units['volume']}".rstrip()
            for each in amounts
            if each.moment is None
        ]
        against = contradiction_notes(list(contradictions(model, volume, amounts))) if sizes else []
        coarse = _coarseness_notes(model, volume, meshes, task.silent()) if sizes else []
        return replace(written, notes=(*against, *(f"{size}." for size in sizes), *coarse, *written.notes))


def _coarseness_notes(
    model: PreparedField, volume: Volume, meshes: list[SurfaceMesh], task: Task
) -> list[Note]:
    """Flat triangles cut the corners of a mask, and miss the parts of it that hold no node."""
    if not np.isnan(volume.values).any():
        return []
    # Without labels, the amounts are in the coordinates' own units, like the meshes.
    cutoffs = Cutoffs(above=tuple(mesh.level for mesh in meshes))
    amounts = amounts_of(model, replace(volume, labels=Labels()), cutoffs, task)
    sizes, notes = {each.above: each.volume for each in amounts}, []
    for mesh in (each for each in meshes if sizes[each.level]):
        first, second, third = (mesh.vertices - volume.grid.lower)[mesh.triangles.T]
        share = abs(float((first * np.cross(second, third)).sum())) / 6 / sizes[mesh.level]
        if abs(share - 1) > TOLERANCE:
            text = "The mesh at {level:.14g} encloses {share:.0%} of that; a finer grid{fix:aside} is closer."
            notes.append(Note("coarse-mesh", text, level=mesh.level, share=share, fix=Setting("res")))
    return notes
