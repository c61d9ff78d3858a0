"""Everything that decides the volume and its picture, as one immutable value."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from ..fields.masks import Mask
from ..fields.quantity import Quantity
from ..fields.time_series import TimeChoice
from ..methods.base import Method
from ..methods.shepard import ModifiedShepard
from ..model.errors import ParameterError
from ..model.settings.appearance import Appearance, Camera
from ..model.settings.conditions import parse_condition
from ..model.settings.cutoffs import Cutoffs
from ..model.settings.figure_style import FigureStyle
from ..model.settings.preparation import Preparation
from ..model.settings.read_options import ReadOptions
from ..model.settings.reference import Reference
from ..model.settings.sections import Sections
from ..model.settings.surroundings import Surroundings
from ..shipped import DEFAULT_SAMPLE, SAMPLE_PREFIX, SAMPLES
from ..validation.scheme import Scheme
from .grid_choice import GridChoice
from .memory import Memory


@dataclass(frozen=True)
class Source:
    #: A file, "-" for standard input, or "sample:NAME".
    path: str = SAMPLE_PREFIX + DEFAULT_SAMPLE
    options: ReadOptions = field(default_factory=ReadOptions)
    preparation: Preparation = field(default_factory=Preparation)
    reference: Reference = field(default_factory=Reference)

    @property
    def sample(self) -> str | None:
        return self.path.removeprefix(SAMPLE_PREFIX) if self.path.startswith(SAMPLE_PREFIX) else None

    @property
    def measured(self) -> str:
        """Says which of the file's quantities is the value. In a long table, a filter with = picks it."""
        picked = sorted(text for text in self.preparation.where if parse_condition(text).operator == "=")
        return ", ".join(filter(None, [self.options.value, *picked, self.preparation.value_unit]))

    @property
    def file(self) -> Path:
        if self.sample is None:
            return Path(self.path)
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


@dataclass(frozen=True, kw_only=True)
class Project:
    source: Source = field(default_factory=Source)
    method: Method = field(default_factory=ModifiedShepard)
    grid: GridChoice = field(default_factory=GridChoice)
    quantity: Quantity = field(default_factory=Quantity)
    mask: Mask = field(default_factory=Mask)
    surroundings: Surroundings = field(default_factory=Surroundings)
    time: TimeChoice = field(default_factory=TimeChoice)
    validation: Scheme = field(default_factory=Scheme)
    appearance: Appearance = field(default_factory=Appearance)
    figure: FigureStyle = field(default_factory=FigureStyle)
    sections: Sections = field(default_factory=Sections)
    cutoffs: Cutoffs = field(default_factory=Cutoffs)
    memory: Memory = field(default_factory=Memory)
    #: None frames the whole box.
    camera: Camera | None = None

    def __post_init__(self) -> None:
        preparation = self.source.preparation
        if preparation.period != (period := preparation.composite and self.quantity.period):
            source = replace(self.source, preparation=replace(preparation, period=period))
            object.__setattr__(self, "source", source)

    @property
    def recipe(self) -> Self:
        """The project without its looks: two projects with equal recipes have the same volume."""
        return replace(
            self,
            surroundings=self.surroundings.recipe,
            validation=Scheme(),
            appearance=Appearance(),
            figure=FigureStyle(),
            sections=Sections(),
            cutoffs=Cutoffs(),
            memory=Memory(),
            camera=None,
        )

    @property
    def grounds(self) -> tuple[object, ...]:
        """All that decides the numbers which a method is fitted to."""
        return self.source, self.time.step, self.quantity.transform

    @property
    def series(self) -> Self:
        """The recipe, whichever moment is shown: it stays equal while time plays."""
        return self.recipe.at(None if self.time.moment is None else 0.0)

    def at(self, moment: float | None) -> Self:
        return replace(self, time=replace(self.time, moment=moment))
