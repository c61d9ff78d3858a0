"""Sections, profiles and figures for print. They come from a volume's fit, or else from its values."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ..exports import sections
from ..model.task import Task
from ..model.volume import Volume
from ..workflow.sections import section_of
from .origin import model_behind, points_to_cut

if TYPE_CHECKING:
    import matplotlib.figure
    import pandas


def section(volume: Volume, path: Any) -> pandas.DataFrame:
    """The values on a vertical section, as ``--section`` writes them.

    Parameters
    ----------
    volume : Volume
        Its fit gives the values; without one, or once they were changed, they are linear between its nodes.
    path : sequence or str
        The path's (x, y) in order, the names of holes in order, or the name of a project's section.

    Returns
    -------
    pandas.DataFrame
        With the columns ``distance``, ``x``, ``y``, ``z`` and ``value``.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> volume = sg.interpolate(sg.Points([(0, 0, 0), (3, 4, 5)], [1, 2]), res=4)
    >>> float(sg.section(volume, [(0, 0), (3, 4)]).distance.max())
    5.0
    """
    import pandas

    model = model_behind(volume, {})
    cut = section_of(path, points_to_cut(volume, model), model.project.sections)
    return pandas.DataFrame(sections.section_values(model, cut, Task()))


def profile(volume: Volume, start: ArrayLike, end: ArrayLike | None = None) -> pandas.DataFrame:
    """The values along a line, or down a virtual borehole.

    Parameters
    ----------
    volume : Volume
        Its fit gives the values; without one, or once they were changed, they are linear between its nodes.
    start, end : array_like
        Two positions. Without an `end`, the line runs straight down at the (x, y) of `start`.

    Returns
    -------
    pandas.DataFrame
        With the columns of `section`. A method that has a variance adds ``lower_95`` and ``upper_95``.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> volume = sg.interpolate(sg.Points([(0, 0, 0), (3, 4, 5)], [1, 2]), "nearest", res=4)
    >>> sg.profile(volume, (0, 0, 0), (3, 4, 5)).value.iloc[[0, -1]].tolist()
    [1.0, 2.0]
    """
    import pandas

    return pandas.DataFrame(sections.profile_values(model_behind(volume, {}), start, end, Task()))


def figure(
    volume: Volume,
    path: str | os.PathLike[str] | None = None,
    *,
    section: Any = None,
    slice: str | tuple[str, float] | None = None,
    borehole: ArrayLike | None = None,
    **settings: Any,
) -> matplotlib.figure.Figure:
    """Draw a map, a slice, a section or a borehole for print, as ``--figure`` does.

    Parameters
    ----------
    volume : Volume
        Its fit gives the values; without one, or once they were changed, they are linear between its nodes.
    path : path, optional
        A .png, .svg or .pdf file to write.
    section : sequence or str, optional
        A path as for `section`.
    slice : str or tuple, optional
        An axis, or an axis and a position as in ``("z", -50)``, or ``"tilted"``.
    borehole : array_like, optional
        The (x, y) of a virtual borehole.
    **settings
        The command line's flags for figures and pictures, with underscores: among them ``title``,
        ``figure_size``, ``dpi``, ``contour_interval``, ``contours``, ``caption`` and ``colour_map``.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import shepard_gui as sg
    >>> volume = sg.interpolate(sg.read_points("sample:franke"))
    >>> drawn = sg.figure(volume, "franke.pdf", title="Franke's surface", contour_interval=0.1)
    """
    model = model_behind(volume, settings)
    if section is not None:
        section = section_of(section, points_to_cut(volume, model), model.project.sections)
    return sections.figure(model, path, Task(), section=section, slice=slice, borehole=borehole)
