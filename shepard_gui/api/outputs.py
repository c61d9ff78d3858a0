"""Shorthands for exporting a volume and its contours."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..exports.base import Target
from ..exports.kinds.contours import ContourExport
from ..exports.kinds.volume import VolumeExport
from ..exports.registry import export
from ..formats.atomic import PathLike, Written, require_writable
from ..formats.writers import registry
from ..formats.writers.transfer import Transfer
from ..model.errors import ParameterError
from ..model.notes import Note
from ..model.parameters import parameters_of
from ..model.settings.export_options import ExportOptions
from ..model.settings.figure_style import FigureStyle
from ..model.task import Task
from ..model.volume import Volume, VolumeStream
from ..project.document import Project
from ..project.parts import described_in, with_keywords
from ..workflow.idle import idle_notes
from .keywords import warn_of
from .origin import model_behind, model_of_values, require_volume

#: The notes which say that the file is not what its name or its volume would suggest.
_SURPRISES = (
    "uneven-times",
    "unknown-suffix",
    "digits-lost",
    "resampled",
    "shared-projection",
    "no-crs",
    "crowded-bytes",
)
_DEFAULTS = ExportOptions()


def write_volume(
    volume: Volume | VolumeStream,
    path: PathLike,
    format: str | None = None,
    *,
    options: ExportOptions = _DEFAULTS,
    transfer: Transfer | None = None,
    task: Task | None = None,
    protect: Iterable[PathLike] = (),
    **settings: Any,
) -> Written:
    """Write a volume, with its reference system and units where the format can hold them.

    Parameters
    ----------
    volume : Volume
    path : path
        It appears whole or not at all.
    format : str, optional
        A name as on the command line, such as "vpt". By default the path's suffix decides; one that no
        program claims gets raw float32 and a warning.
    options, transfer, task, protect : optional
        The settings as one object, colours in place of the picture's, progress and cancel, and files
        never to overwrite.
    **settings
        The command line's flags for 8-bit output and slices, with underscores: ``range``, ``log_mapping``,
        ``proportions``, ``slice_axis``, ``slice_index`` and ``all_slices``.

    Returns
    -------
    Written
        Its ``paths`` are the files, and its ``notes`` say what to type into VPT.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> volume = sg.interpolate(sg.Points([(0, 0), (20, 10)], [1, 5]), cell_size=2)
    >>> [path.name for path in sg.write_volume(volume, "map.tif").paths]
    ['map.tif']
    """
    names = [keyword for keyword in described_in(options) if keyword != "shapes"]
    if unknown := [keyword for keyword in settings if keyword not in names]:
        raise ParameterError(f"write_volume has no setting {unknown[0]!r}, only {', '.join(names)}.")
    options, task, kind = with_keywords(options, settings), task or Task(), VolumeExport()
    target = Target(Path(path), kind.name, format, options, transfer, protect=tuple(protect))
    if isinstance(volume, VolumeStream):
        # It can be read only once, so nothing is chosen from its values.
        written = registry.write_volume(
            volume, path, format, options=options, transfer=transfer, task=task, protect=target.protect
        )
    else:
        require_volume(volume)
        require_writable(path, target.protect)
        has_vectors = volume.origin is not None and volume.origin.points.vectors is not None
        needs_fit = has_vectors or "colour_map" in kind.heeded(target)
        model = model_behind(volume, {}) if needs_fit else model_of_values(volume, Project())
        written = export(model, replace(volume, _is_private=True), target, task)
    asked = [
        p.keyword for n, p in parameters_of(options).items() if getattr(options, n) != getattr(_DEFAULTS, n)
    ]
    idle = (
        {*asked} - {*kind.heeded(target)},
        f"on this kind of file ({registry.format_for(path, format).title})",
    )
    warn_of([*surprises_in(written), *idle_notes(asked, [idle])])
    return written


def write_contours(
    volume: Volume,
    path: PathLike,
    contours: Iterable[float] | None = None,
    *,
    contour_interval: float | None = None,
    shapes: str | None = None,
    slice_index: int | None = None,
) -> Written:
    """Write a volume's isolines or filled bands for a GIS.

    Parameters
    ----------
    volume : Volume
    path : path
        A GeoPackage (.gpkg), GeoJSON (.geojson) or a shapefile (.shp).
    contours : sequence of float, optional
        The levels; by default about ten round ones.
    contour_interval : float, optional
        A level at every multiple of this.
    shapes : {"isolines", "bands"}, optional
        By default isolines, and in a GeoPackage bands as a second layer.
    slice_index : int, optional
        The one level or time step to trace, from 0; by default all.

    Returns
    -------
    Written
        Its ``paths`` are the files.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> volume = sg.interpolate(sg.Points([(0, 0), (20, 10)], [1, 5]), sg.BasicShepard())
    >>> print(*sg.write_contours(volume, "map.gpkg", [2, 4]).notes)
    The file holds 2 isolines and 3 bands.
    """
    model = model_behind(volume, {})
    style = FigureStyle(contours=contours, contour_interval=contour_interval)  # type: ignore[arg-type]
    project = replace(
        model.project, figure=style, appearance=replace(model.project.appearance, isosurfaces=())
    )
    target = Target(
        Path(path), ContourExport.name, options=ExportOptions(shapes=shapes, slice_index=slice_index)
    )
    written = export(replace(model, project=project), replace(volume, _is_private=True), target, Task())
    warn_of(surprises_in(written))
    return written


def surprises_in(written: Written) -> list[Note]:
    return [note for note in written.notes if isinstance(note, Note) and note.code in _SURPRISES]
