"""The flags that can have no effect on what a command makes."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ..exports.targets import kind_for
from ..formats.writers.registry import format_for
from ..model.notes import Note, keyword_of
from ..model.parameters import parameters_of
from ..model.settings.export_options import ExportOptions
from ..project.parts import described_in
from ..workflow import idle
from ..workflow.idle import Idle, without
from .flags import AUTO, Given

if TYPE_CHECKING:
    from ..datasets.preparation.prepared import PreparedReading
    from ..project.document import Project

_CUTS = ("section", "slice", "slice_dip", "borehole")
_SCALE = ("colour_range", "log_colours", "follow_skew", "colour_steps")
_COLOURS = ("colour_map", "reverse_colours", *_SCALE)
_LEVELS = ("contours", "contour_interval")
_AROUND = ("overlay", "overlay_opacity", "show_coasts", "show_scale_bar")
_TILT = ("slice_dip_direction", "slice_through")
_PAGE = ("figure_size", "dpi", "title", "caption")
_ON_PAPER = (
    "iso",
    "samples_within",
    "extrapolation",
    "show_points",
    "show_colour_bar",
    "isolines",
    "exaggeration",
)
#: Of the flags for looks and for files, those that each kind of output heeds. A picture heeds all looks.
_HEEDED = {
    "volume": ("format", "resample", "frames"),
    "contours": (*_LEVELS, *_SCALE, "iso", "shapes", "slice_index", "frames"),
    "surfaces": (*_COLOURS, "iso", "iso_colour", "iso_opacity", "frames"),
    "cut": (*_CUTS, *_TILT, "format", "frames"),
    "figure": (*_COLOURS, *_LEVELS, *_CUTS, *_TILT, *_AROUND, *_PAGE, *_ON_PAPER, "frames"),
}


def idle_flags(project: Project, reading: PreparedReading, given: Given, command: str) -> list[Note]:
    """`command` is "compute", "measure" or "validate"; empty for the window, where any setting may show."""
    asked = [keyword_of(flag) for flag, value in given.items() if value is not None]
    is_tuned = "--tune" in given or given.get("--method") == AUTO
    others = [given[flag] for flag in ("--at", "--against") if flag in given]
    reasons = list(idle.idle_in_reading(project, reading, others))
    reasons += idle.idle_in_field(project, reading.points, asked, is_tuned)
    reasons += idle.idle_in_amounts(project, reading.points.labels)
    if command == "compute":
        reasons += (*_idle_in_outputs(project, given, is_tuned), *idle.idle_in_looks(project, reading.points))
    if command == "measure":
        reasons.append((_AROUND, "on amounts"))
    scheme = described_in(project.validation)
    region = [*described_in(project.grid), "mask_distance", "mask_hull"]
    if "--against" in given and not is_tuned:
        reasons.append(([*scheme, *region], "on the scores at separate points"))
    if command == "validate" and not is_tuned and project.validation.kind not in ("default", "matched"):
        reasons.append((region, "on scores that are not matched to the grid"))
    if command in ("compute", "measure") and not (is_tuned or "--save-project" in given):
        reasons.append((scheme, without("tune")))
    if project.validation.kind == "loo":
        reasons.append((["folds"], "where one point is left out at a time"))
    if given.get("--method") == AUTO:
        reasons.append((["tune"], "where every method is tuned anyway"))
    return idle.idle_notes(asked, reasons)


def _idle_in_outputs(project: Project, given: Given, is_tuned: bool) -> Iterator[Idle]:
    kinds, options = _kinds(given), parameters_of(ExportOptions)
    looks = {*described_in(project.appearance), *described_in(project.sections), *_AROUND, *_CUTS, *_LEVELS}
    looks |= {"iso", "iso_colour", "iso_opacity", "opacity", "view"}
    heeded = {keyword for kind in kinds for keyword in _HEEDED.get(kind, ())}
    if "volume" in kinds:
        written = format_for(given["--output"], given.get("--format"))
        heeded |= {options[name].keyword for name in written.options}
        heeded |= {*_COLOURS} if "range" in written.options else set()
        heeded |= {"opacity"} if "proportions" in written.options else set()
        heeded |= {"filter"} if "--resample" in given else set()
    if "picture" in kinds:
        heeded |= {*looks, "size", "frames"}
    if "--save-project" in given:
        heeded |= {*looks, *_PAGE}
    else:
        yield from _idle_looks(project, given)
    yield {*_CUTS} - heeded, "here; --figure draws it, and an --output in CSV has its values"
    yield {*_PAGE} - heeded, without("figure")
    yield {"size"} - heeded, without("screenshot")
    of_files = {"format", "resample", "frames", *(each.keyword for each in options.values())}
    yield {*looks, *of_files} - heeded, "on what is written here"
    if "--all-slices" in given:
        yield ["slice_index"], "where every slice is written"
    if "--save-project" in given:
        return
    if kinds == {"values"} and not project.quantity.kind.needs_grid and not is_tuned:
        yield described_in(project.grid), "on the values at given locations"
    if "--frames" in given and not kinds & {"values", "spline"}:
        yield ["moment"], "where every time step is written"


def _idle_looks(project: Project, given: Given) -> Iterator[Idle]:
    """Those that only refine another, which is not set."""
    if not project.surroundings.overlays:
        yield ["overlay_opacity"], without("overlay")
    if project.sections.dip is None:
        yield _TILT, without("slice_dip")
    if project.appearance.cutaway == "none":
        yield ["cut_far_side"], without("cutaway")
    if not (project.sections.vertical or "--section" in given):
        yield ["show_fences"], without("section")
    if project.figure.contours is not None:
        yield ["contour_interval"], "where the levels are listed"


def _kinds(given: Given) -> set[str]:
    kinds = {kind for flag, kind in (("--figure", "figure"), ("--screenshot", "picture")) if flag in given}
    if "--at" in given:
        return {*kinds, "values"}
    if "--output" not in given:
        return kinds
    as_csv = given.get("--format", Path(given["--output"]).suffix[1:].lower()) == "csv"
    if as_csv and any(keyword_of(flag) in _CUTS for flag in given):
        return {*kinds, "cut"}
    kind = "volume" if "--format" in given else kind_for(given["--output"])
    return {*kinds, "picture" if kind == "animation" else kind}
