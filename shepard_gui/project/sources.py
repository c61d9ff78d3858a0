"""Where a field's values come from: points, a volume in a file, or other fields."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import ClassVar, Self

from ..formats.atomic import PathLike
from ..formats.file_sets import Member, files_of, members_of
from ..model.errors import ParameterError
from ..model.settings.conditions import parse_condition
from ..model.settings.preparation import Preparation
from ..model.settings.read_options import ReadOptions
from ..model.settings.reference import Reference
from ..model.volume_layout import VolumeLayout
from ..shipped import DEFAULT_SAMPLE, SAMPLE_PREFIX, SAMPLES
from ..text.arithmetic import Expression


@dataclass(frozen=True)
class Source:
    """A file of points, to which a method is fitted."""

    kind: ClassVar[str] = "points"
    #: The names of the fields that it is calculated from.
    operands: ClassVar[tuple[str, ...]] = ()

    #: A file, a folder, a pattern, "-" for standard input, or "sample:NAME".
    path: str = SAMPLE_PREFIX + DEFAULT_SAMPLE
    options: ReadOptions = field(default_factory=ReadOptions)
    preparation: Preparation = field(default_factory=Preparation)
    reference: Reference = field(default_factory=Reference)
    #: Further paths, which make one input with the first.
    more: tuple[str, ...] = field(default=(), kw_only=True)

    @property
    def paths(self) -> tuple[str, ...]:
        return self.path, *self.more

    def with_paths(self, paths: PathLike | Sequence[PathLike]) -> Self:
        """The same way of reading, for another file or for several."""
        names = [os.fspath(each) for each in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
        if not names:
            raise ParameterError("The list of files is empty.")
        return replace(self, path=names[0], more=tuple(names[1:]))

    @property
    def name(self) -> str:
        """What its files are called, without their folder."""
        return Path(self.path).name + f" and {len(self.more):,} more" * bool(self.more)

    @property
    def members(self) -> list[Member]:
        """All its files. Those of a folder or a pattern are looked for anew, without the tables to join."""
        found = members_of(
            path if Source(path).sample is None else str(Source(path).file) for path in self.paths
        )
        joined = set(map(os.path.realpath, self.preparation.files))
        return [member for member in found if os.path.realpath(member.path) not in joined] or found

    @property
    def sample(self) -> str | None:
        return self.path.removeprefix(SAMPLE_PREFIX) if self.path.startswith(SAMPLE_PREFIX) else None

    @property
    def measured(self) -> str:
        """Says which of the file's quantities is the value. In a long table, a filter with = picks it."""
        picked = sorted(text for text in self.preparation.where if parse_condition(text).operator == "=")
        named = self.options.value or self.options.vector or self.options.speed
        return ", ".join(filter(None, [named, *picked, self.preparation.value_unit]))

    @property
    def file(self) -> Path:
        """The first, if there are several."""
        if self.sample is None:
            return Path(next(iter(files_of(self.path)), self.path))
        if self.sample not in SAMPLES:
            raise ParameterError(f"There is no sample {self.sample!r}; there are {', '.join(SAMPLES)}.")
        return SAMPLES[self.sample].path

    @property
    def border_file(self) -> Path:
        """The path as a border: a sample stands for its own."""
        if self.sample is None:
            return self.file
        border = SAMPLES[self.sample].border if self.sample in SAMPLES else None
        if border is None:
            raise ParameterError(f"There is no sample {self.sample!r} with a border.")
        return self.file.with_name(border)


@dataclass(frozen=True)
class VolumeFile(Source):
    """A file whose values lie on a regular grid, and are taken as they are."""

    kind = "volume"

    layout: VolumeLayout = field(default_factory=VolumeLayout)


@dataclass(frozen=True)
class Formula:
    """Arithmetic on earlier fields of the project, by their names, as in "top - base"."""

    kind: ClassVar[str] = "formula"

    expression: str

    def __post_init__(self) -> None:
        try:
            if not self.operands:
                raise ValueError("it names no field")
        except ValueError as error:
            raise ParameterError(f"Cannot calculate {self.expression[:60]!r}: {error}.") from None

    @cached_property
    def operands(self) -> tuple[str, ...]:
        return tuple(Expression(self.expression).names)


#: By the name that a project file has for each. `workflow/sources.py` makes their fields.
SOURCES = {each.kind: each for each in (Source, VolumeFile, Formula)}
