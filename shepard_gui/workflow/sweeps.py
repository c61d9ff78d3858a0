"""A project at each of many values of one numeric setting."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..model.errors import ParameterError
from ..model.notes import Note, Setting, keyword_of
from ..model.parameters import Parameter
from ..model.task import Task
from ..model.times import PARSERS
from ..project.document import Project
from ..project.keywords import with_settings
from ..project.parts import described_in
from .loading import load
from .prepared import PreparedField
from .preparing import prepare

SWEEP_FRAMES = 24
_ISO = Parameter(label="Isosurface", help="", flag="--iso")


def sweepable(project: Project) -> dict[str, Parameter]:
    """By keyword, the settings of one number that can change its picture; the method's come first."""
    parts = ("method", "quantity", "mask", "grid", "appearance", "surroundings", "sections", "source")
    return {
        keyword: each
        for part in parts
        for keyword, each in described_in(getattr(project, part)).items()
        if each.kind in ("number", "whole") and not each.repeated and each.metavar not in PARSERS
    } | {"iso": _ISO}


class Sweep(NamedTuple):
    """A setting, by its flag or its keyword, and its first and last value."""

    setting: str
    first: float
    last: float

    @classmethod
    def of(cls, given: Any) -> Sweep:
        try:
            setting, first, last = given
            sweep = cls(setting.lstrip("-"), float(first), float(last))
            if 0 < abs(sweep.last - sweep.first) < math.inf:
                return sweep
        except (AttributeError, TypeError, ValueError):
            pass
        text = "A sweep{option:aside} is the name of a setting and two different numbers."
        raise ParameterError(Note("invalid-setting", text, option=Setting("sweep")))

    def names(self, described: Parameter) -> bool:
        return self.setting.lower() in (described.flag[2:].lower(), keyword_of(described.flag).lower())

    def projects(self, project: Project) -> list[tuple[Project, str]]:
        """Each with its caption, which states exactly the value that it has."""
        known = sweepable(project)
        if (described := next(filter(self.names, known.values()), None)) is None:
            text = "With the method {method} there is no number {name} to sweep; there are {known}."
            facts = {"method": project.method.name, "name": self.setting, "known": ", ".join(known)}
            raise ParameterError(Note("invalid-setting", text, **facts))
        return [
            (with_settings(project, {described.keyword: value}), f"{described.label} = {value:.12g}")
            for value in self._values(described)
        ]

    def models(self, model: PreparedField, task: Task) -> Iterator[tuple[PreparedField, str, Task]]:
        """Each fitted in its turn, with its caption and its part of the task."""
        projects, latest = self.projects(model.project), model
        for index, (project, caption) in enumerate(projects):
            part = task.part(index / len(projects), (index + 1) / len(projects))
            is_read = project.source == model.project.source
            points = model.source_points if is_read else load(project.source, part.silent()).points
            keeps_grid = is_read and project.grid == model.project.grid
            latest = prepare(project, points, part.silent(), latest, model.grid if keeps_grid else None)
            yield latest, caption, part

    def _values(self, described: Parameter) -> list[float]:
        """Round, and by ratio where the setting's slider is."""
        by_ratio = described.logarithmic and min(self.first, self.last) > 0
        values = (np.geomspace if by_ratio else np.linspace)(self.first, self.last, SWEEP_FRAMES)
        if described.kind == "whole":
            return list(dict.fromkeys(round(value) for value in values.tolist()))
        places = 1 - np.floor(np.log10(np.abs(np.diff(values)))).astype(int)
        return [self.first, *map(round, values[1:-1].tolist(), places.tolist()), self.last]
