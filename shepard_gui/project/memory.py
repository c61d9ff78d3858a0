"""What a project keeps of settings that are not in force, and of who chose those that are."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Self

from ..methods.base import Method
from ..model.parameters import Settings
from ..model.settings.appearance import Isosurface, OpacityCurve


@dataclass(frozen=True)
class MethodRecord:
    """A method as it was last tuned or left."""

    method: Method
    #: The parameters that a fit chose. The user chose the others.
    chosen_by_fit: tuple[str, ...] = ()

    def updated(self, method: Method) -> Self:
        """What the user has changed since is the user's."""
        kept = (name for name in self.chosen_by_fit if getattr(method, name) == getattr(self.method, name))
        return replace(self, method=method, chosen_by_fit=tuple(kept))

    def without_fit(self, keep: tuple[str, ...] = ()) -> Self:
        """With the fit's choices, but for `keep`, back at their defaults."""
        defaults = {field.name: field.default for field in fields(self.method)}
        reset = {name: defaults[name] for name in self.chosen_by_fit if name not in keep}
        kept = tuple(name for name in self.chosen_by_fit if name in keep)
        return replace(self, method=replace(self.method, **reset), chosen_by_fit=kept)  # type: ignore[arg-type]


@dataclass(frozen=True, kw_only=True)
class ColourRecord:
    """The colours and levels that were set for one quantity, and suit no other."""

    quantity: str
    colour_range: tuple[float, float] | None = None
    log_colours: bool | None = None
    opacity: OpacityCurve | None = None
    isosurfaces: tuple[Isosurface, ...] = ()
    show_volume: bool = True


@dataclass(frozen=True, kw_only=True)
class Memory(Settings):
    """A field's earlier methods and colours, which come back when the user returns to them."""

    #: At most one for each kind of method.
    methods: tuple[MethodRecord, ...] = ()
    #: At most one for each quantity that is not shown now.
    colours: tuple[ColourRecord, ...] = ()

    def record_of(self, kind: type[Method]) -> MethodRecord:
        return next((each for each in self.methods if type(each.method) is kind), MethodRecord(kind()))

    def with_record(self, record: MethodRecord) -> Self:
        others = tuple(each for each in self.methods if type(each.method) is not type(record.method))
        return replace(self, methods=others if record.method == type(record.method)() else (*others, record))
