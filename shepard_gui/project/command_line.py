"""A project, or a method, as the flags that ask for it."""

from __future__ import annotations

import dataclasses
import os
import shlex
from pathlib import Path
from typing import Any

from ..formats.file_sets import is_pattern
from ..methods.base import Method
from ..model.notes import negated
from ..model.parameters import parameters_of
from ..model.settings.cutoffs import Cutoffs
from ..model.settings.figure_style import FigureStyle
from ..model.settings.sampling import Sampling
from ..model.settings.sections import Sections
from ..model.volume_layout import VolumeLayout
from ..text.times import Duration
from ..validation.scheme import Scheme
from .document import Project
from .held_points import is_held
from .keywords import layout_of
from .parts import parts_of
from .picture_settings import picture_settings_of
from .sources import VolumeFile

#: Stands for the file of a border that was given as vertices.
BORDER_PLACEHOLDER = "BORDER_FILE"


def command_line(project: Project) -> str:
    """A command that computes the project's volume, and with `--screenshot` would draw it alike."""
    if (words := _words_for_volume(project)) is None:
        return "shepard --project PROJECT_FILE --output volume.raw"
    source = project.source
    stem = source.sample or (source.file if is_pattern(source.path) else Path(source.path)).stem
    if drawn := _figure_flags(project):
        words += [*drawn, "--figure", f"{stem}_figure.pdf"]
    return join([*words, "--output", f"{stem}_volume.raw"])


def words_for_report(project: Project) -> list[str] | None:
    """All of a command but its outputs, with the scores' and amounts' flags; None if it takes a project."""
    words = _words_for_volume(project)
    if words is None or BORDER_PLACEHOLDER in words or is_held(project.source.path):
        return None
    if (camera := project.camera) is not None:
        words += ["--view", _text(camera.azimuth), _text(camera.elevation)]
    return [*words, *_figure_flags(project), *flags_of(project.validation), *flags_of(project.cutoffs)]


def _figure_flags(project: Project) -> list[str]:
    return [*_section_flags(project.sections), *flags_of(project.sections), *flags_of(project.figure)]


def _words_for_volume(project: Project) -> list[str] | None:
    source = project.source
    is_volume = isinstance(source, VolumeFile) and source.layout in (VolumeLayout(), layout_of(project.grid))
    if len(project.layers) > 1 or not (project.field.is_fitted or is_volume):
        return None
    words = ["shepard", "--volume" if is_volume else "--input", source.path]
    words += [word for path in source.more for word in ("--input", path)]
    # These belong to other commands and outputs.
    idle = (*[Method] * is_volume, Scheme, FigureStyle, Sections, Sampling, Cutoffs)
    for settings in (part for part in parts_of(project) if not isinstance(part, idle)):
        words += method_flags(settings) if isinstance(settings, Method) else flags_of(settings)
    for setting in picture_settings_of(project.appearance):
        words += [setting.flag] if setting.value is True else [setting.flag, _text(setting.value)]
    return words


def _section_flags(sections: Sections) -> list[str]:
    words, before = [], Sections()
    for section in sections.vertical:
        words += ["--section", f"{section.name}: " * (section.name != before.next_name) + section.path_text]
        before = before.with_section(section)
    return words


def method_flags(method: Method) -> list[str]:
    """The words of a command line that ask for this method with these parameters."""
    return ["--method", method.name, *flags_of(method)]


def flags_of(settings: Any) -> list[str]:
    """The flags for the described fields that differ from their defaults."""
    defaults = {field.name: field.default for field in dataclasses.fields(settings)}
    words: list[str] = []
    for name, described in parameters_of(settings).items():
        value = getattr(settings, name)
        if value == defaults[name]:
            continue
        if described.kind == "switch":
            words.append(described.flag if value else negated(described.flag))
        elif described.kind == "polygon":
            words += [described.flag, getattr(value, "file", None) or BORDER_PLACEHOLDER]
        else:
            for each in described.each_of(value):
                words += [described.flag, *map(_text, each if described.kind == "numbers" else [each])]
    return words


def join(words: list[str]) -> str:
    """The words as one command line, quoted for this system's shell."""
    return " ".join(map(quoted_for_windows, words)) if os.name == "nt" else shlex.join(words)


def quoted_for_windows(word: str) -> str:
    """Python quotes only spaces, but cmd and PowerShell would also act on the < of a filter, or a comma."""
    import subprocess

    text = subprocess.list2cmdline([word])
    return f'"{text}"' if set(word) & set("<>&|^,;()'") and not text.startswith('"') else text


def _text(value: Any) -> str:
    is_number = isinstance(value, float) and not isinstance(value, Duration)
    return repr(float(value)).removesuffix(".0") if is_number else str(value)
