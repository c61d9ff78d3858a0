"""Takes each setting through a change by what it is measured in: converted if it can be, and else reset."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ..methods.base import Method
from ..model.border import as_border
from ..model.earth.crs import crs_of, same_system, system_beside
from ..model.parameters import Measure, Parameter, parameters_of
from ..model.settings.appearance import Appearance, Slice
from ..model.settings.conditions import parse_condition
from ..model.settings.sections import Sections
from .change import Change
from .document import Project
from .grid_choice import GridChoice
from .parts import map_parts, parts_of

#: These are the user's model of the values. For other values they stay, and a note says so.
VARIANCES = ("variance", "variance per distance")
#: In degrees. Where the axes turn by more, an x without its y means nothing any more.
MOST_TURN = 20
_NUMBER = re.compile(r"(?<![^\s,])[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?![^\s,])", re.IGNORECASE)
_BOX = ("min_x", "min_y", "max_x", "max_y")


def converted(before: Project, after: Project, change: Change, same_field: bool) -> Project:
    """`after`, with the settings that it has from `before` in the new units and coordinates."""
    conversion = _Conversion(change, _factors(before, change, same_field))
    earlier = {type(part): part for part in parts_of(before)}
    records = tuple(replace(r, method=conversion.part(r.method, r.method)) for r in after.memory.methods)
    project = map_parts(after, lambda part: conversion.part(part, earlier.get(type(part))))
    if all(getattr(after.grid, name) == getattr(before.grid, name) for name in _BOX):
        project = replace(project, grid=replace(project.grid, **conversion.box(after.grid)))
    if before.method == after.method:
        project = replace(project, method=conversion.with_same_reach(project.method))
    camera = after.camera
    if camera is not None and (change.move is None or change.move.steps):
        camera = replace(camera, focus=None, span=None)
    preparation = project.source.preparation
    where = tuple(map(conversion.filter, preparation.where))
    return replace(
        project,
        source=replace(project.source, preparation=replace(preparation, where=where)),
        appearance=conversion.look(project.appearance, before.appearance),
        sections=conversion.sections(project.sections, before.sections),
        memory=replace(after.memory, methods=records),
        camera=camera,
    )


def _factors(project: Project, change: Change, same_field: bool) -> dict[Measure, float]:
    """What each kind of number is multiplied by; NaN where it cannot be converted."""
    move, quantity, value = change.move, project.quantity, change.value or math.nan
    distance, length = (move.distance, move.length) if move else (None, None)
    distance, length = distance or math.nan, length or math.nan
    variance = 1.0 if quantity.log or quantity.period else value**2
    shown = quantity.kind.unit_factor(value, length)
    variance = 1.0 if change.value is None else variance
    x_weight, z_weight, thickness = distance / distance, distance, length
    if move and move.spaces:
        old, new = move.spaces
        thickness *= 1000.0 ** (new.labels.geographic - old.labels.geographic)
        x_weight *= new.scale[0] / old.scale[0]
        z_weight = distance if old.lower[2] < old.upper[2] else 1.0
    return {
        "value": value,
        "shown": shown if same_field else math.nan,
        "variance": variance,
        "variance per distance": variance / distance,
        "distance": distance,
        "squared distance": distance**2,
        "cubed distance": distance**3,
        "per distance": 1 / distance,
        "length": length,
        "thickness": thickness,
        "z": 1.0 if change.keeps_z else math.nan,
        "x weight": x_weight,
        "z weight": z_weight if change.keeps_z else math.nan,
        "tilt": 1.0 if distance == 1 and change.keeps_z else math.nan,
        "time": 1.0 if change.keeps_times else math.nan,
    }


@dataclass(frozen=True)
class _Conversion:
    change: Change
    factors: dict[Measure, float]

    def part(self, settings: Any, earlier: Any) -> Any:
        """Of the settings that are as in `earlier`."""
        defaults, changed = {field.name: field.default for field in fields(settings)}, {}
        for name, described in parameters_of(settings).items() if earlier is not None else ():
            value = getattr(settings, name)
            if value != defaults[name] and value == getattr(earlier, name):
                described = replace(described, measured_in=settings.measures_of(name))
                each = [self._setting(one, described) for one in described.each_of(value)]
                changed[name] = (
                    defaults[name] if None in each else tuple(each) if described.repeated else each[0]
                )
        return replace(settings, **changed) if changed else settings

    def with_same_reach(self, method: Method) -> Method:
        """z keeps its unit, so a distance that was converted with x and y holds along z only by a scale."""
        move, described = self.change.move, parameters_of(method).items()
        has_distance = any("distance" in p.measures and getattr(method, name) for name, p in described)
        if method.scale or not (has_distance and move and move.spaces and move.distance):
            return method
        old, new = move.spaces
        weight = _rounded(old.scale[2] * move.distance, 6)
        if old.lower[2] == old.upper[2] or weight == new.scale[2]:
            return method
        return replace(method, scale=(_rounded(new.scale[0], 6), 1.0, weight))

    def numbers(self, numbers: Sequence[float], measures: Sequence[Measure]) -> list[float] | None:
        """None if any cannot be converted."""
        measures = [*measures, *[measures[-1]] * len(numbers)][: len(numbers)]
        place = self._place(dict(zip(measures, numbers, strict=True)))
        new = [
            place.get(measure, self._number(n, measure)) for n, measure in zip(numbers, measures, strict=True)
        ]
        return new if all(map(math.isfinite, new)) else None

    def box(self, grid: GridChoice) -> dict[str, Any]:
        """The stated sides of the least box that holds the old one."""
        move, stated = self.change.move, [getattr(grid, name) for name in _BOX]
        if move is None or move.spaces is None:
            return {}
        around = (*move.spaces[0].lower[:2], *move.spaces[0].upper[:2])
        x0, y0, x1, y1 = (own if side is None else side for side, own in zip(stated, around, strict=True))
        # Beyond the points, a system that distorts them much may run to infinity.
        is_beyond = x0 < around[0] or y0 < around[1] or x1 > around[2] or y1 > around[3]
        if (move.distance is None and is_beyond) or (None in stated and not self._keeps_axes):
            return {}
        xy = move(np.reshape(np.meshgrid(np.linspace(x0, x1, 41), np.linspace(y0, y1, 41)), (2, -1)).T)
        sides = zip(_BOX, stated, (*xy.min(axis=0), *xy.max(axis=0)), strict=True)
        return {
            name: _rounded(new, 10) if np.isfinite(new) else None
            for name, old, new in sides
            if old is not None
        }

    def filter(self, text: str) -> str:
        if text not in self.change.value_filters or self.change.value in (None, 1):
            return text
        condition = parse_condition(text)
        operands = tuple(self._text(operand, ["value"]) or operand for operand in condition.operands)
        return str(replace(condition, operands=operands))

    def look(self, look: Appearance, earlier: Appearance) -> Appearance:
        if look.isosurfaces and look.isosurfaces == earlier.isosurfaces:
            levels = self.numbers([surface.level for surface in look.isosurfaces], ["shown"])
            surfaces = (
                replace(s, level=level) for s, level in zip(look.isosurfaces, levels or (), strict=False)
            )
            look = replace(look, isosurfaces=tuple(surfaces), show_volume=look.show_volume or not levels)
        axes: tuple[Measure, ...] = ("x", "y", "z")
        for axis, (cut, old) in enumerate(zip(look.slices, earlier.slices, strict=True)):
            if cut.position is not None and cut == old:
                position = self.numbers([cut.position], [axes[axis]])
                look = look.with_slice(axis, **({"position": position[0]} if position else vars(Slice())))
        return look

    def sections(self, sections: Sections, earlier: Sections) -> Sections:
        vertical = []
        for section in sections.vertical:
            path = [
                self.numbers(xy, ["x", "y"]) if section in earlier.vertical else xy for xy in section.path
            ]
            vertical += [] if None in path else [replace(section, path=path)]  # type: ignore[arg-type]
        return replace(sections, vertical=tuple(vertical))

    @property
    def _keeps_axes(self) -> bool:
        move = self.change.move
        return move is not None and move.distance is not None and abs(move.turn) <= MOST_TURN

    def _setting(self, value: Any, described: Parameter) -> Any:
        """None if it cannot be converted."""
        if described.kind == "polygon":
            return self._border(value)
        if described.measures == ("plain",):
            return value
        if isinstance(value, str):
            return self._text(value, described.measures)
        numbers = self.numbers(value if isinstance(value, tuple) else [value], described.measures)
        return numbers and (tuple(numbers) if isinstance(value, tuple) else numbers[0])

    def _text(self, text: str, measures: Sequence[Measure]) -> str | None:
        old = [float(word) for word in _NUMBER.findall(text)]
        if (new := self.numbers(old, measures)) in (None, old):
            return None if new is None else text
        words = (f"{number:.12g}" for number in new or ())
        return _NUMBER.sub(lambda _: next(words), text)

    def _number(self, number: float, measure: Measure) -> float:
        move = self.change.move
        if measure == "bearing":
            if move is None or move.distance is None:
                return math.nan
            return _rounded((number + move.turn) % 360, 10) if move.turn else number
        factor = self.factors.get(measure, 1.0)
        if factor == 1 or (measure == "tilt" and not number):
            return number
        return _rounded(number * factor, 12 if measure in ("value", "shown", "variance") else 6)

    def _place(self, numbers: dict[Measure, float]) -> dict[Measure, float]:
        """An x or a y by itself is taken through the middle of the points."""
        move, count = self.change.move, len(numbers.keys() & {"x", "y"})
        if not count or (move is not None and move.spaces is None):
            return {}
        if move is None or move.spaces is None or (count == 1 and not self._keeps_axes):
            return {"x": math.nan, "y": math.nan}
        middle = np.add(move.spaces[0].lower, move.spaces[0].upper) / 2
        x, y = move(np.array([[numbers.get("x", middle[0]), numbers.get("y", middle[1])]]))[0]
        return {"x": _rounded(x, 10), "y": _rounded(y, 10)}

    def _border(self, stated: Any) -> Any:
        """It follows by itself if it names its system, or is in that of the points' file."""
        move, border = self.change.move, as_border(stated)
        if border.crs or move is None or move.spaces is None:
            return stated
        old, new = move.spaces
        vertices = np.concatenate([*(rings[0] for rings in border.polygons), *border.blanked])
        was, will_be = (system_beside(vertices, None, space) or crs_of(space.labels) for space in (old, new))
        is_followed = was and will_be and (same_system(was, will_be) or len(move.steps) > 1)
        return stated if is_followed else replace(border, crs=was)


def _rounded(number: float, digits: int) -> float:
    return float(f"{number:.{digits}g}")
