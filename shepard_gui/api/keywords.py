"""Python's keywords: each is a flag of the command line, with underscores for dashes."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any, TypeVar

import numpy as np

from ..model.datetimes import as_seconds
from ..model.errors import ParameterError, ShepardWarning
from ..model.parameters import Parameter
from ..model.times import PARSERS
from ..project.document import Project
from ..project.keywords import with_settings
from ..project.parts import described_in
from ..text.times import Duration

P = TypeVar("P", bound=Project)


def project_with(
    project: P, settings: Mapping[str, Any], parts: Iterable[str], also: Iterable[str] = ()
) -> P:
    """The project with the settings, which may be those of its named `parts`, or among `also`."""
    return with_settings(project, plain_settings(project, settings, parts, also))  # type: ignore[return-value]


def plain_settings(
    project: Project, settings: Mapping[str, Any], parts: Iterable[str], also: Iterable[str] = ()
) -> dict[str, Any]:
    """The settings as a project holds them, or a TypeError for one that is not known."""
    described = {key: each for part in parts for key, each in described_in(getattr(project, part)).items()}
    known = [*described, *also]
    for unknown in settings.keys() - set(known):
        near = difflib.get_close_matches(unknown.replace("color", "colour"), known, 1)
        hint = f"did you mean {near[0]}?" if near else f"there are {', '.join(known)}."
        raise TypeError(f"There is no setting {unknown!r} here; {hint}")
    return {key: _plain(value, described.get(key)) for key, value in settings.items()}


def warn_of(notes: Iterable[str], depth: int = 1) -> None:
    """Warn the caller of the public function that calls this, which is `depth` calls away."""
    for note in notes:
        warnings.warn(ShepardWarning(note), stacklevel=2 + depth)


def _plain(value: Any, described: Parameter | None) -> Any:
    if described is None or value is None:
        return value
    if described.metavar in PARSERS:
        if isinstance(value, timedelta | np.timedelta64):
            return Duration(as_seconds(value))
        return PARSERS[described.metavar](value) if isinstance(value, str) else as_seconds(value)
    if described.kind == "text" and not described.repeated and isinstance(value, tuple | list):
        return ",".join(map(str, value))  # Sentinels, or a size as (width, height).
    if described.kind in ("number", "whole") and isinstance(value, bool):
        raise ParameterError(f"{described.keyword} must be a number, not {value}.")
    return None if described.kind != "text" and _is_auto(value, described) else value


def _is_auto(value: Any, described: Parameter) -> bool:
    return isinstance(value, str) and value == "auto" and value not in (*described.words, *described.choices)
