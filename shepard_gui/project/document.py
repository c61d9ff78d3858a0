"""Everything that decides a project's fields and their picture, as one immutable value."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from ..fields.masks import Mask
from ..fields.quantity import Quantity
from ..fields.time_series import TimeChoice
from ..fields.value_types import Continuous, value_type
from ..methods.base import Method
from ..methods.shepard import ModifiedShepard
from ..model.errors import ParameterError
from ..model.settings.appearance import Appearance, Camera
from ..model.settings.cutoffs import Cutoffs
from ..model.settings.figure_style import FigureStyle
from ..model.settings.sampling import Sampling
from ..model.settings.sections import Sections
from ..model.settings.surroundings import Surroundings
from ..validation.scheme import Scheme
from .grid_choice import GridChoice
from .memory import Memory
from .sources import Formula, Source

#: A project's objects of settings, as its attributes name them for the selected field and layer.
PARTS = (
    *("source", "method", "grid", "quantity", "mask", "surroundings", "time", "validation", "appearance"),
    *("figure", "sections", "sampling", "cutoffs", "memory"),
)
#: The settings of an `Appearance` that hold for the whole picture, and so are the same in every layer.
OF_PICTURE = (
    *("show_axes", "slices", "cutaway", "cut_far_side", "relief", "exaggeration", "flip_z", "background"),
    "light",
)


@dataclass(frozen=True, kw_only=True)
class ProjectField:
    """One field of a project: where its values come from, and all that is set for it alone."""

    #: Layers and formulas refer to it by this.
    name: str = "value"
    #: Whether legends and files call it by that name too, and not by its column's.
    is_named: bool = False
    source: Source | Formula = dataclasses.field(default_factory=Source)
    method: Method = dataclasses.field(default_factory=ModifiedShepard)
    grid: GridChoice = dataclasses.field(default_factory=GridChoice)
    quantity: Quantity = dataclasses.field(default_factory=Quantity)
    mask: Mask = dataclasses.field(default_factory=Mask)
    #: Its moment is the same in every field.
    time: TimeChoice = dataclasses.field(default_factory=TimeChoice)
    cutoffs: Cutoffs = dataclasses.field(default_factory=Cutoffs)
    memory: Memory = dataclasses.field(default_factory=Memory)

    def __post_init__(self) -> None:
        if isinstance(self.source, Formula):
            return
        preparation = self.source.preparation
        if preparation.period != (period := preparation.composite and self.quantity.period):
            source = replace(self.source, preparation=replace(preparation, period=period))
            object.__setattr__(self, "source", source)

    @property
    def is_fitted(self) -> bool:
        """Whether its method has any effect."""
        return type(self.source) is Source

    @property
    def value_type(self) -> Continuous:
        return value_type(self.quantity.period)


@dataclass(frozen=True)
class PictureLayer:
    """One field, by its name, drawn in one way."""

    field: str
    appearance: Appearance = dataclasses.field(default_factory=Appearance)
    shown: bool = True
    #: Its contour levels and their interval, while it is not selected. The selected layer's are in `figure`.
    contours: tuple[str | None, float | None] = (None, None)


def _of_field(name: str) -> property:
    return property(lambda project: getattr(project.field, name))


@dataclass(frozen=True, init=False)
class Project:
    """A list of fields, the layers that draw them, and the settings that they share.

    One layer is selected. `source`, `method`, `appearance` and the like are those of that layer and its
    field, as attributes, in the constructor and in `dataclasses.replace`. So code that works on one field
    takes a project, and is given `project.select(name)` for another. The `source` of a calculated field
    is that of its first operand, and cannot be changed through it; `field.source` is its formula.
    """

    fields: tuple[ProjectField, ...]
    #: At least one for each field; the constructor adds those that are missing.
    layers: tuple[PictureLayer, ...]
    #: An index of `layers`.
    selected: int
    surroundings: Surroundings
    validation: Scheme
    figure: FigureStyle
    sections: Sections
    sampling: Sampling
    #: None frames the whole box.
    camera: Camera | None

    if TYPE_CHECKING:  # Declared as data, since `replace` takes them.
        source: Source
        method: Method
        grid: GridChoice
        quantity: Quantity
        mask: Mask
        time: TimeChoice
        cutoffs: Cutoffs
        memory: Memory
        appearance: Appearance
    else:
        source = property(lambda project: _file_behind(project.fields, project.field.name))
        method, grid, quantity = map(_of_field, ("method", "grid", "quantity"))
        mask, time, cutoffs, memory = map(_of_field, ("mask", "time", "cutoffs", "memory"))
        appearance = property(lambda project: project.layers[project.selected].appearance)

    def __init__(
        self,
        *,
        source: Source | None = None,
        method: Method | None = None,
        grid: GridChoice | None = None,
        quantity: Quantity | None = None,
        mask: Mask | None = None,
        surroundings: Surroundings | None = None,
        time: TimeChoice | None = None,
        validation: Scheme | None = None,
        appearance: Appearance | None = None,
        figure: FigureStyle | None = None,
        sections: Sections | None = None,
        sampling: Sampling | None = None,
        cutoffs: Cutoffs | None = None,
        memory: Memory | None = None,
        camera: Camera | None = None,
        fields: Sequence[ProjectField] = (),
        layers: Sequence[PictureLayer] = (),
        selected: int = 0,
    ) -> None:
        fields = fields or [ProjectField()]
        drawn = {layer.field for layer in layers}
        layers = [*layers, *(PictureLayer(each.name) for each in fields if each.name not in drawn)]
        _require_consistent(fields, layers, selected)
        source = None if source == _file_behind(fields, layers[selected].field) else source
        own: dict[str, Any] = {"source": source, "method": method, "grid": grid, "quantity": quantity}
        own |= {"mask": mask, "time": time, "cutoffs": cutoffs, "memory": memory}
        vars(self).update(
            fields=_with_parts(fields, layers[selected].field, own),
            layers=_with_appearance(layers, selected, appearance or layers[selected].appearance),
            selected=selected,
            surroundings=surroundings or Surroundings(),
            validation=validation or Scheme(),
            figure=figure or FigureStyle(),
            sections=sections or Sections(),
            sampling=sampling or Sampling(),
            camera=camera,
        )

    @property
    def field(self) -> ProjectField:
        """That of the selected layer."""
        return _named(self.fields, self.layers[self.selected].field)

    def select(self, name: str) -> Self:
        """The project with the first layer of the field of that name selected."""
        names = [layer.field for layer in self.layers]
        if name not in names:
            raise ParameterError(f"There is no field {name!r}; there are {', '.join(dict.fromkeys(names))}.")
        return self.select_layer(names.index(name))

    def select_layer(self, index: int) -> Self:
        """The project with another of its `layers` selected."""
        if index == self.selected:
            return self
        layers, figure = list(self.layers), self.figure
        levels, interval = layers[index].contours
        layers[index] = replace(layers[index], contours=(None, None))
        layers[self.selected] = replace(
            layers[self.selected], contours=(figure.contours, figure.contour_interval)
        )
        figure = replace(figure, contours=levels, contour_interval=interval)
        return replace(self, layers=tuple(layers), selected=index, figure=figure)

    def drawn_as(self, is_solid: bool) -> str:
        """How the selected layer is drawn: on a map or a plane, or with `is_solid` in a box."""
        if self.appearance.draw is not None:
            return self.appearance.draw
        if self.source.options.has_vectors and self.shows_estimate:
            return "arrows"
        is_taken = any(layer.shown and layer.appearance.draw == "fill" for layer in self.layers)
        return (
            "fill" if self.field is self.fields[0] and not is_taken else "surfaces" if is_solid else "lines"
        )

    @property
    def follows_first_grid(self) -> bool:
        """Whether the selected field takes the first field's nodes, as it does while both ask alike."""
        field, first = self.field, self.fields[0]
        return field is not first and field.grid == first.grid and field.source.kind != "volume"

    @property
    def maps_columns(self) -> bool:
        """Whether the selected field is a map of a volume's columns, or is calculated from such alone."""
        operands = [self.select(name).maps_columns for name in self.field.source.operands]
        return self.quantity.kind.is_map or (bool(operands) and all(operands))

    @property
    def shows_estimate(self) -> bool:
        """Whether the selected field estimates what its points measured, and can be compared with them."""
        return self.quantity.kind.is_estimate and not (self.field.source.operands or self.method.sums)

    @property
    def volume_inputs(self) -> Self:
        """Only what decides the selected field's volume: where these are equal, so are the volumes."""
        needed, fields = {self.field.name}, []
        for field in reversed(self.fields):
            if field.name in needed:
                needed.update(field.source.operands)
                fields.append(replace(field, cutoffs=Cutoffs(), memory=Memory()))
            elif field is self.fields[0] and self.follows_first_grid:
                placing: dict[str, Any] = {name: getattr(field, name) for name in ("source", "grid", "time")}
                fields.append(ProjectField(name=field.name, **placing))
        return type(self)(
            fields=fields[::-1], selected=len(fields) - 1, surroundings=self.surroundings.masking
        )

    @property
    def fit_inputs(self) -> tuple[object, ...]:
        """All that decides the numbers which a method is fitted to."""
        return self.source, self.time.step, self.quantity.transform

    #: Their names in earlier releases.
    recipe, grounds = volume_inputs, fit_inputs

    @property
    def series(self) -> Self:
        """The volume's inputs, whichever moment is shown: they stay equal while time plays."""
        return self.volume_inputs.at(None if self.time.moment is None else 0.0)

    def at(self, moment: float | None) -> Self:
        return replace(self, time=replace(self.time, moment=moment))


def _named(fields: Sequence[ProjectField], name: str) -> ProjectField:
    return next(each for each in fields if each.name == name)


def _file_behind(fields: Sequence[ProjectField], name: str) -> Source:
    source = _named(fields, name).source
    return source if isinstance(source, Source) else _file_behind(fields, source.operands[0])


def _require_consistent(
    fields: Sequence[ProjectField], layers: Sequence[PictureLayer], selected: int
) -> None:
    names: set[str] = set()
    for field in fields:
        if field.name in names:
            raise ParameterError(f"Two fields are called {field.name!r}.")
        for name in set(field.source.operands) - names:
            raise ParameterError(
                f"The field {field.name!r} needs {name!r}, but no earlier one has that name."
            )
        names.add(field.name)
    for name in {layer.field for layer in layers} - names:
        raise ParameterError(f"A layer draws the field {name!r}, but there is none of that name.")
    if not 0 <= selected < len(layers):
        raise ParameterError(f"The selected layer must be from 0 to {len(layers) - 1}, not {selected}.")


def _with_parts(fields: Sequence[ProjectField], name: str, parts: dict[str, Any]) -> tuple[ProjectField, ...]:
    """The named field gets the parts that are not None, and the others get its moment."""
    own = _named(fields, name)
    if own.source.operands and parts["source"] is not None:
        raise ParameterError(f"The field {name!r} is calculated from others, and reads no file of its own.")
    own = _changed(own, {key: part for key, part in parts.items() if part is not None})
    moment = {"moment": own.time.moment}
    return tuple(
        own if each.name == name else _changed(each, {"time": _changed(each.time, moment)}) for each in fields
    )


def _with_appearance(
    layers: Sequence[PictureLayer], selected: int, appearance: Appearance
) -> tuple[PictureLayer, ...]:
    """The selected layer gets all of it, and the others what holds for the whole picture."""
    shared = {name: getattr(appearance, name) for name in OF_PICTURE}
    return tuple(
        _changed(
            layer, {"appearance": appearance if index == selected else _changed(layer.appearance, shared)}
        )
        for index, layer in enumerate(layers)
    )


def _changed(settings: Any, changes: dict[str, Any]) -> Any:
    """Like `replace`, but the same object if nothing changes, which is quick to compare."""
    is_same = all(getattr(settings, name) is value for name, value in changes.items())
    return settings if is_same else replace(settings, **changes)
