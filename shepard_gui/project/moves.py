"""How places, distances and bearings go from one working system to another."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import Floats
from ..model.earth.crs import crs_of, same_system, system_of, transformed
from ..model.earth.space import Space
from ..model.earth.sphere import KM_PER_DEGREE
from ..model.points import Points
from ..model.units.lengths import metres_in

#: No one factor converts a distance where the greatest stretch among the points is this many times the least.
MOST_DISTORTION = 1.5
#: Two projections that agree within this share are taken at their word, so that 300 m stay 300 m.
NEGLIGIBLE_STRETCH = 0.005
PROBES = 200


@dataclass(frozen=True)
class Move:
    """Takes places, distances and bearings to another reference system; by default nothing moves."""

    #: The points' spaces before and after.
    spaces: tuple[Space, Space] | None = None
    #: The transformations that lead there, each from a system to a system.
    steps: tuple[tuple[str, str], ...] = ()
    #: What a method's distances, and lengths on the ground, are multiplied by; None if no one number holds.
    distance: float | None = 1.0
    length: float | None = 1.0
    #: In degrees clockwise: the new bearing of the old y axis.
    turn: float = 0.0

    def __call__(self, xy: Floats) -> Floats:
        """Positions of the shape (n, 2) in the new system; NaN where that has no place for one."""
        for source, target in self.steps:
            xy = transformed(xy, source, target)
        return xy if self.spaces is None else np.column_stack([self.spaces[1].same_turn(xy[:, 0]), xy[:, 1]])


def move_between(old: Points, new: Points, same_file: bool) -> Move | None:
    """The move from the system of the first points to that of the second; None if that cannot be told."""
    start, end = crs_of(old.labels), crs_of(new.labels)
    if same_file and old.labels.source_crs is None and new.labels.source_crs is None:
        return Move()
    steps = [(start, end)]
    if same_file and not _is_one(old.labels.source_crs or start, new.labels.source_crs or end):
        # The file's own numbers are what stays, when they are said to be in another system.
        steps = [(start, old.labels.source_crs or start), (new.labels.source_crs or end, end)]
    steps = [step for step in steps if not _is_one(*step)]
    known = tuple((source, target) for source, target in steps if source and target)
    if not known:
        return None if steps and same_file else Move()
    return _measured(Move((old.space, new.space), known), old.xyz[:: -(-len(old) // PROBES), :2])


def _is_one(first: str | None, second: str | None) -> bool:
    return first == second or bool(first and second and same_system(first, second))


def _measured(move: Move, xy: Floats) -> Move:
    """With the stretch and the turn at those places."""
    assert move.spaces is not None
    old, new = move.spaces
    step, there = 1e-5 * old.diagonal((1, 1, 0)), move(xy)
    slopes = np.stack([move(xy + offset) - there for offset in step * np.eye(2)], axis=-1) / step
    slopes *= _weights(new, there)[:, :, None] / _weights(old, xy)[:, None, :]
    slopes = slopes[np.isfinite(slopes).all(axis=(1, 2))]
    stretches = np.linalg.svd(slopes, compute_uv=False)
    if not len(slopes) or not stretches.max() < MOST_DISTORTION * stretches.min():
        return replace(move, distance=None, length=None)
    distance, nominal = float(np.exp(np.log(stretches).mean())), _metres(old) / _metres(new)
    distance = nominal if abs(distance / nominal - 1) < NEGLIGIBLE_STRETCH else distance
    length = distance * KM_PER_DEGREE ** (new.in_degrees - old.in_degrees)
    turn = np.degrees(np.arctan2(*slopes[:, :, 1].mean(axis=0)))
    return replace(move, distance=distance, length=length, turn=round(float(turn), 2))


def _weights(space: Space, xy: Floats) -> Floats:
    """What a unit of x and of y counts for in a distance, at each place."""
    across = np.cos(np.radians(xy[:, 1])) if space.on_sphere else np.full(len(xy), space.scale[0])
    return np.column_stack([across, np.ones(len(xy))])


def _metres(space: Space) -> float:
    """In a unit of y."""
    if space.in_degrees:
        return 1000 * KM_PER_DEGREE
    return metres_in(system_of(space.labels.crs).units[0] if space.labels.crs else "") or 1.0
