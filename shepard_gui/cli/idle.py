"""The flags that can have no effect on what a command makes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..exports.base import AROUND
from ..model.notes import Note, Setting, keyword_of
from ..project.parts import described_in
from ..workflow import idle
from ..workflow.idle import without
from .flags import AUTO, Given

if TYPE_CHECKING:
    from ..datasets.preparation.prepared import PreparedReading
    from ..exports.request import Request
    from ..project.document import Project


def idle_flags(
    project: Project, reading: PreparedReading, given: Given, command: str, files: Request | None
) -> list[Note]:
    """`command` is "compute", "measure" and so on; empty for the window, where any setting may show.

    `files` are those that "compute" writes.
    """
    asked = [keyword_of(flag) for flag, value in given.items() if value is not None]
    is_tuned = "--tune" in given or given.get("--method") == AUTO
    others = [given[flag] for flag in ("--at", "--against") if flag in given]
    reasons = list(idle.idle_in_reading(project, reading, others))
    reasons += idle.idle_in_field(project, reading.points, asked, is_tuned)
    is_solid = reading.points.dimensions == 3 and project.grid.res_z != 1
    reasons += idle.idle_in_amounts(project, reading.points.labels, is_solid)
    if files is not None:
        if not given.keys() & {"--report", "--save-project"}:
            reasons.append((described_in(project.cutoffs), without("report")))
        reasons += files.idle(project, "--save-project" in given)
        is_only_table = "--at" in given and len(files.targets) == 1 and "--save-project" not in given
        if is_only_table and not project.quantity.kind.needs_grid and not is_tuned:
            reasons.append((described_in(project.grid), "on the values at given locations"))
        reasons += idle.idle_in_appearance(project, reading.points)
    if command == "measure":
        reasons.append((AROUND, "on amounts"))
        if reading.points.dimensions == 2:
            text = "on the amounts of a map; {fix} gives cut and fill against a surface"
            reasons.append((["terrain"], Note("use-base", text, fix=Setting("base"))))
        if "--base" in given:
            others = [
                keyword for keyword in described_in(project.cutoffs) if keyword not in ("base", "length_unit")
            ]
            reasons.append((others, "on cut and fill"))
    has_interval = (command in ("measure", "") or "--report" in given) and project.quantity.kind.is_estimate
    if project.quantity.kind.is_simulated or (has_interval and project.quantity.realisations):
        asked = [key for key in asked if key not in ("seed", *["realisations"] * has_interval)]
    if command == "suggest":
        asked = [keyword for keyword in asked if keyword != "threshold"]
        reasons.append((AROUND, "on the places"))
    scheme = described_in(project.validation)
    region = [*described_in(project.grid), "mask_distance", "mask_hull"]
    if "--against" in given and not is_tuned:
        reasons.append(([*scheme, *region], "on the scores at separate points"))
    if command == "validate" and not is_tuned and project.validation.kind not in ("default", "matched"):
        reasons.append((region, "on scores that are not matched to the grid"))
    if command in ("compute", "measure", "suggest") and not (
        is_tuned or given.keys() & {"--save-project", "--report"}
    ):
        reasons.append((scheme, without("tune")))
    if project.validation.kind == "loo":
        reasons.append((["folds"], "where one point is left out at a time"))
    if given.get("--method") == AUTO:
        reasons.append((["tune"], "where every method is tuned anyway"))
    return idle.idle_notes(asked, reasons)
